"""The rate-center file: where each exchange lies on the V&H grid.

Its columns are `npa`, `nxx`, `v` and `h`, and optionally `lata` and a two-letter `state`. An
exchange may be listed twice only with the same values.
"""

from collections.abc import Callable

from tollbook.adapters.files.source import FileLike
from tollbook.adapters.files.tables.columns import Column
from tollbook.adapters.files.tables.table import DEFAULTS, ReadOptions, Table, open_table
from tollbook.application.imports.provenance import Provenance
from tollbook.domain.core.errors import Fault, Faults, InvalidValue
from tollbook.tariffs.rating.call import RateCenter

_COLUMNS = (
    Column("npa", "count", ("area code",), required=True),
    Column("nxx", "count", ("prefix", "exchange code", "co code"), required=True),
    Column("v", "count", ("vertical", "v coord", "v coordinate", "rc v", "major v"), required=True),
    Column("h", "count", ("horizontal", "h coord", "h coordinate", "rc h", "major h"), True),
    Column("lata", synonyms=("lata code", "lata no")),
    Column("state", synonyms=("st", "state code")),
)


def read_rate_centers(
    file: FileLike,
    options: ReadOptions = DEFAULTS,
    *,
    warnings: list[str] | None = None,
    provenance: Provenance | None = None,
) -> dict[str, RateCenter]:
    """By area code and exchange: '405555'. The file's warnings are added to `warnings`."""
    centers: dict[str, RateCenter] = {}
    faults = Faults()
    with open_table(file, _COLUMNS, options) as table:
        if provenance is not None:
            table.note_in(provenance)
        parsers = _parsers(table)
        for row, cells in table:
            read: dict[str, str] = {}
            for name, cell in zip(table.columns, cells, strict=True):
                try:
                    read[name] = parsers[name](cell)
                except InvalidValue as error:
                    faults.add(
                        Fault(str(error) if cell else "it is empty", table.name, row, name, cell)
                    )
            if len(read) == len(cells):
                key, lata, state = read["npa"] + read["nxx"], read.get("lata"), read.get("state")
                center = RateCenter(int(read["v"]), int(read["h"]), lata or "", state or "")
                if centers.setdefault(key, center) != center:
                    problem = "an earlier row puts this exchange elsewhere"
                    faults.add(Fault(problem, table.name, row, "nxx", key))
    faults.raise_any()
    if warnings is not None:
        warnings += table.warnings
    return centers


def _parsers(table: Table) -> dict[str, Callable[[str], str]]:
    count, text = table.parser("count"), table.parser("text")

    def between(least: int, most: int) -> Callable[[str], str]:
        def parse(cell: str) -> str:
            if not least <= (number := count(cell)) <= most:
                raise InvalidValue(f"it must lie between {least} and {most:,}")
            return f"{number:03}"

        return parse

    return {
        "npa": between(200, 999),
        "nxx": between(0, 999),
        "v": between(0, 99_999),
        "h": between(0, 99_999),
        "lata": lambda cell: text(cell).removesuffix(".0"),
        "state": _state,
    }


def _state(cell: str) -> str:
    if cell and not (len(cell) == 2 and cell.isascii() and cell.isalpha()):
        raise InvalidValue("this is not a two-letter code such as OK")
    return cell.upper()
