"""Commands on a deposit whose amounts the book works out."""

from decimal import Decimal

from attrs import evolve

from tollbook.application.commands.judging import judge
from tollbook.application.commands.running import carry_out
from tollbook.application.recording.attempt import Attempt
from tollbook.domain.core.errors import CannotHaveHappened, Forbidden
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.core.reasons import all_met
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import (
    DepositCredited,
    DepositReturned,
    InterestCredited,
    InterestPaid,
)
from tollbook.domain.deposit.holding import Holding, Portion, held_parts
from tollbook.domain.deposit.requests import DepositReviewed, ReviewRequested
from tollbook.ledger.case import Case
from tollbook.ledger.course import Course
from tollbook.ledger.deposit.interest import returning, unpaid_interest
from tollbook.ledger.deposit.refund import due_parts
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
    owed, back = course.ledger.undisputed if ended else ZERO, _coming_back(course, holding)
    returns = deposit.give_back(day, back.interest, owed, rule.clause, back.principal)
    allowed = [attempt.allow(each, return_conditions(case, each)) for each in returns]
    first, *_ = map(attempt.record, allowed)
    return first


def credit_deposit(attempt: Attempt, account: str, amount: Decimal | None) -> DepositCredited:
    day, (deposit, case) = attempt.day, _load(attempt, account)
    if (holding := Deposit.of(case.history).held) is None:
        raise CannotHaveHappened(f"{account} holds no deposit on {day}")
    interest = ZERO
    if amount is None:
        amount, interest = _coming_back(Course(case).run_to(day), holding)
    elif amount == holding.principal:
        interest = unpaid_interest(case, holding, day)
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


def _coming_back(course: Course, holding: Holding) -> Portion:
    """All that is held, unless only some of the separately required deposits are due in service."""
    case, day, required = course.case, course.ledger.day, course.deposit.held
    if required and not case.account.disconnection(day):
        due = due_parts(course.ledger, required)
        if 0 < len(due) < len(held_parts(required)):
            # On an anniversary, the refund takes the place of the credit.
            credits = (e for e in course.required if isinstance(e, InterestCredited))
            paid = required.interest_paid - total(e.amount for e in credits if e.on == day)
            return returning(case, evolve(required, interest_paid=paid), due, day)
    return Portion(holding.principal, unpaid_interest(case, holding, day))


def _load(attempt: Attempt, account: str) -> tuple[Deposit, Case]:
    """The deposit as it is now known, and its account at the end of the command's day."""
    deposit = attempt.view.aggregate(Deposit, account)
    return deposit, attempt.view.required_case(deposit.history).through(attempt.day)
