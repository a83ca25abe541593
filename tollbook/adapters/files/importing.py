"""The files of one import: activity files, or a carrier's own tables under their mapping."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from tollbook.adapters.files.activity import Activity, activity_columns
from tollbook.adapters.files.mapped.parsing import describes_a_set, set_rules
from tollbook.adapters.files.mapped.recognising import parts_of, recognised
from tollbook.adapters.files.mapped.rows import rows_of
from tollbook.adapters.files.mapped.rules import SetRules, TableRule, folded
from tollbook.adapters.files.source import FileLike, Source, open_source
from tollbook.adapters.files.tables.columns import Column
from tollbook.adapters.files.tables.forms import grids_of
from tollbook.adapters.files.tables.grid import Grid
from tollbook.adapters.files.tables.header import find_layout
from tollbook.adapters.files.tables.mapping import Mapping, load_document, mapping_in
from tollbook.adapters.files.tables.table import ReadOptions, Table
from tollbook.application.imports.activity import Reading
from tollbook.application.imports.extracts import Extract
from tollbook.domain.core.errors import BadInput, Fault, Faults


@contextmanager
def read_for_import(files: Sequence[FileLike], options: ReadOptions) -> Iterator[Reading]:
    """A faulty row is noted in the reading, and a file that cannot be read at all is refused."""
    faults = Faults()
    with Activity(faults, len(files)) as activity:
        reading = Reading(activity.shelves, faults=faults)
        _read(files, options, reading, activity)
        yield reading


def _read(
    files: Sequence[FileLike], options: ReadOptions, reading: Reading, activity: Activity
) -> None:
    columns, mapping = activity_columns(), Mapping()
    if options.mapping is not None:
        document = load_document(options.mapping)
        if describes_a_set(document):
            _read_set(files, set_rules(document), options, reading, activity)
            reading.provenance.throughout.append(document.file)
            return
        mapping = mapping_in(document, [column.name for column in columns])
    for file in files:
        with open_source(file) as source:
            table = _table(source, grids_of(source, options.encoding), columns, mapping, options)
            activity.read(table)
            reading.warnings += table.warnings
            table.note_in(reading.provenance)


def _read_set(
    files: Sequence[FileLike],
    rules: SetRules,
    options: ReadOptions,
    reading: Reading,
    activity: Activity,
) -> None:
    """All are open at once, since one's dates may show the order of another's."""
    with ExitStack() as stack:
        sources = [stack.enter_context(open_source(file)) for file in files]
        tables = _tables(sources, rules, options)
        for table, rule in tables:
            table.read_beside([other for other, its_rule in tables if rule and its_rule])
            if rule is None:
                activity.read(table)
            else:
                rows = list(rows_of(table, rule, reading.faults))
                if not (rows or reading.faults.total):
                    table.warn("it has no rows")
                reading.extracts.append(Extract(rule.name, table.name, rules.shared(rule), rows))
        reading.stated = rules.rows
        reading.warnings += (warning for source in sources for warning in source.warnings)
        reading.provenance.throughout += (source.digest() for source in sources)


def _tables(
    sources: Sequence[Source], rules: SetRules, options: ReadOptions
) -> list[tuple[Table, TableRule | None]]:
    tables, refusals = [], list[Fault]()
    for source in sources:
        for name, part, grids in parts_of(source, options.encoding):
            if part is not source and folded(name) in map(folded, rules.skipped):
                continue
            try:
                rule = recognised(name, part, grids, rules.tables)
                columns = rule.columns() if rule else activity_columns()
                mapping = Mapping({column.name: column.name for column in columns} if rule else {})
                tables.append((_table(part, grids, columns, mapping, options), rule))
            except BadInput as refusal:
                refusals += refusal.faults
    if refusals:
        raise BadInput.of(*refusals)
    return tables


def _table(
    source: Source,
    grids: Sequence[Grid],
    columns: Sequence[Column],
    mapping: Mapping,
    options: ReadOptions,
) -> Table:
    return Table(source, find_layout(source, grids, columns, mapping), columns, mapping, options)
