"""From the call file's columns to calls.

Ten million rows pass through here, so whole columns are converted at once. Only a column with
something unusual in it is gone through cell by cell.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import datetime, tzinfo
from functools import lru_cache
from itertools import compress, repeat
from typing import Any

from msgspec.structs import fields

from tollbook.adapters.files.limits import LONGEST_CALL
from tollbook.adapters.files.tables.blocks import Block
from tollbook.adapters.files.tables.cells import dialed, read_text
from tollbook.adapters.files.tables.columns import Column
from tollbook.adapters.files.tables.moments import from_iso
from tollbook.adapters.files.tables.table import Table
from tollbook.domain.core import values
from tollbook.domain.core.dates import FIRST_DAY, LAST_DAY
from tollbook.domain.core.errors import Fault, Faults, InvalidValue, nearest
from tollbook.tariffs.rating.call import Call

OPTIONAL = (
    Column("account"),
    Column("kind", synonyms=("call type", "call kind")),
    Column("miles", "count", ("mileage", "airline miles")),
    Column("lata", synonyms=("lata type",)),
    Column("payphone", "flag", ("coin",)),
    Column("billed", "number", ("billed amount", "amount billed")),
    Column("switch", synonyms=("switch id", "switch name")),
    Column("requests", "count"),
    Column("band", synonyms=("local band",)),
    Column("exemption"),
    Column("context"),
    Column("forwarded_by", "phone"),
)

_COLUMN_OF = {"origin": "from"}
_DEFAULTS = {_COLUMN_OF.get(field.name, field.name): field.default for field in fields(Call)}
_UNGIVEN: dict[str, Iterable[Any]] = {name: repeat(x) for name, x in _DEFAULTS.items()}
_LATAS = {"inter": "inter", "interlata": "inter", "intra": "intra", "intralata": "intra"}
_CLOCKED = re.compile(r"([0-9]{1,3}):([0-5][0-9]):([0-5][0-9])")
_EARLIEST, _TOO_LATE = str(FIRST_DAY.year), str(LAST_DAY.year + 1)

Cells = Sequence[str]


class CallRows:
    """Makes the calls of each block. A faulty row is added to `faults` and left out."""

    def __init__(self, table: Table, zone: tzinfo | None, faults: Faults) -> None:
        self._table, self._zone, self._faults = table, zone, faults
        count, number = table.parser("count"), table.parser("number")
        optional: dict[str, Callable[[str], Any]] = {
            "account": _name,
            "kind": values.keyword,
            "miles": lambda cell: values.whole(count(cell)),
            "lata": _lata,
            "payphone": table.parser("flag"),
            "billed": lambda cell: values.figure(number(cell)),
            "switch": _name,
            "requests": lambda cell: values.whole(count(cell)),
            "band": _name,
            "exemption": values.keyword,
            "context": _context,
            "forwarded_by": _number,
        }
        parsers = {name: _or_default(parse, _DEFAULTS[name]) for name, parse in optional.items()}
        parsers |= {"from": _number, "to": _number, "seconds": self.seconds}
        self._parsers: dict[str, Callable[[str], Any]] = {
            name: lru_cache(1 << 16)(parse) for name, parse in parsers.items()
        }
        self._parsers |= {"ref": _name, "start": table.parser("moment")}

    def columns(self, block: Block) -> dict[str, Iterable[Any]]:
        """One for each field of a `Call`, in their order. One that the file lacks has no end."""
        faulty: set[int] = set()
        given = {x: self._column(x, block, faulty) for x in _DEFAULTS if x in block.cells}
        given["row"] = block.rows
        if faulty:
            sound = [row not in faulty for row in block.rows]
            given = {name: list(compress(column, sound)) for name, column in given.items()}
        if zone := self._zone:
            given["start"] = [_in_zone(start, zone) for start in given["start"]]
        return _UNGIVEN | given

    def _column(self, name: str, block: Block, faulty: set[int]) -> Sequence[Any]:
        cells, parse = block.cells[name], self._parsers[name]
        with suppress(ValueError):
            return (name in _AT_ONCE and _AT_ONCE[name](cells)) or list(map(parse, cells))
        parsed: list[Any] = []
        for row, cell in zip(block.rows, cells, strict=True):
            try:
                parsed.append(parse(cell))
            except InvalidValue as error:
                problem = str(error) if cell else "it is empty"
                self._faults.add(Fault(problem, self._table.name, row, name, cell))
                faulty.add(row)
                parsed.append(None)
        return parsed

    def seconds(self, cell: str) -> int:
        if found := _CLOCKED.fullmatch(cell):
            seconds = int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3])
        else:
            seconds = self._table.parser("count")(cell)
        if not 0 <= seconds <= LONGEST_CALL:
            raise InvalidValue(f"a call lasts from 0 to {LONGEST_CALL:,} seconds")
        return seconds


def _or_default(parse: Callable[[str], Any], default: object) -> Callable[[str], Any]:
    return lambda cell: parse(cell) if cell else default


def _name(cell: str) -> str:
    return values.name(read_text(cell))


def _context(cell: str) -> str:
    """A switch is free to name it as it likes, so no name is a fault."""
    return "".join(filter(str.isprintable, cell[: values.LONGEST_NAME]))


def _number(cell: str) -> str:
    if len(cell) > values.LONGEST_NAME:
        raise InvalidValue(f"a number is at most {values.LONGEST_NAME} characters")
    return values.text(dialed(cell))


def _lata(cell: str) -> str:
    if lata := _LATAS.get(values.keyword(cell).replace("-", "")):
        return lata
    raise InvalidValue(f"{cell!r} is not known{nearest(cell, ('inter', 'intra'))}")


def _in_zone(start: datetime, zone: tzinfo) -> datetime:
    return start if start.tzinfo else start.combine(start, start.time(), zone)


def _plain_names(cells: Cells) -> Cells | None:
    joined, lengths = "".join(cells), set(map(len, cells))
    plain = joined.isprintable() and "+" not in joined and "#" not in joined
    return cells if plain and 0 not in lengths and max(lengths) <= values.LONGEST_NAME else None


def _plain_numbers(cells: Cells) -> Cells | None:
    joined = "".join(cells)
    short = len(joined) <= 20 * len(cells)
    return cells if short and joined.isascii() and joined.encode().isdigit() else None


def _iso_starts(cells: Cells) -> list[datetime] | None:
    if min(set(map(len, cells))) >= 16 and min(cells) >= _EARLIEST and max(cells) < _TOO_LATE:
        with suppress(ValueError):
            return list(map(from_iso, cells))
    return None


_AT_ONCE: dict[str, Callable[[Cells], Sequence[Any] | None]] = {
    "ref": _plain_names,
    "account": _plain_names,
    "from": _plain_numbers,
    "to": _plain_numbers,
    "start": _iso_starts,
}
