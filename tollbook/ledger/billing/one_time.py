"""The one-time charges and credits, and those that no bill has shown as they now stand."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from tollbook.domain.account.bad_debt import BadDebtPosted
from tollbook.domain.account.bills import ONE_TIME, Bill, BillIssued, BillLine
from tollbook.domain.account.entries import (
    ChargeAssessed,
    ChargePosted,
    CreditPosted,
    FeeAssessed,
    PaymentDishonored,
    PaymentReceived,
    charge_key,
)
from tollbook.domain.account.opening import BroughtForward
from tollbook.domain.core.event import Event
from tollbook.ledger.billing.draft import Draft, Sums, add_up, squared
from tollbook.ledger.case import Case

OneTimeEvent = ChargeAssessed | ChargePosted | CreditPosted


class OneTime:
    def __init__(self, case: Case, bills: Sequence[BillIssued], settled: date) -> None:
        """It is told only of the events after `settled`."""
        self._case = case
        shown = (line for bill in bills for line in bill.lines if line.category == ONE_TIME)
        self._shown = add_up({}, (line for line in shown if (line.first_day or date.max) > settled))
        self._now: Sums = {}
        self._carried = {key for bill in bills for key in bill.carried}
        self._billed_on = {
            key: bill.on
            for bill in reversed(bills)
            if bill.corrections is None
            for key in bill.carried
        }
        """A bill of release 1.0.0 keeps what it showed, however late that was entered."""
        self._untaxed: list[tuple[OneTimeEvent, BillLine]] = []
        self.keys: dict[str, None] = {}
        """Of other debits, such as a refund, which fall due with the bill and have no line."""

    def note(self, events: Iterable[Event]) -> None:
        for event in events:
            if isinstance(event, OneTimeEvent):
                add_up(self._now, [line := self._line(event)])
                self._untaxed.append((event, line))
            elif isinstance(event, Bill):
                if not isinstance(event, BillIssued):
                    self._now = {key: x for key, x in self._now.items() if key in self._shown}
                    shown = {line.code for line in self._now.values()}
                    self._untaxed = [each for each in self._untaxed if each[1].code in shown]
            elif self._is_debit(event) and charge_key(event) not in self._carried:
                self.keys[charge_key(event)] = None

    def belonging_to(self, day: date) -> list[tuple[OneTimeEvent, BillLine]]:
        """Those that the bill of a day should have shown. Days are asked in order."""
        taken: list[tuple[OneTimeEvent, BillLine]] = []
        noted, self._untaxed = self._untaxed, []
        for event, line in noted:
            is_due = self._billed_on.get(line.code, event.on) <= day
            (taken if is_due else self._untaxed).append((event, line))
        return taken

    def unshown(self) -> Iterator[BillLine]:
        return (line for key, line in self._now.items() if key not in self._shown)

    def lines(self, day: date) -> list[BillLine]:
        """For the bill of a day, which is then taken to have shown them."""
        shown = {key: x for key, x in self._shown.items() if x.first_day and x.first_day <= day}
        lines = squared(self._now.values(), shown)
        self._now = {}
        self._shown = {key: x for key, x in self._shown.items() if key not in shown}
        return lines

    def _is_debit(self, event: Event) -> bool:
        if isinstance(event, PaymentDishonored) and self._case.history.find(
            PaymentReceived, event.of
        ):
            return False
        return event.effect > 0 and not isinstance(
            event, FeeAssessed | BadDebtPosted | BroughtForward
        )

    def _line(self, event: OneTimeEvent) -> BillLine:
        part = getattr(event, "part", "regulated")
        if isinstance(event, ChargeAssessed):
            text, clause = event.text.removesuffix("."), event.clause
        else:
            text, clause = event.reason or event.label[0].upper() + event.label[1:], ""
        is_service = part != "e911" and not (
            isinstance(event, CreditPosted) and event.kind != "service"
        )
        return BillLine(
            text=text,
            amount=event.effect,
            clause=clause,
            category=ONE_TIME,
            code=charge_key(event),
            first_day=event.on,
            last_day=event.on,
            regulated=part != "unregulated",
            jurisdiction=Draft(self._case, event.on).jurisdiction if is_service else "",
        )
