"""Commands that went ahead although the tariff forbade them."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.core.event import Event, positions
from tollbook.ledger.case import Case
from tollbook.projections.audit.finding import Finding

CODES = {"override": "Someone overrode a refusal, and gave this reason."}


def check(case: Case, day: date) -> Iterator[Finding]:
    commands: dict[object, list[Event]] = {}
    for event in case.history:
        if event.override:
            command = event.on, event.override, event.source, event.recorded_at
            commands.setdefault(command, []).append(event)
    for events in commands.values():
        act, labels = events[0], ", ".join(event.label for event in events)
        yield Finding(
            account=case.id,
            date=act.on,
            code="override",
            clause="",
            text=f"The refusal of {labels} was overridden by {act.by}: {act.override}",
            events=positions(events),
        )
