"""Finding the entry that a void strikes out."""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import inf

from attrs import evolve, frozen

from tollbook.domain.account.entries import ChargePosted, PaymentReceived
from tollbook.domain.account.matching import (
    USUAL_DAYS,
    has_come_back,
    may_undo_the_unrecorded,
    the_one_before,
)
from tollbook.domain.carrier.book import BookEvent
from tollbook.domain.carrier.locks import PeriodLocked
from tollbook.domain.consequences import implied
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import AccountEvent, Event, Voided, stamp
from tollbook.domain.core.history import History
from tollbook.domain.core.money import dollars
from tollbook.domain.core.personal import alike
from tollbook.domain.core.values import Keyword, Name, SignedMoney


@frozen(kw_only=True, slots=False)
class VoidRow(AccountEvent):
    """Asks for a void: `kind` is the mistaken row's type, and `of` its ref.

    Without `of`, it is matched to an entry of that type and `amount` that is neither voided nor
    returned. That is looked for on the same day, then in the last 21 days, and then on any earlier
    day. With no `amount` either, it is looked for on the same day alone.
    """

    row = "void"

    kind: Keyword
    """The `type` of the mistaken row."""
    of: Name = ""
    """Its `ref` or, if it has none, its own `of`."""
    amount: SignedMoney | None = None
    """Its amount, of either sign. With neither this nor `of`, this row must bear its date."""
    reason: str

    @property
    def is_by_amount(self) -> bool:
        return bool(self.amount) and not self.of

    @property
    def identity(self) -> str:
        """Kept as the void's ref, so that importing the row again strikes nothing more."""
        what = self.of or (f"{abs(self.amount):.2f}" if self.amount else "")
        return self.ref or f"{self.on} {self.kind} {what}".strip()

    def outcome(self, history: History) -> Event | None:
        """What the book recorded for this row, if it has had it."""
        by_day = {evolve(self, amount=None).identity}  # as release 1.0.0 named it
        for event in history.log:
            if isinstance(event, Voided | ChargePosted) and event.ref == self.identity:
                if isinstance(event, Voided) or (self.amount and alike(event, self.as_charge())):
                    return event
            elif isinstance(event, Voided) and event.ref in by_day:
                entry = next(each for each in history.log if each.position == event.target)
                if self._has_its_amount(entry):
                    return event
        return None

    def named(self, history: History) -> Event:
        """The entry that it names by `of`, or else by bearing its date."""
        found = [event for event in self._candidates(history) if self._names(event)]
        if len(set(found)) > 1:
            found = [event for event in found if event.on == self.on] or found
        if len(set(found)) == 1:
            return found[-1]
        what = f"{self.kind} {self.of}" if self.of else f"{self.kind} of {self.on}"
        what += f" for {dollars(abs(self.amount))}" if self.amount else ""
        problem = (
            f"{self.account} has several of {what}; void one by its position in the log"
            if found
            else f"the book holds no {what} for {self.account}"
        )
        raise CannotHaveHappened(problem, column="of", value=self.of)

    def original(self, history: History) -> Event | None:
        """The entry that it names or fits. None for a payment from before the records."""
        if not (self.amount and self.is_by_amount):
            return self.named(history)
        if entry := the_one_before(self.on, self._candidates(history), (0, USUAL_DAYS, inf)):
            return entry
        if self.kind == PaymentReceived.row and may_undo_the_unrecorded(self.on, history):
            return None
        problem = (
            f"{self.account} has no {self.kind} of {dollars(abs(self.amount))} by {self.on} "
            "that is not undone already"
        )
        raise CannotHaveHappened(problem, column="amount", value=self.amount)

    def as_charge(self) -> ChargePosted:
        """A payment that the records lack cannot be struck out, so its amount is owed anew."""
        assert self.amount is not None
        return ChargePosted(
            on=self.on,
            account=self.account,
            ref=self.identity,
            amount=abs(self.amount),
            reason=f"Reversal of a payment made before the records begin: {self.reason}",
            source=self.source,
        )

    def striking(self, entry: Event, history: History) -> list[Voided]:
        """The voids that it asks for, of an entry that has been recorded."""
        struck = voids(entry, self.reason, history, self.identity)
        for void in struck:
            stamp(void, source=self.source)
        return struck

    def _candidates(self, history: History) -> list[Event]:
        return [
            event
            for event in history
            if event.row == self.kind
            and self._has_its_amount(event)
            and not (self.is_by_amount and has_come_back(event, history))
        ]

    def _has_its_amount(self, event: Event) -> bool:
        amounts = (getattr(event, "amount", None), event.effect)
        return not self.amount or abs(self.amount) in (abs(each) for each in amounts if each)

    def _names(self, event: Event) -> bool:
        return (
            self.of == (event.ref or getattr(event, "of", "")) if self.of else event.on == self.on
        )


def told_apart(file: Iterable[Event]) -> Iterator[Voided | VoidRow]:
    """A file's voids. Like rows that give only an amount reverse as many entries."""
    seen: Counter[str] = Counter()
    for event in file:
        if isinstance(event, VoidRow) and event.is_by_amount and not event.ref:
            seen[name := event.identity] += 1
            yield event if seen[name] == 1 else evolve(event, ref=f"{name} ({seen[name]})")
        elif isinstance(event, Voided | VoidRow):
            yield event


def voids(entry: Event, reason: str, history: History, ref: str = "") -> list[Voided]:
    """The voids of an entry and of what was recorded with it."""
    if isinstance(entry, PeriodLocked):
        raise CannotHaveHappened(
            f"a lock cannot be voided: the journal through {entry.on} is final"
        )
    if isinstance(entry, BookEvent):
        raise CannotHaveHappened(f"{entry.topic} is the book's own note, and cannot be voided")
    brought = list(implied(entry, history))
    companions = (event for event in history if any(alike(event, each) for each in brought))
    return [Voided.striking(entry, reason, ref), *(Voided.striking(e, reason) for e in companions)]
