"""How an aggregate is loaded through the eventsourcing repository."""

from collections.abc import Iterable
from typing import Self

from attrs import evolve, frozen

from tollbook.domain.event import Event
from tollbook.domain.history import History


@frozen(kw_only=True)
class Aggregate:
    """A frozen state, folded from events in business order.

    A fact can be recorded late, so a stream's order is not its business order, and the fold
    always starts from the beginning.
    """

    id: str = ""
    version: int = 0

    @classmethod
    def of(cls, history: History) -> Self:
        raise NotImplementedError

    @classmethod
    def project(cls, _initial: Self | None, events: Iterable[Event]) -> Self | None:
        """The repository's `projector_func`."""
        stream = list(events)
        if not stream or not (history := History(stream[0].filed[1], stream)):
            return None
        last = stream[-1]
        return evolve(cls.of(history), id=last.originator_id, version=last.originator_version)
