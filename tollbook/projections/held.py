"""The bank's items that wait for an account."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.bank import SHELF, ItemAssigned, ItemDismissed, ItemHeld, ItemKind
from tollbook.domain.dates import Day
from tollbook.domain.entries import PaymentDishonored, PaymentReceived
from tollbook.domain.history import History
from tollbook.domain.money import total
from tollbook.projections.case import Records


@frozen(kw_only=True)
class HeldItem:
    ref: str
    date: Day
    kind: ItemKind
    amount: Decimal
    given_account: str
    name: str
    memo: str
    trace: str
    return_code: str
    reason: str
    source: str


@frozen(kw_only=True)
class HeldItems:
    on: date
    total: Decimal
    """Of the payments: money that the carrier has and no account shows."""
    items: tuple[HeldItem, ...]


def held_items(records: Records, day: date) -> HeldItems:
    items = tuple(
        HeldItem(
            ref=item.ref,
            date=item.on,
            kind=item.kind,
            amount=item.amount,
            given_account=item.given_account,
            name=item.name,
            memo=item.memo,
            trace=item.trace,
            return_code=item.return_code,
            reason=item.reason,
            source=item.source,
        )
        for item in sorted(waiting(records, day), key=lambda item: (item.on, item.ref))
    )
    return HeldItems(
        on=day, total=total(item.amount for item in items if item.kind == "payment"), items=items
    )


def waiting(records: Records, day: date) -> Iterator[ItemHeld]:
    for ref in records.values("held"):
        history = records.history(SHELF, ref).through(day)
        if not outcome(records, history):
            yield from history.of(ItemHeld)


def outcome(records: Records, history: History) -> str:
    """What became of an item; empty while it is held.

    Only the entry on the account counts, so that no void can let the money be posted twice.
    """
    for assigned in history.log:
        if isinstance(assigned, ItemAssigned):
            account, ref = records.history("account", assigned.to), history.subject
            if account.find(PaymentReceived, ref) or account.find(PaymentDishonored, ref):
                return f"assigned to {assigned.to}"
    return next((f"dismissed on {each.on}" for each in history.of(ItemDismissed)), "")
