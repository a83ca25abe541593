"""Commands that went ahead although the tariff forbade them.

The finding names who did it and why. It stands beside the finding for the breach itself.
"""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.core.event import Event, positions
from tollbook.ledger.case import Case
from tollbook.projections.audit.finding import (
    Finding,
    Result,
    Tested,
)

CODES = {"override": "Someone overrode a refusal, and gave this reason."}


def check(case: Case, day: date) -> Iterator[Result]:
    """Only a command can be refused, so no imported row is tested."""
    commands: dict[object, list[Event]] = {}
    for event in case.history:
        if event.override:
            command = event.on, event.override, event.source, event.recorded_at
            commands.setdefault(command, []).append(event)
        elif event.row and event.source == event.row:
            yield Tested("override", event.on)
    for events in commands.values():
        yield Tested("override", events[0].on)
        act, labels = events[0], ", ".join(event.label for event in events)
        yield Finding(
            account=case.id,
            date=act.on,
            code="override",
            clause="",
            text=f"The refusal of {labels} was overridden by {act.by}: {act.override}",
            events=positions(events),
        )
