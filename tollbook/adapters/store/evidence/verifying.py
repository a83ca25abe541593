"""Checking a book: its chain, a seal, and the derived tables against a replay."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from typing import Any

from attrs import evolve
from sqlalchemy import ColumnElement, Connection, Date, DateTime, Table, func, inspect, select

from tollbook.adapters.store.bulk import streamed, tolerating_bad_text
from tollbook.adapters.store.chain import GENESIS, Seal
from tollbook.adapters.store.database import Database
from tollbook.adapters.store.derived import Numbered, lookups, postings
from tollbook.adapters.store.evidence.beside import Bindings, strays, withheld_through
from tollbook.adapters.store.evidence.replay import Broken, replayed, stored_links
from tollbook.adapters.store.naming import beside, exists, schema_of
from tollbook.adapters.store.schema import Schema
from tollbook.adapters.store.transactions import is_sqlite
from tollbook.application.codec import Codec
from tollbook.application.evidence import Problem, Verification
from tollbook.application.log import END, Entry

_REMEDY = "`tollbook rebuild` makes it again from the log"


class _Comparison:
    """A derived table, read in order of position beside the replay."""

    def __init__(
        self, table: Table, rows: Iterator[Any], derive: Callable[[Numbered], list[Any]]
    ) -> None:
        self._table, self._rows, self._derive = table, rows, derive
        self._at = table.columns.keys().index("position")
        self._next = next(rows, None)
        self.problem: Problem | None = None

    def expect(self, position: int, entry: Entry) -> None:
        if self.problem:
            return
        found = []
        while self._next is not None and not _after(self._next[self._at], position):
            found.append(tuple(self._next))
            self._next = next(self._rows, None)
        expected = self._derive([(position, entry)])
        if len(found) != len(expected) or set(found) != set(expected):
            self._differs(position, f"does not agree with event {position}")

    def expect_no_more(self, last: int) -> None:
        if self._next is not None and not self.problem:
            self._differs(last + 1, "has rows of events that the log lacks (was its end cut off?)")

    def _differs(self, position: int, text: str) -> None:
        self.problem = Problem("derived", position, f"{self._table.name} {text}; {_REMEDY}")


def _after(value: object, position: int) -> bool:
    return isinstance(value, int) and value > position


def verify(database: Database, codec: Codec, seal: Seal | None) -> Verification:
    schema = database.schema
    with database.snapshot() as connection:
        if not has_its_shape(connection, schema.events):
            text = f"{schema.events.name} is missing, or its columns were changed"
            return _result(0, None, [Problem("unreadable", None, text)])
        return _replay(connection, schema, codec, seal)


def _replay(
    connection: Connection, schema: Schema, codec: Codec, seal: Seal | None
) -> Verification:
    last, last_hash, sealed_hash = 0, GENESIS, GENESIS
    problems, comparisons = list(_damage(connection, schema)), []
    # In a host's transaction each statement may see more, so all stop at one position.
    end = select(func.coalesce(func.max(schema.events.c.position), 0))
    with tolerating_bad_text(connection):
        upto = found if isinstance(found := connection.scalar(end), int) else END
    withheld, personal = 0, has_its_shape(connection, schema.personal)
    if personal:
        with tolerating_bad_text(connection):
            withheld = withheld_through(connection, schema)
    elif schema.is_migrated:
        text = f"{schema.personal.name} is missing, or its columns were changed"
        problems.append(Problem("personal", None, text))
    bindings = Bindings(withheld)
    with ExitStack() as stack:
        links = stack.enter_context(stored_links(connection, schema, upto, personal=personal))
        for table, derive in ((schema.postings, postings), (schema.lookups, lookups)):
            if has_its_shape(connection, table):
                at = table.c.position
                statement = select(*_as_derived(connection, table)).order_by(at)
                statement = statement.where(
                    (at <= upto) | at.is_(None) | (at > end.scalar_subquery())
                )
                rows = stack.enter_context(streamed(connection, statement))
                comparisons.append(_Comparison(table, rows, derive))
            else:
                problems.append(_misshapen(table))
        try:
            for row, entry in replayed(links, codec):
                last, last_hash = row.position, row.hash
                if seal and seal.position == last:
                    sealed_hash = last_hash
                bindings.see(row)
                for comparison in comparisons:
                    comparison.expect(last, entry)
        except Broken as broken:
            return _result(last, None, [broken.problem, *problems])
    for comparison in comparisons:
        comparison.expect_no_more(last)
    problems += (each.problem for each in comparisons if each.problem)
    if schema.is_migrated and not has_its_shape(connection, schema.checkpoints):
        problems.append(_misshapen(schema.checkpoints))
    problems += filter(
        None, [bindings.problem(), *(strays(connection, schema) if personal else ())]
    )
    found = _result(last, last_hash, [*_against_seal(seal, last, sealed_hash), *problems])
    text = f"this copy was made without the personal data of events 1 to {withheld}"
    return evolve(found, warnings=(text,)) if withheld else found


def _misshapen(table: Table) -> Problem:
    text = f"{table.name} is missing, or its columns were changed; {_REMEDY}"
    return Problem("derived", None, text)


def _against_seal(seal: Seal | None, last: int, sealed_hash: str) -> Iterator[Problem]:
    if seal and seal.position > last:
        text = f"the log ends at event {last}, but it was sealed at event {seal.position}"
        yield Problem("shortened", last + 1, text)
    elif seal and seal != Seal.of(seal.position, sealed_hash):
        text = f"the log up to event {seal.position} is not the one that was sealed"
        yield Problem("rewritten", seal.position, text)


def _damage(connection: Connection, schema: Schema) -> Iterator[Problem]:
    """Answers are read through the indexes, and in a file those can be edited too."""
    if is_sqlite(connection):
        check = beside(connection, schema.events, "integrity_check")
        found = connection.exec_driver_sql(f"PRAGMA {check}({schema.events.name})")
        if (first := found.scalars().all()[0]) != "ok":
            yield Problem("unreadable", None, f"the file is damaged: {first}")


def has_its_shape(connection: Connection, table: Table) -> bool:
    if not exists(connection, table):
        return False
    found = inspect(connection).get_columns(table.name, schema_of(connection, table))
    if [column["name"] for column in found] != table.columns.keys():
        return False
    dialect = connection.dialect
    types = [column.type.compile(dialect) for column in table.columns]
    return is_sqlite(connection) or types == [c["type"].compile(dialect) for c in found]


def _as_derived(connection: Connection, table: Table) -> Iterator[ColumnElement[Any]]:
    """PostgreSQL's days and instants as the log spells them."""
    for column in table.columns:
        kind = column.type.dialect_impl(connection.dialect)
        if isinstance(kind, DateTime):
            yield _spelled(func.timezone("UTC", column), 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')
        elif isinstance(kind, Date):
            yield _spelled(column, "YYYY-MM-DD")
        else:
            yield column


def _spelled(moment: ColumnElement[Any], pattern: str) -> ColumnElement[Any]:
    """The era is written out, or 2024 BC would pass for 2024."""
    return func.replace(func.to_char(moment, f"{pattern} AD"), " AD", "")


def _result(events: int, last_hash: str | None, problems: Sequence[Problem]) -> Verification:
    seal = None if problems or last_hash is None else str(Seal.of(events, last_hash))
    return Verification(intact=not problems, events=events, seal=seal, problems=tuple(problems))
