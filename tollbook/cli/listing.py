"""Answers of any length, as JSON, CSV or a table, without holding them in memory."""

import io
import json
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence

from tollbook.adapters.plain import plain
from tollbook.adapters.reports.spreadsheet import write_csv
from tollbook.application.view import batches
from tollbook.cli.output import harmless, say, show_table

ROWS_A_TABLE = 2000


def stream_json(answer: Mapping[str, object]) -> None:
    """An object whose iterators are written an item at a time, each on its own line."""
    write = sys.stdout.write
    for index, (key, value) in enumerate(answer.items()):
        write(f'{", " if index else "{"}"{key}": ')
        if isinstance(value, Iterator):
            write("[")
            for number, item in enumerate(value):
                write(f"{',' if number else ''}\n{json.dumps(plain(item))}")
            write("]")
        else:
            write(json.dumps(plain(value)))
    write("}\n")


def show_csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In UTF-8, whatever the terminal's encoding."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    if sys.stdout.isatty():
        rows = ([harmless(v) if isinstance(v, str) else v for v in row] for row in rows)
    write_csv(sys.stdout, headings, rows)


def show_rows(columns: Sequence[str], rows: Iterable[Sequence[object]], as_csv: bool) -> None:
    """A long table repeats its headings, and sets its widths anew under them."""
    if as_csv:
        show_csv(columns, rows)
        return
    headings = [column.replace("_", " ").capitalize() for column in columns]
    pages = batches(rows, ROWS_A_TABLE)
    show_table(headings, next(pages, []))
    for page in pages:
        say()
        show_table(headings, page)
