"""For a host's tests: moving frozen time as a carrier lives through it."""

from contextlib import ExitStack
from datetime import date
from typing import Any, Self

from tollbook.api.book import Book
from tollbook.application.close import Closed
from tollbook.domain.core.dates import DayLike, add_days, as_day
from tollbook.domain.core.errors import InvalidValue, TollbookError


class Timeline:
    """The first `move_to` freezes time, at noon UTC. Leaving the `with` block thaws it."""

    def __init__(self, book: Book) -> None:
        self.today: date | None = None
        self._book = book
        self._thaw = ExitStack()
        self._frozen: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self._thaw.close()
        self.today = self._frozen = None

    def move_to(self, day: DayLike) -> list[Closed]:
        """Closes the day that it leaves and each day up to this one, each on that very day."""
        last = as_day(day)
        first = self.today or last
        if last < first:
            raise InvalidValue(f"it is already {first}, and time does not go back to {last}")
        return [self._close(add_days(first, n)) for n in range((last - first).days + 1)]

    def advance(self, days: int = 1) -> list[Closed]:
        """As `move_to`, so many days on. Refused before the first `move_to`."""
        if self.today is None:
            raise InvalidValue("time is not frozen yet; call move_to(day) first")
        return self.move_to(add_days(self.today, days))

    def _close(self, day: date) -> Closed:
        noon = f"{day} 12:00"
        if self._frozen is None:
            try:
                from freezegun import freeze_time
            except ImportError:
                raise TollbookError(
                    "this needs an extra: pip install 'tollbook[testing]'"
                ) from None
            self._frozen = self._thaw.enter_context(freeze_time(noon, ignore=["_pytest"]))
        self._frozen.move_to(noon)
        self.today = day
        return self._book.close_day(day)
