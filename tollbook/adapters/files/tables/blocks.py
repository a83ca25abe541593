"""A file's data rows, cleaned a block at a time."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from itertools import compress

from attrs import frozen

from tollbook.adapters.files.limits import LONGEST_CELL
from tollbook.adapters.files.source import Source
from tollbook.adapters.files.tables.columns import Column
from tollbook.adapters.files.tables.forms import NESTED
from tollbook.adapters.files.tables.grid import Row
from tollbook.adapters.files.tables.header import Layout
from tollbook.adapters.files.tables.numbers import readings_of

_TOTAL = re.compile(r"(?:(?:grand|report|sub)[ -]?)?(?:totals?|sum)(?: ?\(.*\))? ?:?", re.I)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_ORDINARY = bytes(range(ord("!"), 127)).replace(b"=", b"")
_AROUND = " \x00\x1a\ufeff\u200b\u200e\u200f"


@frozen
class Block:
    rows: Sequence[int]
    cells: dict[str, Sequence[str]]
    """By column, each aligned with `rows`."""


@frozen
class Blocks:
    """One pass over a file."""

    source: Source
    layout: Layout
    columns: Sequence[Column]
    warn: Callable[[str], None]

    def __iter__(self) -> Iterator[Block]:
        # One batch is held back, since only the last rows of a file can be its totals.
        numbers: Sequence[int] = ()
        rows: list[Row] = []
        for following in self._batches():
            if rows:
                yield self._block(numbers, rows)
            numbers, rows = following
        while rows and self._is_total(rows[-1]):
            self.warn(f"skipped the totals in row {numbers[-1]}")
            numbers, rows = numbers[:-1], rows[:-1]
        if rows:
            yield self._block(numbers, rows)

    def _batches(self) -> Iterator[tuple[Sequence[int], list[Row]]]:
        layout, done = self.layout, 0
        with closing(layout.grid.batches()) as batches:
            for batch in batches:
                first, rows = layout.grid.first_row + done, batch
                if done < layout.skip:
                    first, rows = first + layout.skip - done, batch[layout.skip - done :]
                done += len(batch)
                numbers: Sequence[int] = range(first, first + len(rows))
                if not self._is_regular(rows):
                    kept = list(map(self._fit, numbers, rows))
                    numbers, rows = list(compress(numbers, kept)), list(filter(None, kept))
                if rows:
                    yield numbers, rows

    def _is_regular(self, rows: list[Row]) -> bool:
        if len(set(map(len, rows))) != 1 or not 0 < len(rows[0]) <= self.layout.width:
            return False
        if self.layout.headings and self.layout.headings in rows:
            return False
        firsts = [row[0] for row in rows]
        if all(firsts) and "".join(firsts).isascii() and min(firsts) >= "!":
            return True
        return not any(map(_is_blank, rows))

    def _fit(self, number: int, row: Row) -> Row:
        """The row at the header's width, or nothing if it holds no data."""
        width = self.layout.width
        if _is_blank(row) or row == ["```"]:
            return []
        if row == self.layout.headings:
            self.warn(f"skipped the header repeated in row {number}")
            return []
        if surplus := next(filter(None, map(_tidy, row[width:])), None):
            problem = f"this cell lies beyond the {width} columns; quote text that has a separator"
            raise self.source.refusal(problem, number, value=surplus)
        return row[:width] + [""] * (width - len(row))

    def _is_total(self, row: Row) -> bool:
        """A label and numbers alone, in a row that could not be data."""
        filled = {place: text for place, cell in enumerate(row) if (text := _tidy(cell))}
        labels = [place for place, text in filled.items() if not readings_of(text)]
        if len(labels) != 1 or not _TOTAL.fullmatch(filled[labels[0]]):
            return False
        return any(
            column.spelling != "text"
            if place in labels
            else column.required and place not in filled
            for column in self.columns
            if (place := self.layout.places.get(column.name)) is not None
        )

    def _block(self, numbers: Sequence[int], rows: list[Row]) -> Block:
        raw = list(zip(*rows, strict=True))
        raw += [("",) * len(rows)] * (self.layout.width - len(raw))
        places = self.layout.places
        return Block(
            numbers, {name: self._clean(name, numbers, raw[places[name]]) for name in places}
        )

    def _clean(self, name: str, numbers: Sequence[int], cells: Sequence[str]) -> Sequence[str]:
        joined = "".join(cells)
        if len(joined) <= LONGEST_CELL and joined.isascii():
            odd = joined.encode().translate(None, _ORDINARY)
            if not odd:
                return cells
            if not odd.strip(b" "):
                return list(map(str.strip, cells))
        for number, cell in zip(numbers, cells, strict=True):
            if cell == NESTED:
                raise self.source.refusal("give one value, not a list or an object", number, name)
            if len(cell) > LONGEST_CELL:
                problem = f"the cell is longer than the limit of {LONGEST_CELL:,} characters"
                raise self.source.refusal(problem, number, name, cell)
        return list(map(_tidy, cells))


def _is_blank(row: Row) -> bool:
    return not "".join(row).strip().strip(_AROUND)


def _tidy(cell: str) -> str:
    text = unicodedata.normalize("NFC", cell).replace("\u00a0", " ").strip().strip(_AROUND).strip()
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text[:1] == "=" and (found := _KEPT_AS_TEXT.fullmatch(text)):
        return found[1].strip()
    return text
