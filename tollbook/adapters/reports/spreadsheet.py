"""CSV that is safe to open in a spreadsheet.

Text that begins with `=`, `+`, `-`, `@`, a tab or a carriage return gets an apostrophe before it.
Amounts stay numbers.
"""

import csv
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import TextIO

_FORMULA_MARKS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(out: TextIO, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """It streams. Give amounts as Decimal or int, so that a negative one stays a number."""
    writer = csv.writer(out)
    writer.writerow(headings)
    writer.writerows(map(_cell, row) for row in rows)


def _cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    if isinstance(value, str):
        is_formula = value.startswith(_FORMULA_MARKS) or value.lstrip().startswith(_FORMULA_MARKS)
        return f"'{value}" if is_formula else value
    return f"{value:f}" if isinstance(value, Decimal) else value
