"""Locking an accounting period."""

from datetime import date

from tollbook.application.commands.running import run_command
from tollbook.application.office import Office
from tollbook.application.options import Options
from tollbook.application.recording.attempt import Attempt
from tollbook.domain.carrier.locks import LOCKS, PeriodLocked
from tollbook.domain.core.errors import InvalidValue


def lock_period(office: Office, through: date, options: Options) -> PeriodLocked:
    if options.get("on") is not None:
        raise InvalidValue("a lock takes no on=: its day is the last that it locks")

    def decide(attempt: Attempt) -> PeriodLocked:
        history = attempt.view.history(*LOCKS)
        if (last := history.last(PeriodLocked, date.max)) and last.on == through:
            return last
        return attempt.record(PeriodLocked(on=through), history=history)

    return run_command(office, "lock", {"through": through}, options, PeriodLocked, decide)
