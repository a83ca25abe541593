"""The register of payouts, and those that nobody has claimed."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import frozen

from tollbook.domain.account.bills import billing_address
from tollbook.domain.account.payouts import (
    PayoutReturned,
    PayoutSent,
    PayoutStep,
    in_turn,
    paid_out,
    payouts_by_id,
)
from tollbook.domain.core.dates import Day, add_months
from tollbook.domain.core.event import Event
from tollbook.domain.core.money import ZERO
from tollbook.domain.customer.events import CustomerRegistered
from tollbook.ledger.account.returned_payouts import returned_payouts
from tollbook.ledger.case import Case

PayoutStatus = Literal["ordered", "sent", "returned"]


@frozen(kw_only=True)
class Payout:
    """Money that is to go, or has gone, to a customer."""

    id: str
    """What `payout-sent` and `payout-returned` name. It is unique within the account."""
    account: str
    payee: str
    """Who held the account when it was ordered."""
    address: str
    """On the day asked."""
    kind: str
    """deposit-refund, deposit-reduction, deposit-interest, or refund (of a credit balance)."""
    date: Day
    amount: Decimal
    """With any interest."""
    clause: str
    status: PayoutStatus
    check: str
    """The number of the latest check, if it was given."""
    sent: Day | None
    returned: Day | None
    """The latest of each."""
    owed: Decimal
    """All of it until it is sent. After a return, what has not since gone to charges."""


def payouts(case: Case, day: date, status: PayoutStatus | None = None) -> list[Payout]:
    found = (each for each in _payouts(case, day) if status in (None, each.status))
    return sorted(found, key=lambda each: each.date)


def unclaimed(case: Case, day: date, days: int, months: int) -> list[Payout]:
    """Counted from the latest return or, for one that was never sent, from its date."""

    def has_waited(since: date) -> bool:
        return (day - add_months(since, months)).days >= days

    return [x for x in payouts(case, day) if x.owed and has_waited(x.returned or x.date)]


def _payouts(case: Case, day: date) -> Iterator[Payout]:
    history = case.history.through(day)
    owed_again = returned_payouts(history)
    for name, event in payouts_by_id(case.history).items():
        steps = in_turn(history.answers_to(PayoutStep, name))
        if event.on > day or (_is_imported(event) and not steps):
            continue
        sent = [step for step in steps if isinstance(step, PayoutSent)]
        returned = [step for step in steps if isinstance(step, PayoutReturned)]
        status: PayoutStatus
        if name in owed_again:
            status, owed = "returned", owed_again[name].owed
            check = returned[-1].ref or (sent[-1].ref if sent else "")
        elif sent:
            status, owed, check = "sent", ZERO, sent[-1].ref
        else:
            status, owed, check = "ordered", paid_out(event), ""
        payee, address = _payee(case, event, day)
        yield Payout(
            id=name,
            account=case.id,
            payee=payee,
            address=address,
            kind=event.row,
            date=event.on,
            amount=paid_out(event),
            clause=getattr(event, "clause", ""),
            status=status,
            check=check,
            sent=sent[-1].on if sent else None,
            returned=returned[-1].on if returned else None,
            owed=owed,
        )


def _is_imported(event: Event) -> bool:
    """A row's source is "file:row", and that of a command or a close is its name."""
    return ":" in event.source


def _payee(case: Case, payout: Event, day: date) -> tuple[str, str]:
    """One that was ordered on the day of a transfer, before it, goes to the old holder."""
    ordered = payout.on, payout.position
    earlier = [e for e in case.history.of(CustomerRegistered) if (e.on, e.position) < ordered]
    holder = earlier[-1].customer if earlier else case.holder(case.opened.on)
    customer = case.records.customer(holder, day := max(day, case.opened.on))
    chosen = billing_address(case.history, day) if holder == case.holder(day) else ""
    return customer.name, chosen or customer.address
