"""The register of refunds and disconnections that fall due."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.account.standing import NoticeMailed
from tollbook.domain.core.dates import add_days
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import DepositPosted
from tollbook.domain.deposit.holding import held_parts
from tollbook.ledger.account.returned_payouts import returned_payouts
from tollbook.ledger.case import Case
from tollbook.ledger.closing import lacks_a_bill
from tollbook.ledger.course import Course
from tollbook.ledger.deposit.refund import due_parts, final_bill_day
from tollbook.ledger.judges.account.money import credit_balance
from tollbook.projections.balance.owed import owed
from tollbook.projections.customer.holder import holder_of
from tollbook.projections.disconnection.eligibility import can_disconnect
from tollbook.projections.eligibility import Eligibility
from tollbook.projections.refund.eligibility import can_refund


@frozen(kw_only=True)
class FallingDue:
    """A refund or a disconnection whose day has come, or is near."""

    account: str
    name: str
    action: str
    """refund (of a deposit), credit-refund (of a closed account's credit) or disconnection."""
    date: date
    """The first day for it, from the day asked, if nothing more happens."""
    amount: Decimal
    """The deposit that is due, the credit, or what is past due."""
    clause: str


def falling_due(case: Case, day: date, days: int) -> list[FallingDue]:
    then = case.through(day)
    found = [
        FallingDue(
            account=case.id,
            name=holder_of(case, day).name,
            action=action,
            date=answer.earliest,
            amount=amount,
            clause=answer.reasons[0].clause,
        )
        for action, answer, amount in _prospects(then, day)
        if answer.earliest and answer.earliest <= add_days(day, days)
    ]
    if credit := _credit_left_behind(then, day):
        name = holder_of(case, day).name
        found.append(
            FallingDue(
                account=case.id,
                name=name,
                action="credit-refund",
                date=day,
                amount=credit,
                clause="",
            )
        )
    return found


def _prospects(case: Case, day: date) -> Iterator[tuple[str, Eligibility, Decimal]]:
    if case.history.of(DepositPosted) and (held := Deposit.of(case.history).held):
        answer = can_refund(case, day)
        parts = held_parts(held)
        if len(parts) > 1 and answer.earliest:
            parts = due_parts(Course(case).run_to(answer.earliest).ledger, held)
        yield "refund", answer, total(part.principal for part in parts)
    if case.history.of(NoticeMailed) and not case.account.disconnection(day):
        yield "disconnection", can_disconnect(case, day), owed(case, day).past_due


def _credit_left_behind(case: Case, day: date) -> Decimal:
    """A disconnected account's, once it is billed in full. Returned payouts have their register."""
    if not (ended := case.account.disconnection(day)) or day < final_bill_day(case, ended):
        return ZERO
    returned = total(each.owed for each in returned_payouts(case.history).values())
    credit = credit_balance(case, day) - returned
    return credit if credit > ZERO and not lacks_a_bill(case, day) else ZERO
