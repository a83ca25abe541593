"""The events that come every month, and a history that leaves the old ones unread."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from sys import maxsize
from typing import Any, TypeVar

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
_MAY_BE_ROUTINE = frozenset(base for kind in ROUTINE for base in kind.__mro__)


class Abridged(History):
    """It answers as the whole history does, and reads the rest when an answer first needs it.

    `read` lacks only routine events that are dated before `since` and recorded by `position`.
    """

    __slots__ = ("_whole", "position", "read", "since")

    def __init__(
        self, read: History, since: date, position: int, whole: Callable[[], Sequence[Event]]
    ) -> None:
        self.subject, self.read, self.since, self.position = read.subject, read, since, position
        self._whole = whole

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
        return super().of(kind) if kind in _MAY_BE_ROUTINE else self.read.of(kind)

    def has_held(self, kind: type[Event]) -> bool:
        return self.read.has_held(kind) or (kind in ROUTINE and super().has_held(kind))

    def last(self, kind: type[E], day: date) -> E | None:
        found = self.read.last(kind, day)
        return found if found and found.on >= self.since else super().last(kind, day)

    def find(self, kind: type[E], ref: str) -> E | None:
        found = self.read.find(kind, ref)
        return super().find(kind, ref) if kind in _MAY_BE_ROUTINE and not (found and ref) else found

    def answers_to(self, kind: type[E], ref: str) -> Sequence[E]:
        return History.answers_to(self if kind in _MAY_BE_ROUTINE else self.read, kind, ref)

    def through(self, day: date) -> History:
        if day >= self.since and self.read.through(day) is self.read:
            return self
        return self._like(self.read.through(day), lambda: History.through(self, day).log)

    def plus(self, events: Iterable[Event]) -> History:
        more = list(events)
        return self._like(self.read.plus(more), lambda: [*self.log, *more])

    def _like(self, read: History, whole: Callable[[], Sequence[Event]]) -> History:
        return Abridged(read, self.since, self.position, whole)


def recent(history: History, since: date, position: int = maxsize) -> History:
    """Without the routine events that are dated before a day and recorded by a position."""
    if since == date.min:
        return history
    if isinstance(history, Abridged) and history.since <= since and history.position <= position:
        history = history.read
    kept = (
        event
        for event in history.log
        if event.on >= since or event.position > position or type(event) not in ROUTINE
    )
    return History(history.subject, list(kept))
