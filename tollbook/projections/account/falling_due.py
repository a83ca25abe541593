"""The register of refunds and disconnections that fall due."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.account.standing import NoticeMailed
from tollbook.domain.core.dates import add_days
from tollbook.domain.core.money import ZERO
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import DepositPosted
from tollbook.ledger.case import Case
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
    """refund, which the tariff requires, or disconnection, which it allows."""
    date: date
    """The first day for it, from the day asked, if nothing more happens."""
    amount: Decimal
    """The deposit held, or what is past due."""
    clause: str


def falling_due(case: Case, day: date, days: int) -> list[FallingDue]:
    return [
        FallingDue(
            account=case.id,
            name=holder_of(case, day).name,
            action=action,
            date=answer.earliest,
            amount=amount,
            clause=answer.reasons[0].clause,
        )
        for action, answer, amount in _prospects(case.through(day), day)
        if answer.earliest and answer.earliest <= add_days(day, days)
    ]


def _prospects(case: Case, day: date) -> Iterator[tuple[str, Eligibility, Decimal]]:
    if case.history.of(DepositPosted) and (held := Deposit.of(case.history).principal) > ZERO:
        yield "refund", can_refund(case, day), held
    if case.history.of(NoticeMailed) and not case.account.disconnection(day):
        yield "disconnection", can_disconnect(case, day), owed(case, day).past_due
