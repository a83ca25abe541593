"""Stamping events and appending them to the log."""

from collections.abc import Sequence
from datetime import datetime

from attrs import frozen

from tollbook.application.codec import entry_of
from tollbook.application.log import SHARED_SHELVES
from tollbook.application.recording.timing import SKEW, overtaken, recording_time, were_ahead
from tollbook.application.view import View, batches
from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.account.tariff_plans import TariffPlanTaken
from tollbook.domain.carrier.book import ClockCorrected
from tollbook.domain.carrier.tariff import TariffAdopted
from tollbook.domain.core.dates import FIRST_DAY, as_day
from tollbook.domain.core.errors import NotFound, nearest
from tollbook.domain.core.event import Event, TariffEvent
from tollbook.tariffs.shipped import shipped_ids, shipped_texts

_NAMING_A_TARIFF = AccountOpened, TariffPlanTaken, TariffEvent


@frozen
class Origin:
    """Who recorded an event, and through what. An event that has a source keeps its own."""

    by: str
    source: str
    key: str = ""
    request: str = ""


def append(view: View, events: Sequence[Event], origin: Origin) -> None:
    """Records events that have been admitted, and gives each its stamps. Needs a live view."""
    if not events:
        return
    instant = recording_time(view)
    if instant > view.now + SKEW and (ahead := overtaken(view)) and were_ahead(view, ahead):
        correct_clock(view, ahead, origin)
        instant = recording_time(view)
    _stamp_and_insert(view, events, origin, instant)


def _stamp_and_insert(view: View, events: Sequence[Event], origin: Origin, now: datetime) -> None:
    stamps = {"recorded_at": now, "by": origin.by}
    if origin.key:
        stamps |= {"key": origin.key, "request": origin.request}
    for batch in batches(events, 5000):
        streams = [event.originator_id for event in batch]
        versions = view.log.versions(list(set(streams)))
        for event, stream in zip(batch, streams, strict=True):
            versions[stream] = version = versions.get(stream, 0) + 1
            held = event.__dict__
            held.update(stamps)
            held["originator_version"], held["source"] = version, held["source"] or origin.source
        entries = list(map(entry_of, batch, streams))
        for event, position in zip(batch, view.log.append(entries), strict=True):
            event.__dict__["position"] = position
        if {entry.shelf for entry in entries}.intersection(SHARED_SHELVES):
            view.forget_tariffs()


def correct_clock(view: View, ahead: range, origin: Origin) -> ClockCorrected:
    step = ClockCorrected(on=as_day(view.now.date()), since=ahead[0])
    _stamp_and_insert(view, [step], Origin(origin.by, "clock"), recording_time(view, ahead[0] - 1))
    view.forget_clock_steps()
    return step


def tariff_named(event: Event) -> str | None:
    """The tariff that must be in the book before this event."""
    if isinstance(event, _NAMING_A_TARIFF):
        return None if isinstance(event, TariffAdopted) else event.tariff
    return None


def adopt_on_first_use(view: View, tariff: str, origin: Origin) -> None:
    """Copies a shipped tariff into the book, so that no upgrade can change what it said."""
    if view.log.last_hash("tariff", tariff, view.upto) is not None:
        return
    if tariff not in shipped_ids():
        known = nearest(tariff, {*shipped_ids(), *view.values("tariff")})
        raise NotFound(f"no tariff {tariff!r} is shipped or has been adopted{known}")
    adopted = TariffAdopted(on=FIRST_DAY, tariff=tariff, texts=shipped_texts(tariff))
    append(view, [adopted], Origin(origin.by, origin.source))
