"""Treasury yields, as FRED, the Federal Reserve's H.15 and the Treasury itself publish them.

| Source | Date column | 1-year | 10-year |
|---|---|---|---|
| FRED, daily | `observation_date` or `DATE` | `DGS1` | `DGS10` |
| FRED, weekly | The same | `WGS1YR` | `WGS10YR` |
| H.15 | `Time Period` | `RIFLGFCY01_N.B` or `.WF` | `RIFLGFCY10_N.B` or `.WF` |
| The Treasury's par yield curve | `Date` | `1 Yr` | `10 Yr` |

Files may overlap if they agree. A blank, `.` or `ND` is a day with no trading. A file dated only on
Fridays is a weekly series. For other headings, map `date`, `short` and `long`. Where each row names
its series, as in `date,series_id,value`, map both `short` and `long` to `value`.

Inflation-indexed (TIPS) yields are refused, also under a mapping. They are known by their series
(`DFII10`), by their title, or by maturities that begin at 5 years, as only those of the Treasury's
real curve do. A `10 Yr` column with nothing to tell it by is read as nominal, with a warning.
"""

import re
from calendar import FRIDAY
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.adapters.files.real_yields import is_real, real_refusal, require_nominal
from tollbook.adapters.files.source import FileLike
from tollbook.adapters.files.tables.columns import Column, key_of
from tollbook.adapters.files.tables.table import DEFAULTS, ReadOptions, Table, open_table
from tollbook.domain.core.errors import BadInput, Fault, Faults, InvalidValue
from tollbook.tariffs.schema.treasury import Series

_NO_FIGURE = ("", ".", "nd", "na", "n/a", "#n/a")
_TERMS = {"short": 1, "long": 10}
_PUBLISHED = re.compile(r"[dw]?gs[0-9]|riflgfc")

Figures = dict[date, Decimal | None]


def _headings(years: int) -> tuple[str, ...]:
    h15 = f"RIFLGFCY{years:02}_N"
    named = (f"{years} {unit}" for unit in ("y", "yr", "year", "years"))
    return (f"DGS{years}", f"WGS{years}YR", f"{h15}.B", f"{h15}.WF", *named)


_COLUMNS = (
    Column("date", "day", ("observation date", "time period", "week ending"), required=True),
    Column("series", synonyms=("series id", "series name")),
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
            table.warnings.clear()  # other maturities and a title are normal here
            terms = [name for name in _TERMS if name in table.columns]
            require_nominal(table, terms)
            if not terms:
                problem = (
                    "no column holds 1-year or 10-year yields (DGS1, WGS10YR, 1 Yr, ...); "
                    "name one as `short` or `long` in a mapping file"
                )
                raise BadInput.of(Fault(problem, table.name))
            _read(table, series, faults)
            warnings += table.warnings
    faults.raise_any()
    return Yields(series["short"], series["long"], tuple(warnings))


def _read(table: Table, series: dict[str, Series], faults: Faults) -> None:
    dated: list[tuple[int, date, dict[str, str]]] = []
    passed_over: set[str] = set()
    for row, cells in table:
        named = dict(zip(table.columns, cells, strict=True))
        cell, label = named.pop("date"), named.pop("series", "")
        if not (named := {name: named[name] for name in named if _may_hold(label, name)}):
            passed_over.add(label)
            continue
        try:
            dated.append((row, table.parser("day")(cell), named))
        except InvalidValue as error:
            faults.add(Fault(str(error), table.name, row, "date", cell))
    _account_for(table, sorted(passed_over), is_all=not dated)
    for name in _TERMS:
        own = [(row, day, named[name]) for row, day, named in dated if name in named]
        weekly = len(own) > 1 and all(day.weekday() == FRIDAY for _, day, _ in own)
        for row, day, cell in own:
            try:
                figures = series[name].weekly if weekly else series[name].daily
                _add(figures, day, None if cell.lower() in _NO_FIGURE else _percent(table, cell))
            except InvalidValue as error:
                faults.add(Fault(str(error), table.name, row, f"{_TERMS[name]}-year", cell))


def _may_hold(label: str, name: str) -> bool:
    """Whether a row of this series may hold that term. An id of the user's own making may."""
    if not label:
        return True
    key = key_of(label)
    known = [term for term, years in _TERMS.items() if key in map(key_of, _headings(years))]
    return name in known if known else not (is_real(label) or _PUBLISHED.match(key))


def _account_for(table: Table, labels: list[str], *, is_all: bool) -> None:
    """For the series whose rows were not read."""
    if not labels:
        return
    if not is_all:
        table.warn(f"the rows of {', '.join(labels[:10])} were not read")
    elif real := next(filter(is_real, labels), None):
        raise real_refusal(table, f"its series is {real}")
    else:
        problem = f"its series, {', '.join(labels[:10])}, is not the one that its column stands for"
        raise BadInput.of(Fault(problem, table.name))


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
