"""A file as rows of raw text, whatever its form."""

from collections.abc import Callable, Generator, Iterator
from itertools import islice
from typing import Literal

from attrs import frozen

Row = list[str]
Batches = Generator[list[Row], None, None]

BATCH = 256
"""Rows are handled a batch at a time, so that the work per cell is done in C."""


@frozen
class Grid:
    """One way to read a file: with one separator, or one of its sheets."""

    form: Literal["delimited", "json", "sheet"]
    label: str
    """The separator, or the sheet's name."""
    head: list[Row]
    batches: Callable[[], Batches]
    """A new pass over all rows, empty ones included."""
    first_row: int = 1


def batched(rows: Iterator[Row]) -> Batches:
    while batch := list(islice(rows, BATCH)):
        yield batch
