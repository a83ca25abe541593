"""eventsourcing's `Application.save`, for code that makes events itself."""

from collections.abc import Sequence

from eventsourcing.persistence import IntegrityError, Recording

from tollbook.application.recording.appending import Origin
from tollbook.application.recording.attempt import Attempt
from tollbook.application.view import View
from tollbook.domain.core.event import Event


def save_events(events: Sequence[Event], view: View) -> list[Recording[str]]:
    """They are admitted as facts. One that states its version must be the next of its stream."""
    office, before = view.office, view.log.head().position
    for event in events:
        stream, stated = event.originator_id, event.originator_version
        if stated and stated != view.log.versions([stream]).get(stream, 0) + 1:
            raise IntegrityError(f"{stream} has moved on; version {stated} is not its next")
        Attempt(view, event.on, Origin(office.by, "save"), "").record(event)
    added = view.log.select_notifications(before + 1, view.log.head().position - before)
    return [Recording(office.mapper.to_domain_event(each), each) for each in added]
