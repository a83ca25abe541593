"""What every group of questions has in common."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from typing import TypeVar

from tollbook.application.office import KnownAt, Office
from tollbook.application.view import View
from tollbook.domain.core import values
from tollbook.ledger.case import Case

T = TypeVar("T")


class Moment:
    """The book on one business day, as known at one moment."""

    def __init__(self, office: Office, on: date, known_at: KnownAt) -> None:
        self._office = office
        self.on = on
        self.known_at = known_at

    @contextmanager
    def _view(self) -> Iterator[View]:
        with self._office.recorder.reading(), self._office.reading(self._upto()) as view:
            yield view

    def _upto(self) -> int:
        return self._office.position(self.known_at)

    def _ask(self, account: str, question: Callable[[Case, date], T]) -> T:
        with self._view() as view:
            return question(view.case(values.name(account)), self.on)
