"""What moved the balance between two bills.

Whatever was recorded or voided too late for the previous bill is an adjustment on this one. So are
dispute credits, refunds, and deposits and interest that were applied.
"""

from collections.abc import Iterator, Sequence
from datetime import date

from attrs import frozen

from tollbook.domain.account.bills import ONE_TIME, BillIssued
from tollbook.domain.account.day_order import as_happened
from tollbook.domain.account.entries import (
    FeeAssessed,
    FeeCharged,
    PaymentDishonored,
    PaymentReceived,
    charge_key,
)
from tollbook.domain.core.event import Event, Voided
from tollbook.domain.core.history import History
from tollbook.domain.core.money import ZERO, total
from tollbook.projections.documents.wording import Entry, describe


@frozen
class Cut:
    """What a bill could show: the events up to a day that the log held at a position."""

    day: date
    position: int

    def holds(self, event: Event) -> bool:
        return event.on <= self.day and event.position <= self.position


@frozen
class Activity:
    payments: tuple[Entry, ...]
    fees: tuple[Entry, ...]
    adjustments: tuple[Entry, ...]


def activity(history: History, bill: BillIssued, previous: Cut) -> Activity:
    """With the bill's lines, it adds up to all in the history that the previous bill lacked."""
    by_position = {event.position: event for event in history.log}
    fresh = (e for e in history.log if e.effect and e is not bill and not previous.holds(e))
    moves: dict[str | int, list[Event]] = {}
    lines = {line.code: line for line in bill.lines if line.category == ONE_TIME}
    for event in as_happened(fresh):
        origin = by_position[event.target] if isinstance(event, Voided) else event
        key = charge_key(origin)
        moves.setdefault(key if key in lines else origin.position, []).append(event)
    for code in lines:
        moves.setdefault(code, [])

    payments, fees, adjustments = list[Entry](), list[Entry](), list[Entry]()
    for move, events in moves.items():
        if isinstance(move, str):
            line = lines[move]
            if rest := total(event.effect for event in events) - line.amount:
                text = f"Already in your previous balance: {line.text}"
                adjustments.append(Entry(line.first_day or bill.on, text, rest))
            continue
        for event, entry in _standing(events, by_position):
            if event.on <= previous.day:
                adjustments.append(_late(event, entry))
            elif isinstance(event, PaymentReceived | PaymentDishonored):
                payments.append(entry)
            else:
                (fees if isinstance(event, FeeAssessed | FeeCharged) else adjustments).append(entry)
    return Activity(tuple(payments), tuple(fees), tuple(adjustments))


def _standing(events: Sequence[Event], log: dict[int, Event]) -> Iterator[tuple[Event, Entry]]:
    """Nothing for an entry that was made and struck out between the same two bills."""
    if total(event.effect for event in events) != ZERO:
        for event in events:
            struck = log[event.target] if isinstance(event, Voided) else None
            text = f"Canceled: {describe(struck)}" if struck else describe(event)
            yield event, Entry(event.on, text, event.effect)


def _late(event: Event, entry: Entry) -> Entry:
    if isinstance(event, Voided) or getattr(event, "correction", False):
        return entry
    return Entry(entry.date, f"{entry.text}, recorded after your last bill", entry.amount)
