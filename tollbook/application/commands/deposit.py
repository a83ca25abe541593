"""Commands on a deposit whose amounts the book works out."""

from decimal import Decimal

from tollbook.application.commands.judging import judge
from tollbook.application.commands.running import carry_out
from tollbook.application.recording.attempt import Attempt
from tollbook.domain.core.errors import CannotHaveHappened, Forbidden
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.reasons import all_met
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import DepositCredited, DepositReturned, InterestPaid
from tollbook.domain.deposit.requests import DepositReviewed, ReviewRequested
from tollbook.ledger.case import Case
from tollbook.ledger.course import Course
from tollbook.ledger.deposit.interest import unpaid_interest
from tollbook.ledger.judges.deposit.cover import Cover
from tollbook.ledger.judges.deposit.returns import due_back, return_conditions
from tollbook.ledger.judges.deposit.review import review_requested
from tollbook.projections.interest.statement import deposit_statement
from tollbook.tariffs.schema.rule import Rule


def refund_deposit(attempt: Attempt, account: str) -> DepositReturned:
    """Without waiting for the close. After a disconnection it pays the balance first."""
    day, (deposit, case) = attempt.day, _load(attempt, account)
    course, terms = Course(case).run_to(day), case.tariff.terms(day).deposit
    reasons = due_back(course)
    if (holding := Deposit.of(case.history).held) is None:
        raise Forbidden(f"{account} holds no deposit on {day}", reasons=reasons)
    ended = case.account.disconnection(day)
    rule: Rule = terms.settlement if ended else terms.refund or terms.settlement
    if terms.early_return and not all_met(reasons):
        rule = terms.early_return
    owed = course.ledger.balance if ended else ZERO
    returns = deposit.give_back(day, unpaid_interest(case, holding, day), owed, rule.clause)
    allowed = [attempt.allow(each, return_conditions(case, each)) for each in returns]
    first, *_ = map(attempt.record, allowed)
    return first


def credit_deposit(attempt: Attempt, account: str, amount: Decimal | None) -> DepositCredited:
    day, (deposit, case) = attempt.day, _load(attempt, account)
    if (holding := Deposit.of(case.history).held) is None:
        raise CannotHaveHappened(f"{account} holds no deposit on {day}")
    amount = holding.principal if amount is None else amount
    interest = unpaid_interest(case, holding, day) if amount == holding.principal else ZERO
    credit = deposit.credit(day, amount=amount, interest=interest)
    return attempt.record(credit, judge, deposit.history)


def pay_interest(
    attempt: Attempt, account: str, amount: Decimal | None, method: str
) -> InterestPaid:
    if amount is None:
        amount = deposit_statement(attempt.view.case(account), attempt.day).interest_accrued
    if not amount:
        raise CannotHaveHappened(f"{account} is owed no interest on {attempt.day}")
    fields = {"account": account, "amount": amount, "method": method}
    return carry_out(attempt, Deposit.pay_interest, fields)


def decide_review(
    attempt: Attempt, account: str, request: str, amount: Decimal | None
) -> DepositReviewed:
    day, (deposit, case) = attempt.day, _load(attempt, account)
    decision = DepositReviewed(on=day, account=account, of=request)
    review = review_requested(case, deposit.history.answered(decision, ReviewRequested, request))
    if amount is None:
        amount = ZERO if review.cap is None else max(Cover.of(case).cash - review.cap, ZERO)
    decision = deposit.decide_review(day, of=request, amount=amount, monthly=review.monthly)
    return attempt.record(decision, judge, deposit.history)


def _load(attempt: Attempt, account: str) -> tuple[Deposit, Case]:
    """The deposit as it is now known, and its account at the end of the command's day."""
    deposit = attempt.view.aggregate(Deposit, account)
    return deposit, attempt.view.required_case(deposit.history).through(attempt.day)
