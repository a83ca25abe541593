"""The one-time charges and credits that no bill has shown as they now stand."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from attrs import evolve

from tollbook.domain.account.bills import ONE_TIME, Bill, BillIssued, BillLine
from tollbook.domain.account.entries import (
    ChargeAssessed,
    ChargePosted,
    CreditPosted,
    FeeAssessed,
    PaymentDishonored,
    charge_key,
)
from tollbook.domain.core.event import Event
from tollbook.ledger.billing.draft import Draft, Sums, add_up, squared

_THE_TARIFFS = "own"
"""Stands for the tariff's jurisdiction until there is a bill, whose day decides it."""


class OneTime:
    def __init__(self, bills: Sequence[BillIssued]) -> None:
        self._shown = add_up({}, (x for b in bills for x in b.lines if x.category == ONE_TIME))
        self._now: Sums = {}
        self._carried = {key for bill in bills for key in bill.carried}
        self.keys: dict[str, None] = {}
        """Of other debits, such as a refund, which fall due with the bill and have no line."""

    def note(self, events: Iterable[Event]) -> None:
        for event in events:
            if isinstance(event, ChargeAssessed | ChargePosted | CreditPosted):
                add_up(self._now, [_line(event)])
            elif isinstance(event, Bill):
                if not isinstance(event, BillIssued):
                    self._now = {key: x for key, x in self._now.items() if key in self._shown}
            elif _is_debit(event) and charge_key(event) not in self._carried:
                self.keys[charge_key(event)] = None

    def first_charge_day(self) -> date | None:
        """Of the earliest charge that waits for a bill to fall due with."""
        waiting = (x for key, x in self._now.items() if x.amount > 0 and key not in self._shown)
        return min(filter(None, (line.first_day for line in waiting)), default=None)

    def lines(self, bill: Draft) -> Iterator[BillLine]:
        for line in squared(self._now.values(), self._shown):
            yield evolve(line, jurisdiction=line.jurisdiction and bill.jurisdiction)

    def clear(self) -> None:
        """A bill has shown them all."""
        self._now, self._shown, self.keys = {}, {}, {}


def _is_debit(event: Event) -> bool:
    return event.effect > 0 and not isinstance(event, FeeAssessed | PaymentDishonored)


def _line(event: ChargeAssessed | ChargePosted | CreditPosted) -> BillLine:
    part = getattr(event, "part", "regulated")
    if isinstance(event, ChargeAssessed):
        text, clause = event.text.removesuffix("."), event.clause
    else:
        text, clause = event.reason or event.label[0].upper() + event.label[1:], ""
    return BillLine(
        text=text,
        amount=event.effect,
        clause=clause,
        category=ONE_TIME,
        code=charge_key(event),
        first_day=event.on,
        last_day=event.on,
        regulated=part != "unregulated",
        jurisdiction="" if part == "e911" else _THE_TARIFFS,
    )
