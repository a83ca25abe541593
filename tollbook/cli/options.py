"""The options that verbs share, and the book that they name."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import tollbook
from tollbook.domain.core.dates import as_day
from tollbook.domain.core.errors import InvalidValue

if TYPE_CHECKING:  # a verb with no book, such as `rate`, does not load SQLAlchemy
    from tollbook.api.book import Book
    from tollbook.api.questions.as_of import AsOf

DEFAULT_BOOK = "tollbook.db"


def parse_day(text: str) -> date:
    try:
        return as_day(text)
    except InvalidValue as error:
        raise typer.BadParameter(str(error)) from None


def day_option(flag: str, help_text: str) -> object:
    return typer.Option(flag, parser=parse_day, metavar="DATE", help=help_text)


AccountArgument = Annotated[str, typer.Argument(metavar="ACCOUNT", show_default=False)]
Files = Annotated[list[str], typer.Argument(metavar="FILE...", help="'-' is standard input.")]
BookOption = Annotated[
    str, typer.Option("--book", envvar="TOLLBOOK_BOOK", metavar="PATH_OR_URL", help="The book.")
]
Json = Annotated[bool, typer.Option("--json", help="Answer in JSON.")]
On = Annotated[date | None, day_option("--on", "The business day. Default: today.")]
KnownAt = Annotated[
    str | None,
    typer.Option(
        "--known-at", metavar="WHEN", help="As known at a date's end, an instant or a log position."
    ),
]
By = Annotated[
    str, typer.Option("--by", metavar="NAME", help="Who is recording. Default: the login name.")
]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what would be done; record nothing.")]
DayFirst = Annotated[bool, typer.Option("--day-first", help="Read 1/5/2024 as the first of May.")]
Mapping = Annotated[
    Path | None,
    typer.Option("--mapping", metavar="FILE", help="A legacy export's columns and codes."),
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="If the file's is not recognised.")
]
TimeZone = Annotated[
    str | None,
    typer.Option(
        "--time-zone", metavar="ZONE", help="Of times with no offset. Default: each call's origin."
    ),
]


def exists(book: str) -> bool:
    """A database named by URL is taken to exist."""
    from tollbook.adapters.store.place import is_url

    return is_url(book) or Path(book).exists()


def tables() -> dict[str, Any]:
    """Where a host keeps the book's tables, as arguments for `Book.open`."""
    given = {name: os.environ.get(f"TOLLBOOK_{name.upper()}") for name in ("prefix", "schema")}
    return {name: value for name, value in given.items() if value}


@contextmanager
def to_change(
    book: str, by: str = "", *, create: bool = False, dry_run: bool = False
) -> Iterator["Book"]:
    """A book that was created for a refused command, or for a dry run, is removed again."""
    if create and dry_run and not exists(book):
        opened = tollbook.Book.open(by=by)
    else:
        opened = tollbook.Book.open(book, by=by, create=create, **tables())
    keep = False
    try:
        yield opened
        keep = not dry_run
    finally:
        (opened.close if keep else opened.abandon)()


def to_read(book: str) -> "Book":
    return tollbook.Book.open(book, read_only=True, **tables())


@contextmanager
def asking(book: str, on: date | None, known_at: str | None) -> Iterator["AsOf"]:
    with to_read(book) as opened:
        yield opened.as_of(on, known_at)
