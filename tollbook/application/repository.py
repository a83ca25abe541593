"""What the eventsourcing repository reads to load an aggregate."""

from collections.abc import Iterator
from typing import Any, cast

from eventsourcing.persistence import EventStore

from tollbook.application.codec import Codec
from tollbook.application.log import END, Log
from tollbook.domain.core.event import Event, stream_parts

_OF_AN_ACCOUNT = ("account", "deposit", "dispute", "order", "presubscription")


class Histories(EventStore[str]):
    """Gives a stream among the other events of its account, in one query.

    An aggregate's invariants reach into its neighbours: a dispute is within its bill, and a line
    keeps its toll carrier through an order that renumbers it. The repository does not tell its
    projector which stream it asked for, so the events of a dispute or an order come first.
    """

    recorder: Log
    mapper: Codec

    def get(self, originator_id: str, *, lte: int | None = None, **others: Any) -> Iterator[Any]:
        aggregate, account, ref = stream_parts(originator_id)
        if aggregate not in _OF_AN_ACCOUNT:
            return super().get(originator_id, lte=lte, **others)
        upto = END
        if lte is not None:
            found = super().get(originator_id, lte=lte, desc=True, limit=1)
            upto = next((cast(Event, event).position for event in found), 0)
        events = self.mapper.decode_all(self.recorder.rows("account", [account], upto))
        if ref:
            events.sort(key=lambda event: event.originator_id != originator_id)
            if events and events[0].originator_id != originator_id:
                return iter(())
        return iter(events)
