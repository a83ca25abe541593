"""The days on which an account's facts call for a bill."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.routine import recent
from tollbook.domain.core.dates import ONE_DAY
from tollbook.ledger.calls.account_calls import taken_over
from tollbook.ledger.case import Case
from tollbook.ledger.checkpoint import Checkpoint
from tollbook.ledger.service.cycle import Cycle


class BillDays:
    """Each bill day once service has started or ended, and each day of disconnection."""

    def __init__(self, case: Case, resumed: Checkpoint | None = None) -> None:
        self._case, self.resumed = case, resumed
        self.cycle = Cycle(case)
        self.history = recent(case.history, resumed.since) if resumed else case.history
        self.settled = resumed.day if resumed else date.min
        """The bills through this day are known to be right."""
        self.taken_over = resumed.taken_over if resumed else taken_over(case)
        self.start = self.taken_over or case.opened.on - ONE_DAY
        """The book issues none on or before this day, or none that still matters."""
        if resumed:
            self.start = max(self.start, resumed.since - ONE_DAY)
        self.started = next((s.started for _, s in case.services.changes if s.started), None)
        self._ends = [s.event.on for s in case.account.disconnections if s.event.on != s.until]
        self._since = min(filter(None, (self.started, *self._ends)), default=None)

    def after(self, day: date) -> date | None:
        if self._since is None:
            return None
        found = self.cycle.bill_day_after(max(day, self._since))
        return next((end for end in self._ends if day < end < found), found)

    def between(self, after: date, last: date) -> Iterator[date]:
        while (day := self.after(after)) and day <= last:
            yield (after := day)

    def fixed_after(self, day: date) -> date | None:
        """The next that is in service or ends it. The others seldom have anything to bill."""
        while found := self.after(day):
            ended = self._case.account.disconnection(found)
            if ended is None or found in self._ends:
                return found
            span = next(s for s in self._case.account.disconnections if s.event is ended)
            if span.until is None:
                return None
            day = max(span.until - ONE_DAY, found)
        return None

    def calls_before(self, day: date) -> date:
        """A bill carries the calls begun before its day, and a final one that day's too."""
        return day + ONE_DAY if self._case.account.disconnection(day) else day
