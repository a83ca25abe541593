"""The bill run."""

from datetime import date

from tollbook.domain.event import Event
from tollbook.projections.case import Case


class BillRun:
    """Issues, one by one and in order, the bills that an account's log still lacks."""

    def __init__(self, case: Case) -> None:
        self.case = case

    def note(self, events: list[Event]) -> None:
        """Each day's facts, one-time charges and fees, before any bill of that day."""

    def next_day(self) -> date | None:
        return None

    def issue(self, day: date) -> list[Event]:
        """The bill of `next_day()`. Raises MissingFigure."""
        return []
