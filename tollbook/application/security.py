"""Commands on a deposit whose amounts the book works out."""

from decimal import Decimal

from tollbook.application.commands import Command
from tollbook.domain.catalogue import build
from tollbook.domain.credit import DepositReviewed, ReviewRequested
from tollbook.domain.deposit import Deposit, DepositCredited, Holding, InterestPaid
from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.money import ZERO
from tollbook.projections.case import Case
from tollbook.projections.credit.cover import Cover
from tollbook.projections.credit.election import election_conditions
from tollbook.projections.credit.review import decision_conditions, review_requested
from tollbook.projections.interest import deposit_statement, unpaid_interest
from tollbook.projections.refund import can_refund


def decide_review(
    command: Command, account: str, request: str, amount: Decimal | None
) -> DepositReviewed:
    case = command.view.case(account)
    decision = DepositReviewed(on=command.day, account=account, of=request)
    review = review_requested(case, case.history.answered(decision, ReviewRequested, request))
    if amount is None:
        held = Cover.of(case.through(command.day)).cash
        amount = ZERO if review.cap is None else max(held - review.cap, ZERO)
    decision = build(
        DepositReviewed,
        on=command.day,
        account=account,
        of=request,
        amount=amount,
        monthly=review.monthly,
    )
    return command.record(decision, decision_conditions)


def credit_deposit(command: Command, account: str, amount: Decimal | None) -> DepositCredited:
    day = command.day
    case = command.view.case(account).through(day)
    holding = _holding(case, command)
    amount = holding.principal if amount is None else amount
    interest = unpaid_interest(case, holding, day) if amount == holding.principal else ZERO
    credit = DepositCredited(on=day, account=account, amount=amount, interest=interest)
    by_choice = case.tariff.terms(day).deposit.early_return
    due = () if by_choice else can_refund(case, day).reasons
    return command.record(command.allow(credit, (*due, *election_conditions(case, credit))))


def pay_interest(
    command: Command, account: str, amount: Decimal | None, method: str
) -> InterestPaid:
    if amount is None:
        amount = deposit_statement(command.view.case(account), command.day).interest_accrued
    if not amount:
        raise CannotHaveHappened(f"{account} is owed no interest on {command.day}")
    paid = build(InterestPaid, on=command.day, account=account, amount=amount, method=method)
    return command.record(paid)


def _holding(case: Case, command: Command) -> Holding:
    if (holding := Deposit.of(case.history).held) is None:
        raise CannotHaveHappened(f"{case.id} holds no deposit on {command.day}")
    return holding
