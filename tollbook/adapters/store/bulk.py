"""Many rows in, and many rows out."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any

from sqlalchemy import Column, Connection, Date, DateTime, Dialect, Executable, Select, Table

from tollbook.adapters.store.naming import qualified
from tollbook.adapters.store.transactions import driver, is_sqlite

_WORTH_A_COPY = 8
_A_STATEMENT = 64
"""SQLite takes so many rows at once quicker than one by one. The oldest allow 999 values."""
_PAGE = 1000
_AT_ONCE: Any = {"stream_results": False, "yield_per": None}
"""Whatever the host's engine says, or Core would keep the first row for itself."""
_WORTH_STATISTICS = 2000


def insert(connection: Connection, table: Table, rows: Iterable[tuple[Any, ...]]) -> None:
    """Straight to the driver: binding each row through Core would double an import's time."""
    rest = iter(rows)
    if not (first := list(islice(rest, _WORTH_A_COPY))):
        return
    name, dialect = qualified(connection, table), connection.dialect
    if is_sqlite(connection) or dialect.is_async or len(first) < _WORTH_A_COPY:
        marks = ", ".join(_mark(dialect, n, column) for n, column in enumerate(table.columns, 1))
        single = [*first, *rest]
        if is_sqlite(connection):
            single = _insert_joined(connection, name, marks, single)
        if single:
            connection.exec_driver_sql(f"INSERT INTO {name} VALUES ({marks})", single)
        return
    with driver(connection).cursor() as cursor, cursor.copy(f"COPY {name} FROM STDIN") as copy:
        for row in chain(first, rest):
            copy.write_row(row)


def _insert_joined(
    connection: Connection, name: str, marks: str, rows: list[tuple[Any, ...]]
) -> list[tuple[Any, ...]]:
    """Returns the rows left over. A failure is rolled back whole, so OR FAIL spares a journal."""
    if whole := len(rows) - len(rows) % _A_STATEMENT:
        cells = [chain.from_iterable(rows[:whole])] * (_A_STATEMENT * len(rows[0]))
        values = ", ".join([f"({marks})"] * _A_STATEMENT)
        joined = list(zip(*cells, strict=True))
        connection.exec_driver_sql(f"INSERT OR FAIL INTO {name} VALUES {values}", joined)
    return rows[whole:]


def note_growth(connection: Connection, tables: Sequence[Table], before: int, now: int) -> None:
    """Each time that many rows at once double the log, PostgreSQL samples the tables' keys.

    Its own sampling cannot see an open transaction's rows, and without any it would read the
    whole log for each batch of a first import.
    """
    has_doubled = now.bit_length() > before.bit_length() and now >= _WORTH_STATISTICS
    if has_doubled and now - before >= _WORTH_A_COPY and not is_sqlite(connection):
        for table in tables:
            keys = {c.name for index in table.indexes for c in index.columns}
            keys.update(table.primary_key.columns.keys())
            name, columns = qualified(connection, table), ", ".join(sorted(keys))
            connection.exec_driver_sql(f"ANALYZE (SKIP_LOCKED) {name} ({columns})")


def _mark(dialect: Dialect, number: int, column: Column[Any]) -> str:
    if dialect.driver != "asyncpg":
        return "?" if dialect.name == "sqlite" else "%s"
    kind = column.type.dialect_impl(dialect)
    is_given_as_text = isinstance(kind, Date | DateTime)
    return f"${number}::text::{kind.compile(dialect)}" if is_given_as_text else f"${number}"


def fetched(connection: Connection, query: Executable, given: Mapping[str, object]) -> list[Any]:
    """The driver's own rows, read by index: Core's would add a fifth to a replay's time."""
    result = connection.execute(query, given, execution_options=_AT_ONCE)
    try:
        return list(result.cursor.fetchall())
    finally:
        result.close()


@contextmanager
def streamed(connection: Connection, statement: Select[Any]) -> Iterator[Iterator[Any]]:
    """The rows, a page in memory at a time. It needs a transaction."""
    with connection.execute(statement, execution_options={"yield_per": _PAGE}) as result:
        yield chain.from_iterable(result.partitions(_PAGE))


@contextmanager
def tolerating_bad_text(connection: Connection) -> Iterator[None]:
    """SQLite stores any bytes as text, and the driver would raise instead of showing the row."""
    if not is_sqlite(connection):
        yield
        return
    raw = driver(connection)
    before, raw.text_factory = raw.text_factory, lambda data: data.decode(errors="surrogateescape")
    try:
        yield
    finally:
        raw.text_factory = before
