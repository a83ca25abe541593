import io
import sys
from collections.abc import Callable, Iterator
from typing import Annotated, TypeVar

import typer

from tollbook.adapters.documents.journal import COLUMNS, rows, write_beancount
from tollbook.cli import options as o
from tollbook.cli.listing import show_csv, stream_json
from tollbook.cli.output import progress

T = TypeVar("T")


def command(
    beancount: Annotated[
        bool, typer.Option("--beancount", help="Answer in beancount's format.")
    ] = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Answer in CSV, the default.")] = False,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """The double-entry journal through the day, by account and date.

    Example: `tollbook journal --beancount > book.beancount`
    """
    if beancount + as_csv + as_json > 1:
        raise typer.BadParameter("give only one of --csv, --beancount and --json")
    with o.asking(book, on, known_at) as then, progress("entries") as show:
        entries = _counted(then.documents.journal(), show)
        if as_json:
            stream_json({"on": then.on, "entries": entries})
        elif beancount:
            if isinstance(sys.stdout, io.TextIOWrapper):
                sys.stdout.reconfigure(encoding="utf-8")
            write_beancount(sys.stdout, entries)
        else:
            show_csv(COLUMNS, rows(entries))


def _counted(items: Iterator[T], show: Callable[[int], None] | None) -> Iterator[T]:
    for done, item in enumerate(items, 1):
        if show and not done % 1000:
            show(done)
        yield item
