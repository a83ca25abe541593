"""The events that come every month, and a history that leaves the old ones unread."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import cache
from sys import maxsize
from typing import Any, NamedTuple, TypeVar

from tollbook.domain.account.bills import Bill, BillIssued, PaymentLate
from tollbook.domain.account.entries import FeeAssessed, FeeCharged, PaymentReceived
from tollbook.domain.account.standing import NoticeMailed
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History

E = TypeVar("E", bound=Event)

ROUTINE = frozenset[type[Event]](
    (Bill, BillIssued, PaymentReceived, PaymentLate, FeeAssessed, FeeCharged, NoticeMailed)
)
"""Most of an old account's history is of these kinds."""


class Omission(NamedTuple):
    """The events of these kinds that are dated before a day and recorded through a position."""

    before: date = date.max
    through: int = maxsize
    kinds: frozenset[type[Event]] = ROUTINE

    def covers(self, other: "Omission") -> bool:
        return (
            self.before >= other.before
            and self.through >= other.through
            and self.kinds >= other.kinds
        )


@cache
def _with_bases(kinds: frozenset[type[Event]]) -> frozenset[type]:
    return frozenset(base for kind in kinds for base in kind.__mro__)


class Abridged(History):
    """It answers as the whole history does, and reads the rest when an answer first needs it."""

    __slots__ = ("_lacking", "_whole", "omission", "read")

    def __init__(
        self, read: History, omission: Omission, whole: Callable[[], Sequence[Event]]
    ) -> None:
        self.subject, self.read, self.omission, self.known = read.subject, read, omission, {}
        self._whole, self._lacking = whole, _with_bases(omission.kinds)

    def __getattr__(self, name: str) -> Any:
        """The slots of a History stay empty until one is wanted."""
        if name not in History.__slots__:
            raise AttributeError(name)
        held = {event.position: event for event in self.read.log if event.position}
        log = [held.get(event.position, event) for event in self._whole()]
        History.__init__(self, self.subject, log)
        return getattr(self, name)

    def __bool__(self) -> bool:
        return bool(self.read or self.standing)

    def of(self, kind: type[E]) -> Sequence[E]:
        return super().of(kind) if kind in self._lacking else self.read.of(kind)

    def has_held(self, kind: type[Event]) -> bool:
        return self.read.has_held(kind) or (kind in self._lacking and super().has_held(kind))

    def last(self, kind: type[E], day: date) -> E | None:
        found = self.read.last(kind, day)
        return found if found and found.on >= self.omission.before else super().last(kind, day)

    def find(self, kind: type[E], ref: str) -> E | None:
        found = self.read.find(kind, ref)
        return super().find(kind, ref) if kind in self._lacking and not (found and ref) else found

    def answers_to(self, kind: type[E], ref: str) -> Sequence[E]:
        return History.answers_to(self if kind in self._lacking else self.read, kind, ref)

    def through(self, day: date) -> History:
        if (read := self.read.through(day)) is self.read and day >= self.omission.before:
            return self
        return Abridged(read, self.omission, lambda: History.through(self, day).log)

    def plus(self, events: Iterable[Event]) -> History:
        more = list(events)
        return Abridged(self.read.plus(more), self.omission, lambda: [*self.log, *more])


def at_hand(history: History, omission: Omission) -> History:
    """One that has at least all but these events, without reading more than that needs."""
    if isinstance(history, Abridged) and omission.covers(history.omission):
        return history.read
    return history


def recent(history: History, since: date = date.max, position: int = maxsize) -> History:
    """Without the routine events that are dated before a day and recorded through a position."""
    if since == date.min:
        return history
    kept = (
        event
        for event in at_hand(history, Omission(since, position)).log
        if event.on >= since or event.position > position or type(event) not in ROUTINE
    )
    return History(history.subject, list(kept))


def unrelated_to(kinds: Iterable[type[Event]]) -> frozenset[type[Event]]:
    """The routine kinds of which no event can repeat one of these, or have its ref."""
    families = {kind.family() for kind in kinds}
    return frozenset(kind for kind in ROUTINE if kind.family() not in families)
