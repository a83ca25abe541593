"""The options that verbs share, in sets, each with what it does."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

import tollbook
from tollbook.cli.group import OptionSet
from tollbook.cli.output import say, show_json, warn
from tollbook.domain.core.dates import as_day
from tollbook.domain.core.errors import InvalidValue

T = TypeVar("T")


def _parse_day(text: str) -> date:
    try:
        return as_day(text)
    except InvalidValue as error:
        raise typer.BadParameter(str(error)) from None


def day_option(flag: str, help_text: str, *aliases: str) -> object:
    """An option whose value is an ISO date."""
    return typer.Option(flag, *aliases, parser=_parse_day, metavar="DATE", help=help_text)


Day = Annotated[date, typer.Argument(parser=_parse_day, metavar="DATE", show_default=False)]
Account = Annotated[str, typer.Argument(metavar="ACCOUNT", show_default=False)]
OptionalAccount = Annotated[str, typer.Argument(metavar="[ACCOUNT]", show_default=False)]
Accounts = Annotated[
    list[str] | None, typer.Argument(metavar="[ACCOUNT]...", help="Without any, every account.")
]
File = Annotated[str, typer.Argument(metavar="FILE", help="'-' is standard input.")]
Files = Annotated[list[str], typer.Argument(metavar="FILE...", help="'-' is standard input.")]
DayFirst = Annotated[bool, typer.Option("--day-first", help="Read 1/5/2024 as the first of May.")]


class Answering(OptionSet):
    """What every verb takes."""

    as_json: Annotated[
        bool, typer.Option("--json", help="Answer in JSON, with amounts as strings.")
    ] = False

    def answer(self, answer: T, show: Callable[[T], None]) -> None:
        """In JSON, or as `show` puts it."""
        (show_json if self.as_json else show)(answer)

    def tell(self, answer: object, *lines: str) -> None:
        """In JSON, or in these lines."""
        self.answer(answer, lambda _: say(*lines))


class InBook(Answering):
    """For a verb that uses a book."""

    book: Annotated[
        str, typer.Option("--book", envvar="TOLLBOOK_BOOK", metavar="PATH_OR_URL", help="The book.")
    ] = "tollbook.db"

    def exists(self) -> bool:
        """A database named by URL is taken to exist."""
        from tollbook.adapters.store.place import is_url  # heavy: SQLAlchemy

        return is_url(self.book) or Path(self.book).exists()

    def tables(self) -> dict[str, Any]:
        """Where a host keeps the book's tables, as arguments for `Book.open`."""
        given = {name: os.environ.get(f"TOLLBOOK_{name.upper()}") for name in ("prefix", "schema")}
        return {name: value for name, value in given.items() if value}

    def reading(self) -> "tollbook.Book":
        """The book, opened read-only."""
        return tollbook.Book.open(self.book, read_only=True, **self.tables())


class Question(InBook):
    """For a verb that asks about a day, as known at a moment."""

    on: Annotated[date | None, day_option("--on", "The business day. Default: today.")] = None
    known_at: Annotated[
        str | None,
        typer.Option(
            "--known-at",
            metavar="WHEN",
            help="As known at a date's end, an instant or a log position.",
        ),
    ] = None

    @contextmanager
    def as_of(self) -> Iterator["tollbook.AsOf"]:
        """The book on that day and at that moment."""
        with self.reading() as book:
            yield book.as_of(self.on, self.known_at)


class Listing(Question):
    """For a question whose answer is a table of any length."""

    as_csv: Annotated[bool, typer.Option("--csv", help="Answer in CSV.")] = False

    def __init__(self, **given: object) -> None:
        super().__init__(**given)
        if self.as_json and self.as_csv:
            raise typer.BadParameter("give --json or --csv, not both")


class Change(InBook):
    """For a verb that records something."""

    by: Annotated[
        str, typer.Option("--by", metavar="NAME", help="Who is recording. Default: the login name.")
    ] = ""

    @contextmanager
    def writing(self, *, create: bool = False) -> Iterator["tollbook.Book"]:
        """The book. One that was created, and in which nothing was to be kept, is removed again."""
        if create and not self._keeps() and not self.exists():
            book = tollbook.Book.open(by=self.by)
        else:
            book = tollbook.Book.open(self.book, by=self.by, create=create, **self.tables())
        keep = False
        try:
            before = book.application.recorder.max_notification_id() or 0
            yield book
            warn(book.clock.warnings(after=before))
            keep = self._keeps()
        finally:
            (book.close if keep else book.abandon)()

    def _keeps(self) -> bool:
        return True


class Trial(Change):
    """For a verb that can check all that it would record, and record none of it."""

    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would be done; record nothing.")
    ] = False

    def _keeps(self) -> bool:
        return not self.dry_run


class Table(OptionSet):
    """How to read a file of rows."""

    mapping: Annotated[
        Path | None,
        typer.Option("--mapping", metavar="FILE", help="A legacy export's columns and codes."),
    ] = None
    encoding: Annotated[
        str | None,
        typer.Option("--encoding", metavar="NAME", help="If the file's is not recognised."),
    ] = None

    def arguments(self) -> dict[str, Any]:
        """As the imports and `ReadOptions` take them."""
        return {"mapping": self.mapping, "encoding": self.encoding}


class DatedTable(Table):
    """How to read a file of rows that hold dates."""

    day_first: DayFirst = False

    def arguments(self) -> dict[str, Any]:
        """Without `--day-first`, the file itself shows the order of its dates."""
        return super().arguments() | {"day_first": self.day_first or None}
