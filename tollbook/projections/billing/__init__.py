"""The bill run. `steps` says what a bill is made of, and `schedule` when one is issued."""

from datetime import date

from tollbook.domain.event import Event
from tollbook.projections.case import Case


class BillRun:
    """Issues, one by one and in order, the bills that an account's log still lacks."""

    def __init__(self, case: Case) -> None:
        # Imported here, so that a question which issues no bill never loads the rating engine.
        from tollbook.projections.billing.schedule import Schedule

        assert case.opened.bill_day is not None
        self._schedule = Schedule(case, case.opened.bill_day)

    def note(self, events: list[Event]) -> None:
        """Each day's facts, one-time charges and fees, before any bill of that day."""
        self._schedule.biller.one_time.note(events)

    def next_day(self) -> date | None:
        return self._schedule.next_day()

    def issue(self, day: date) -> list[Event]:
        """The bill of `next_day()`, if there is anything to bill. Raises MissingFigure."""
        return self._schedule.issue(day)
