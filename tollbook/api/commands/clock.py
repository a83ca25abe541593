"""What decides the book's today, and what to do when that was wrong."""

from typing import Unpack

from tollbook.api.commands.part import BookPart
from tollbook.application.clock import zone_named
from tollbook.application.commands.running import run_command
from tollbook.application.options import Options
from tollbook.application.recording.appending import Origin, correct_clock
from tollbook.application.recording.attempt import Attempt
from tollbook.application.recording.timing import clock_warnings, overtaken
from tollbook.application.view import View
from tollbook.domain.carrier.book import ClockCorrected, TimeZoneSet
from tollbook.domain.core import values
from tollbook.domain.core.errors import CannotHaveHappened


class BookClock(BookPart):
    """The book's time zone, and the times at which its events were recorded."""

    def time_zone(self) -> str | None:
        """The zone that the book has recorded, if any."""
        return self._office.recorded_zone()

    def set_time_zone(self, zone: str, **options: Unpack[Options]) -> TimeZoneSet:
        """Records the zone, once, by its IANA name. It decides today for all who open the book.

        A `time_zone` that is given to `Book.open` outranks it.
        """
        name = str(zone_named(values.name(zone, "the time zone")))

        def decide(attempt: Attempt) -> TimeZoneSet:
            event = TimeZoneSet(on=attempt.day, zone=name)
            for earlier in attempt.view.history(*event.filed).of(TimeZoneSet):
                if earlier.zone != name:
                    raise CannotHaveHappened(f"the book's time zone is {earlier.zone} already")
                return earlier
            return attempt.record(event)

        return run_command(self._office, "time-zone", {"zone": name}, options, TimeZoneSet, decide)

    def warnings(self, after: int = 0) -> list[str]:
        """Each time, past a position, that the clock was ahead; and whether it is behind now."""
        with self._office.reading() as view:
            return clock_warnings(view, after)

    def correct(self, *, by: str = "") -> ClockCorrected | None:
        """Declares the clock right, and the events that bear a later time recorded now.

        The book does that by itself where those stand alone in the future. None if there are none.
        """
        origin = Origin(values.text(by) or self._office.by, "clock")

        def work(view: View) -> ClockCorrected | None:
            return correct_clock(view, events, origin) if (events := overtaken(view)) else None

        return self._office.writing(work)
