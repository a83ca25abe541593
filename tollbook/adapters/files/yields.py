"""Treasury yields, as FRED, the Federal Reserve's H.15 and the Treasury itself publish them."""

from calendar import FRIDAY
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.adapters.files.source import FileLike
from tollbook.adapters.files.tables.columns import Column
from tollbook.adapters.files.tables.table import DEFAULTS, ReadOptions, Table, open_table
from tollbook.domain.core.errors import BadInput, Fault, Faults, InvalidValue
from tollbook.tariffs.schema.treasury import Series

_NO_FIGURE = ("", ".", "nd", "na", "n/a", "#n/a")
_TERMS = {"short": 1, "long": 10}

Figures = dict[date, Decimal | None]


def _headings(years: int) -> tuple[str, ...]:
    h15 = f"RIFLGFCY{years:02}_N"
    named = (f"{years} {unit}" for unit in ("y", "yr", "year", "years"))
    return (f"DGS{years}", f"WGS{years}YR", f"{h15}.B", f"{h15}.WF", *named)


_COLUMNS = (
    Column("date", "day", ("observation date", "time period", "week ending"), required=True),
    *(Column(name, "number", _headings(years)) for name, years in _TERMS.items()),
)


@frozen
class Yields:
    short: Series
    """One-year securities."""
    long: Series
    """Ten-year securities."""
    warnings: tuple[str, ...] = ()


def read_yields(files: Iterable[FileLike], options: ReadOptions = DEFAULTS) -> Yields:
    """Files may overlap, as long as they agree."""
    series = {name: Series() for name in _TERMS}
    faults, warnings = Faults(), list[str]()
    for file in files:
        with open_table(file, _COLUMNS, options) as table:
            if len(table.columns) == 1:
                problem = "no column holds 1-year or 10-year yields (DGS1, WGS10YR, 1 Yr, ...)"
                raise BadInput.of(Fault(problem, table.name))
            table.warnings.clear()  # other maturities and a title are normal here
            _read(table, series, faults)
            warnings += table.warnings
    faults.raise_any()
    return Yields(series["short"], series["long"], tuple(warnings))


def _read(table: Table, series: dict[str, Series], faults: Faults) -> None:
    dated: list[tuple[int, date, dict[str, str]]] = []
    for row, cells in table:
        named = dict(zip(table.columns, cells, strict=True))
        cell = named.pop("date")
        try:
            dated.append((row, table.parser("day")(cell), named))
        except InvalidValue as error:
            faults.add(Fault(str(error), table.name, row, "date", cell))
    weekly = len(dated) > 1 and all(day.weekday() == FRIDAY for _, day, _ in dated)
    for row, day, named in dated:
        for name, cell in named.items():
            try:
                figures = series[name].weekly if weekly else series[name].daily
                _add(figures, day, None if cell.lower() in _NO_FIGURE else _percent(table, cell))
            except InvalidValue as error:
                faults.add(Fault(str(error), table.name, row, f"{_TERMS[name]}-year", cell))


def _percent(table: Table, cell: str) -> Decimal:
    percent: Decimal = table.parser("number")(cell)
    if not -10 <= percent <= 50:
        raise InvalidValue("this is not a yield in percent, such as 4.25")
    return percent


def _add(figures: Figures, day: date, percent: Decimal | None) -> None:
    known = figures.get(day)
    if known is None:
        figures[day] = percent
    elif percent not in (None, known):
        raise InvalidValue(f"the yield for {day} was given before as {known}")
