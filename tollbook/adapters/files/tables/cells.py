"""A cell is read by the conventions that the whole file shows.

- Text is trimmed and put in Unicode NFC. Leading zeros are kept, and `="007"` is `007`.
- An amount may be `1200.5`, `$1,200.50`, `(12.00)`, `12.00-`, `1.200,50`, `1 200,50`, or `4.25%`,
  which is 4.25.
- A date may be `2024-01-05`, `1/5/2024`, `1/5/24`, `Jan 5, 2024`, `05-JAN-2024`, `2024/1/5`,
  `20240105`, or a spreadsheet's `45296`. Two-digit years run from 1969 to 2068.
- A time is a date, then `22:41`, `22:41:09` or `10:41 PM`, and perhaps `Z`, `-06:00` or `CST`. It
  may also be in Unix seconds.
- Yes is `yes`, `y`, `true`, `1` or `x`. No is `no`, `n`, `false` or `0`.
- A telephone number may have any punctuation. `4.05555E+09` is refused, because its last digits are
  lost.

The order of a date's parts and the decimal mark are each settled once from the whole file, so the
order of the rows never matters:

- The day comes first if the file has a date such as `13/5/2024`, or if `--day-first` is given.
- With only dates such as `1/5/2024`, the month comes first, and there is a warning.
- With only dates such as `01.05.2024`, the file is refused. Give `--day-first`, or write ISO dates.
- A file with both `13/5/2024` and `5/13/2024`, or with both `1.50` and `2,50`, is refused, and a
  row of each is named.
- `1,234` or `1.234` is read by the mark that another number shows. If none does, the point is the
  decimal mark in comma-separated text, JSON Lines and workbooks. With any other separator the file
  is refused: write `1234.00`.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from functools import cached_property, lru_cache, partial
from typing import Any

from tollbook.adapters.files.source import Source
from tollbook.adapters.files.tables.columns import Spelling
from tollbook.adapters.files.tables.grid import Grid
from tollbook.adapters.files.tables.moments import order_proved_by, read_day, read_moment
from tollbook.adapters.files.tables.numbers import mark_proved_by, read_count, read_number
from tollbook.domain.core.errors import InvalidValue

Sighting = tuple[int, str, str]
"""A cell's row, column and text."""

_REMEMBERED = 1 << 14
_FLAGS = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0", "x", "on"), True)
_FLAGS |= dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "off", ""), False)
_ROUNDED_OFF = re.compile(r"[0-9](?:[.,][0-9]+)?[Ee]\+[0-9]{1,2}")
_SHEET_ERROR = re.compile(r"#(?:ERROR!?|N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|#{3,})")
_PUNCTUATION = re.compile(r"^'|^tel:|[\s().\-/\u2010-\u2015\u2212\u202a-\u202e]", re.IGNORECASE)
_AS_AMOUNT = re.compile(r"(\+?[0-9]+|[0-9]{1,3}(?:,[0-9]{3})+)(?:[.,]00?)?")
_AS_POWER = re.compile(r"([1-9])[.,]([0-9]+)[Ee]\+([0-9]{1,2})")


def read_text(cell: str) -> str:
    if cell[:1] == "#" and _SHEET_ERROR.fullmatch(cell):
        raise InvalidValue("this is a spreadsheet's error or a formula with no result, not a value")
    if "+" in cell and _ROUNDED_OFF.fullmatch(cell):
        raise InvalidValue(
            "a spreadsheet turned this into scientific notation and its last digits may be lost;"
            " export it again with the column formatted as text"
        )
    return cell


def read_flag(cell: str) -> bool:
    try:
        return _FLAGS[cell.lower()]
    except KeyError:
        raise InvalidValue("this is neither yes nor no") from None


def dialed(cell: str) -> str:
    """A number without its punctuation. Anything that is not a number stays as it is."""
    if cell.isascii() and cell.isdigit():
        return cell
    if (found := _AS_POWER.fullmatch(cell)) and _has_every_digit(found[2], int(found[3])):
        return found[1] + found[2]
    plain = unicodedata.normalize("NFKC", read_text(cell))
    if found := _AS_AMOUNT.fullmatch(plain):
        return found[1].replace(",", "")
    bare = _PUNCTUATION.sub("", plain)
    return bare if re.fullmatch(r"\+?[0-9*#]+", bare) else cell


