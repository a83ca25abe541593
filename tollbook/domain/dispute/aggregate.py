"""The Dispute aggregate."""

from datetime import date
from typing import Self, TypeVar

from attrs import frozen

from tollbook.domain.core.aggregate import Aggregate, Command
from tollbook.domain.core.dates import DayLike
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History
from tollbook.domain.dispute.events import (
    CooperationRefused,
    DisputeClosed,
    DisputeDocumented,
    DisputeEscalated,
    DisputeOpened,
    DisputeResolved,
    DisputeWithdrawn,
    UndisputedPartSet,
)
from tollbook.domain.dispute.invariants import invariants

E = TypeVar("E", bound=Event)


@frozen(kw_only=True)
class Dispute(Aggregate):
    """A customer's objection to part of one bill, from its opening to its end."""

    stream_name = "dispute"
    has_ref = True
    invariants = invariants

    opened: DisputeOpened
    documented: DisputeDocumented | None = None
    undisputed: UndisputedPartSet | None = None
    uncooperative: CooperationRefused | None = None
    escalated: DisputeEscalated | None = None
    closed: DisputeClosed | None = None

    open = Command(DisputeOpened)
    document = Command(DisputeDocumented)
    set_undisputed = Command(UndisputedPartSet)
    note_noncooperation = Command(CooperationRefused)
    escalate = Command(DisputeEscalated)
    withdraw = Command(DisputeWithdrawn)
    resolve = Command(DisputeResolved)

    def decide(self, kind: type[E], on: DayLike, /, **fields: object) -> E:
        """Each step names this dispute."""
        return super().decide(kind, on, **fields | {"of": self.opened.ref})

    @classmethod
    def of(cls, history: History) -> Self:
        """From a history that holds one dispute."""
        (dispute,) = cls.all(history)
        return dispute

    @classmethod
    def find(cls, history: History, ref: str = "") -> Self | None:
        """The dispute with this ref."""
        return next((each for each in cls.all(history) if each.opened.ref == ref), None)

    @classmethod
    def all(cls, history: History) -> list[Self]:
        """An account's disputes, oldest first."""
        return [
            cls(
                history=history,
                opened=opened,
                documented=history.answer_to(DisputeDocumented, opened.ref),
                undisputed=history.answer_to(UndisputedPartSet, opened.ref),
                uncooperative=history.answer_to(CooperationRefused, opened.ref),
                escalated=history.answer_to(DisputeEscalated, opened.ref),
                closed=history.answer_to(DisputeClosed, opened.ref),
            )
            for opened in history.of(DisputeOpened)
        ]

    def is_open(self, day: date) -> bool:
        """At the end of a day."""
        return self.opened.on <= day and (self.closed is None or day < self.closed.on)
