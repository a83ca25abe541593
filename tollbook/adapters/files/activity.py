"""The activity file: one fact a row. Its row types and columns come from the event classes."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from itertools import compress, groupby
from operator import getitem, itemgetter, truth
from typing import Any

from attrs import frozen

from tollbook.adapters.files.sorting import Sorter
from tollbook.adapters.files.tables.blocks import Block
from tollbook.adapters.files.tables.columns import Column
from tollbook.adapters.files.tables.table import Table
from tollbook.application.imports.offered import Offer
from tollbook.domain.catalogue import row_types
from tollbook.domain.core.errors import Fault, Faults, InvalidValue, nearest
from tollbook.domain.core.event import AccountEvent, Event
from tollbook.domain.core.inputs import inputs
from tollbook.domain.core.values import Kind, keyword

_REMEMBERED = 2**16

Draft = tuple[str, int, int, tuple[str, ...]]
"""A sound row: its subject, the number of its plan, its own number, and the cells that count."""


def activity_columns() -> list[Column]:
    spellings = {
        f.column: f.kind.spelling for kind in row_types().values() for f in inputs(kind).values()
    }
    found = (
        Column(name, spelling, required=name == "date") for name, spelling in spellings.items()
    )
    return [Column("type", required=True), *found]


class _Values(dict[str, Any]):
    """What each cell of one kind means. Cells repeat, so it remembers the latest."""

    def __init__(self, parse: Callable[[str], Any], kind: Kind, most: int) -> None:
        self._parse, self._check, self._most = parse, kind.check, most

    def __missing__(self, cell: str) -> Any:
        if len(self) >= self._most:
            self.clear()
        value = self[cell] = self._check(self._parse(cell))
        return value


@frozen
class _Plan:
    """How to read the rows of one table that have one type and fill the same columns."""

    number: int
    table: Table
    kind: type[Event]
    used: list[bool]
    """For each column. The next two are for the used ones alone."""
    names: list[str]
    values: list[_Values]
    lacking: list[str]
    account: int | None
    """Which cell names the account, if the event is filed with that."""

    def event(self, row: int, cells: Sequence[str]) -> Event:
        given = dict(zip(self.names, map(getitem, self.values, cells)))  # noqa: B905
        given["source"] = f"{self.table.name}:{row}"
        return self.kind(**given)


class _Shelf:
    def __init__(self, drafts: Sorter[Draft], plans: Sequence[_Plan]) -> None:
        self.drafts, self._plans = drafts, plans

    def __iter__(self) -> Iterator[Offer]:
        plans = self._plans
        for subject, drafts in groupby(self.drafts, itemgetter(0)):
            table = None
            files: list[list[Event]] = []
            for _, number, row, cells in drafts:
                if (plan := plans[number]).table is not table:
                    table = plan.table
                    files.append([])
                files[-1].append(plan.event(row, cells))
            yield subject, files


class Activity(ExitStack):
    """The sound rows of some tables. They wait on disk as text, and are offered as events."""

    def __init__(self, faults: Faults, tables: int) -> None:
        super().__init__()
        self.shelves: dict[str, _Shelf] = {}
        self._faults, self._remembered = faults, _REMEMBERED // max(tables, 1)
        self._plans: list[_Plan] = []

    def read(self, table: Table) -> None:
        reader = _Reader(table, self._faults, self._plans, self._remembered)
        for block in table.blocks():
            for shelf, drafts in reader.drafts(block).items():
                if shelf not in self.shelves:
                    sorter = self.enter_context(Sorter[Draft](itemgetter(0)))
                    self.shelves[shelf] = _Shelf(sorter, self._plans)
                self.shelves[shelf].drafts.extend(drafts)


class _Reader:
    def __init__(self, table: Table, faults: Faults, plans: list[_Plan], remembered: int) -> None:
        self.table, self.faults = table, faults
        self._plans, self._remembered = plans, remembered
        self._by_shape: dict[tuple[object, ...], _Plan] = {}
        self._values: dict[Kind, _Values] = {}
        self._ignored: set[tuple[str, str]] = set()

    def drafts(self, block: Block) -> dict[str, list[Draft]]:
        """The sound rows, by shelf. The others are added to the faults."""
        found: dict[str, list[Draft]] = defaultdict(list)
        columns = [block.cells[name] for name in self.table.columns]
        shapes = zip(block.cells["type"], *(map(truth, each) for each in columns), strict=True)
        for row, shape, whole in zip(block.rows, shapes, zip(*columns, strict=True), strict=True):
            if (plan := self._by_shape.get(shape) or self._plan(row, shape)) is None:
                continue
            cells = tuple(compress(whole, plan.used))
            try:
                values = list(map(getitem, plan.values, cells))
            except InvalidValue:
                values = []
            if plan.lacking or not values:
                self._report(plan, row, cells)
            elif plan.account is None:
                shelf, subject = plan.event(row, cells).filed
                found[shelf].append((subject, plan.number, row, cells))
            else:
                found["account"].append((values[plan.account], plan.number, row, cells))
        return found

    def _plan(self, row: int, shape: tuple[Any, ...]) -> _Plan | None:
        cell, *filled = shape
        if (kind := self._kind(row, cell)) is None:
            return None
        fields = {field.column: field for field in inputs(kind).values()}
        given = list(compress(self.table.columns, filled))
        for column in given:
            if column not in fields and column != "type" and (cell, column) not in self._ignored:
                self._ignored.add((cell, column))
                self._note_unused(kind, column, row)
        used = [fields[column] for column in given if column in fields]
        names = [field.name for field in used]
        is_filed_by_account = kind.filed is AccountEvent.filed and "account" in names
        plan = self._by_shape[shape] = _Plan(
            number=len(self._plans),
            table=self.table,
            kind=kind,
            used=[column in given and column in fields for column in self.table.columns],
            names=names,
            values=[self._values_of(field.kind) for field in used],
            lacking=[f.column for f in fields.values() if f.required and f.column not in given],
            account=names.index("account") if is_filed_by_account else None,
        )
        self._plans.append(plan)
        return plan

    def _kind(self, row: int, cell: str) -> type[Event] | None:
        kinds = row_types()
        with suppress(InvalidValue, KeyError):
            return kinds[keyword(cell)]
        problem = f"there is no such type of row{nearest(cell, kinds)}" if cell else "it is empty"
        self.faults.add(Fault(problem, self.table.name, row, "type", cell))
        return None

    def _values_of(self, kind: Kind) -> _Values:
        if kind not in self._values:
            self._values[kind] = _Values(self.table.parser(kind.spelling), kind, self._remembered)
        return self._values[kind]

    def _note_unused(self, kind: type[Event], column: str, row: int) -> None:
        article = "an" if kind.row[0] in "aeio" else "a"
        self.table.warnings.append(
            f"{self.table.name}: {article} {kind.row} row does not use the column "
            f"{column}, which is ignored there (first at row {row})"
        )

    def _report(self, plan: _Plan, row: int, cells: Sequence[str]) -> None:
        file, fields = self.table.name, inputs(plan.kind)
        for name, values, cell in zip(plan.names, plan.values, cells, strict=True):
            try:
                values[cell]
            except InvalidValue as error:
                shown = "" if name in plan.kind.secrets else cell
                self.faults.add(Fault(str(error), file, row, fields[name].column, shown))
        for column in plan.lacking:
            self.faults.add(Fault(f"a {plan.kind.row} row needs it", file, row, column))
