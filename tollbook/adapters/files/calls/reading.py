"""The call file, and the switches' own files, as a stream of calls."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from operator import attrgetter

from tollbook.adapters.files.calls.call_file import CallFileRows
from tollbook.adapters.files.calls.found import Found
from tollbook.adapters.files.calls.joining import Joined, by_beginning, calls_from
from tollbook.adapters.files.calls.rows import OPTIONAL, CallRows
from tollbook.adapters.files.calls.switch_rows import SwitchRows
from tollbook.adapters.files.calls.switches import SWITCHES, Switch
from tollbook.adapters.files.sorting import Sorter
from tollbook.adapters.files.source import FileLike, Source, open_source
from tollbook.adapters.files.tables.columns import Column, key_of
from tollbook.adapters.files.tables.forms import grids_of
from tollbook.adapters.files.tables.grid import Grid
from tollbook.adapters.files.tables.header import Layout, find_layout
from tollbook.adapters.files.tables.mapping import Mapping, read_mapping
from tollbook.adapters.files.tables.table import DEFAULTS, ReadOptions, Table
from tollbook.application.clock import zone_named
from tollbook.application.imports.provenance import Provenance
from tollbook.application.view import batches
from tollbook.domain.calls.row_counts import RowCounts
from tollbook.domain.core.errors import Faults
from tollbook.domain.core.reasons import count

_FROM = ("origin", "src", "caller", "calling", "calling number", "from number", "ani")
_TO = ("destination", "dst", "called", "called number", "dialed number", "to number", "dnis")
_START = ("start time", "started", "call start", "call date", "date time", "timestamp", "date")
_SECONDS = ("seconds", "secs", "billsec", "billable seconds", "duration seconds", "duration sec")


class Calls:
    """The calls of some files, in their order. It is read once, and is complete after that.

    A call's legs may lie in several of the files, as when a switch began a new one.
    """

    def __init__(
        self,
        files: Sequence[FileLike],
        options: ReadOptions = DEFAULTS,
        *,
        time_zone: str | None = None,
        faults: Faults,
        traced: bool = False,
    ) -> None:
        """`time_zone` is that of the times with no offset. Only a book needs the calls `traced`."""
        self.warnings: list[str] = []
        self.provenance = Provenance()
        self._files, self._options, self._faults = files, options, faults
        self._zone = zone_named(time_zone) if time_zone else None
        self._fates: Counter[str] = Counter()
        self._traced = traced
        self.shared_refs = 0
        """How many rows have an earlier row's ref, and other content."""
        self.refs_differ = False
        """Whether each call is known to be one row, with a ref of its own."""

    @property
    def counts(self) -> RowCounts:
        return RowCounts(read=self._fates.total(), **self._fates)

    def __iter__(self) -> Iterator[Found]:
        for found in self._read():
            self._fates["calls"] += len(found.calls)
            yield found

    def _read(self) -> Iterator[Found]:
        plain, has_legs = CallFileRows(self._fates, self._faults), False
        with Sorter(by_beginning) as legs, Sorter[Joined](attrgetter("file", "call.row")) as joined:
            for file in self._files:
                with self._open(file) as (table, switch):
                    rows = CallRows(table, self._zone, self._faults)
                    if switch:
                        has_legs = True
                        legs.extend(SwitchRows(switch, table, rows, self._faults))
                    else:
                        yield from plain.read(table, rows)
                    self.warnings += table.warnings
                    if self._traced:
                        table.note_in(self.provenance)
            self.shared_refs = len(plain.repeats.namesakes)
            self.refs_differ = not (self.shared_refs or has_legs)
            joined.extend(calls_from(legs, self._fates, self._faults, self._traced))
            for name, of_file in groupby(joined, attrgetter("file")):
                for some in batches(of_file):
                    yield Found(name, [x.call for x in some], [x.trace for x in some])

    @contextmanager
    def _open(self, file: FileLike) -> Iterator[tuple[Table, Switch | None]]:
        options = self._options
        with open_source(file) as source:
            grids = grids_of(source, options.encoding)
            columns = _call_columns(grids)
            mapping = read_mapping(options.mapping, [column.name for column in columns])
            switch, layout = _recognise(source, grids, mapping)
            columns = switch.all_columns if switch else columns
            layout = layout or find_layout(source, grids, columns, mapping)
            if not switch and _times_the_ringing(layout):
                source.warn("its duration may include the ringing; export billsec with it")
            yield Table(source, layout, columns, mapping, options), switch


def _times_the_ringing(layout: Layout) -> bool:
    places, headings = layout.places, layout.headings
    if not (headings and "disposition" in places and "seconds" in places):
        return False
    return key_of(headings[places["seconds"]]) == "duration"


def _recognise(
    source: Source, grids: Sequence[Grid], mapping: Mapping
) -> tuple[Switch | None, Layout | None]:
    for switch in SWITCHES:
        if switch.has_header(grids):
            return switch, None
    for switch in () if mapping.columns else SWITCHES:
        if layout := switch.bare_layout(grids):
            if above := sum(map(any, layout.grid.head[: layout.skip])):
                source.warn(f"skipped {count(above, 'row')} above the first call")
            for grid in grids:
                if grid.form == "sheet" and grid is not layout.grid:
                    source.warn(f"sheet {grid.label!r} was not read")
            return switch, layout
    return None, None


def _call_columns(grids: Sequence[Grid]) -> list[Column]:
    # Beside a column of billable seconds, a duration includes the ringing.
    headings = {key_of(cell) for grid in grids for row in grid.head for cell in row[:100]}
    durations = ("duration", "call duration") if headings.isdisjoint(map(key_of, _SECONDS)) else ()
    return [
        Column("ref", "text", ("call id", "id", "uniqueid", "uuid"), required=True),
        Column("from", "phone", _FROM, required=True),
        Column("to", "phone", _TO, required=True),
        Column("start", "moment", _START, required=True),
        Column("seconds", "count", _SECONDS + durations, required=True),
        Column("disposition"),
        *OPTIONAL,
    ]
