"""Which of the bank's items are still held."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.entries import PaymentDishonored, PaymentReceived
from tollbook.domain.bank.events import SHELF, ItemAssigned, ItemDismissed, ItemHeld
from tollbook.domain.core.history import History
from tollbook.ledger.case import Records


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