def _has_every_digit(fraction: str, power: int) -> bool:
    """Trailing zeros may be padding for digits that were already lost."""
    return len(fraction) == power and not fraction.endswith("00")


def read_phone(cell: str) -> str:
    if not re.fullmatch(r"\+?[0-9]+", number := dialed(cell)):
        raise InvalidValue("this is not a telephone number")
    return number


class Cells:
    """The parsers of one file. `scan` makes a new pass over the cells of some spellings."""

    def __init__(
        self,
        source: Source,
        grid: Grid,
        day_first: bool | None,
        scan: Callable[[Collection[Spelling]], Iterator[Sighting]],
    ) -> None:
        self._source, self._grid, self._told, self._scan = source, grid, day_first, scan
        self._assumed = False
        self.siblings: list[Cells] = []
        remember = lru_cache(_REMEMBERED)
        # A workbook stores midnight as a bare date.
        moment = partial(read_moment, day_first=self._day_first, needs_time=grid.form != "sheet")
        self.parsers: dict[Spelling, Callable[[str], Any]] = {
            "text": read_text,
            "number": remember(partial(read_number, mark_for=self._mark)),
            "count": remember(partial(read_count, mark_for=self._mark)),
            "day": remember(partial(read_day, day_first=self._day_first)),
            "moment": remember(moment),
            "flag": remember(read_flag),
            "phone": remember(read_phone),
        }

    def _day_first(self, text: str) -> bool:
        if self._told is not None:
            if (order := order_proved_by(text)) and (order == "day first") != self._told:
                raise InvalidValue(f"this date is {order}, which is not the order asked for")
            return self._told
        if self._order is None and "." in text:
            raise InvalidValue(
                "a date with points is usually day first, but nothing in the file proves it;"
                " give --day-first, or write it as 2024-03-31"
            )
        if self._order is None and not self._assumed:
            self._assumed = True
            self._source.warn(
                f"dates such as {text!r} were read month first; else give --day-first"
            )
        return self._order == "day first"

    def _mark(self, cell: str, in_doubt: bool) -> str:
        proved = self._proved_mark
        if not in_doubt:
            return ","
        # JSON and workbooks write their own numbers with a point, whatever their text cells do.
        typed = self._grid.form != "delimited"
        if proved and not (typed and proved == "," and "." in cell):
            return proved
        if not proved and (typed or self._grid.label == ","):
            return "."
        raise InvalidValue(
            "its mark could be a decimal mark or set off thousands, and the file does not show"
            " which; write it as 1234.00 or as 1.2340"
        )

    @cached_property
    def _order(self) -> str | None:
        if self._own_order:
            return self._own_order
        shown = {sibling._own_order for sibling in self.siblings} - {None}
        return shown.pop() if len(shown) == 1 else None

    @cached_property
    def _own_order(self) -> str | None:
        proofs = self._proofs(("day", "moment"), order_proved_by)
        self._refuse_mixed(proofs, "day-first and month-first dates", "2024-03-31")
        if proof := proofs.get("day first"):
            self._source.warn(f"dates were read day first, as {proof[2]!r} in row {proof[0]} is")
        return next(iter(proofs), None)

    @cached_property
    def _proved_mark(self) -> str | None:
        proofs = self._proofs(("number", "count"), mark_proved_by)
        self._refuse_mixed(proofs, "decimal points and decimal commas", "1200.50")
        return next(iter(proofs), None)

    def _proofs(
        self, spellings: Collection[Spelling], proved_by: Callable[[str], str | None]
    ) -> dict[str, Sighting]:
        proofs: dict[str, Sighting] = {}
        proved_by = lru_cache(_REMEMBERED)(proved_by)
        for sighting in self._scan(spellings):
            if convention := proved_by(sighting[2]):
                proofs.setdefault(convention, sighting)
                if len(proofs) > 1:
                    break
        return proofs

    def _refuse_mixed(self, proofs: dict[str, Sighting], what: str, model: str) -> None:
        if len(proofs) > 1:
            (row, _, cell), other = sorted(proofs.values())
            problem = f"the file mixes {what} (row {row} has {cell!r}); write them all as {model}"
            raise self._source.refusal(problem, *other)
