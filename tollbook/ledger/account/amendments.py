"""Later facts that change what counts as ever paid or billed."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from tollbook.domain.account.bills import ONE_TIME, Bill, BillIssued, Correction
from tollbook.domain.account.entries import CreditPosted, PaymentDishonored, PaymentReceived
from tollbook.domain.account.routine import recent
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.dispute.events import DisputeOpened, DisputeResolved
from tollbook.ledger.account.corrections import corrections_of, restatements
from tollbook.ledger.account.open_item import Parts


class Amendments:
    """A ledger is told of these beforehand, and folds as if that had always been so."""

    def __init__(self, history: History) -> None:
        self._history = history
        self.since = date.min
        """A ledger that starts at the end of this day has the earlier ones in it already."""
        self.never_paid: dict[str, Decimal] = {}
        """By payment."""
        self.won: dict[str, Decimal] = {}
        """By dispute."""
        self.never_billed: dict[str, Decimal] = {}
        """By bill: the disputes won on it, and its calls that were given back."""
        self.restated: dict[date, Parts] = {}
        self._put_off: dict[str, date] = {}
        """By one-time charge, the day of a bill that should not have carried it."""
        self._correcting: list[tuple[date, Sequence[Correction]]] = []

    def first_day(self, event: Event) -> date | None:
        """The first day that an event may change. None if it amends nothing."""
        history = self._history
        amended: Event | None = None
        if isinstance(event, BillIssued):
            return min((each.day for each in corrections_of(event, history)), default=None)
        if isinstance(event, PaymentDishonored) and not event.principal:
            amended = history.find(PaymentReceived, event.of)
        elif isinstance(event, DisputeResolved):
            amended = history.find(Bill, history.answered(event, DisputeOpened, event.of).of)
        elif isinstance(event, CreditPosted) and event.call:
            amended = history.find(Bill, event.of)
        return amended.on if amended else None

    def recorded(self) -> Iterator[tuple[Event, date]]:
        """Each in the history, with its first day."""
        kinds: tuple[type[Event], ...] = (
            PaymentDishonored,
            DisputeResolved,
            CreditPosted,
            BillIssued,
        )
        history = recent(self._history, self.since)
        for kind in kinds:
            for event in history.of(kind):
                if event.on > self.since and (day := self.first_day(event)):
                    yield event, day

    def add(self, event: Event) -> None:
        if isinstance(event, PaymentDishonored):
            self.never_paid[event.of] = self.never_paid.get(event.of, ZERO) + event.amount
        elif isinstance(event, DisputeResolved):
            self.won[event.of] = event.amount
            self._strike(self._history.answered(event, DisputeOpened, event.of).of, event.amount)
        elif isinstance(event, CreditPosted):
            self._strike(event.of, event.amount)
        elif isinstance(event, BillIssued):
            self._correcting.append((event.on, corrections := corrections_of(event, self._history)))
            self._put_off |= {
                x.line.code: x.day for x in corrections if x.line.category == ONE_TIME
            }
            billed = {bill.on for bill in recent(self._history, self.since).of(BillIssued)}
            self.restated = restatements(
                self._correcting, billed | {d for d, _ in self._correcting}
            )

    def billed_too_late(self, day: date) -> Decimal:
        """What the bills through a day lacked, and a later one has added."""
        if not self._correcting:
            return ZERO
        later = (each for issued, made in self._correcting if issued > day for each in made)
        lines = (each.line for each in later if each.day <= day)
        return max(total(line.amount for line in lines if line.category != ONE_TIME), ZERO)

    def falling_due_with(self, bill: Bill, charges: list[str]) -> list[str]:
        carried, put_off = bill.carries(set(charges)), self._put_off
        return [x for x in charges if (put_off[x] < bill.on if x in put_off else x in carried)]

    def _strike(self, bill: str, amount: Decimal) -> None:
        self.never_billed[bill] = self.never_billed.get(bill, ZERO) + amount
