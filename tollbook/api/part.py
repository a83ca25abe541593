"""What the objects that a book hands out have in common."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from typing import TYPE_CHECKING, TypeVar

from tollbook.application.codec import stored_fields
from tollbook.application.commands import Command, Judge, Options, run_command
from tollbook.application.office import KnownAt, Office
from tollbook.application.view import View
from tollbook.domain import values
from tollbook.domain.catalogue import build
from tollbook.domain.dates import FIRST_DAY, DayLike, as_day
from tollbook.domain.event import Event
from tollbook.projections.case import Case

if TYPE_CHECKING:
    from tollbook.api.as_of import AsOf

E = TypeVar("E", bound=Event)
T = TypeVar("T")


class BookPart:
    def __init__(self, office: Office) -> None:
        self._office = office

    def _record(
        self, kind: type[E], options: Options, judge: Judge[E] | None = None, /, **fields: object
    ) -> E:
        """The usual command: one event, made of its arguments."""
        fields = self._subject() | fields
        given = stored_fields(build(kind, on=FIRST_DAY, **fields))
        arguments = {name: value for name, value in given.items() if name not in kind.secrets}
        return run_command(
            self._office,
            kind.row or kind.topic,
            arguments,
            options,
            kind,
            lambda command: self._decide(command, build(kind, on=command.day, **fields), judge),
        )

    def _decide(self, command: Command, event: E, judge: Judge[E] | None) -> E:
        return command.record(event, judge)

    def _subject(self) -> dict[str, object]:
        return {}

    def _as_of(self, on: DayLike | None, known_at: KnownAt) -> "AsOf":
        from tollbook.api.as_of import AsOf

        day = self._office.clock.today() if on is None else as_day(on)
        return AsOf(self._office, day, known_at)


class AccountPart(BookPart):
    def __init__(self, office: Office, account: str) -> None:
        super().__init__(office)
        self.id = values.name(account)

    def _subject(self) -> dict[str, object]:
        return {"account": self.id}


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
