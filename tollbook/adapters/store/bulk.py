"""Many rows in, and many rows out."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

from sqlalchemy import Connection, Select, Table

from tollbook.adapters.store.transactions import driver, is_sqlite

_WORTH_A_COPY = 8
_PAGE = 1000


def insert(connection: Connection, table: Table, rows: Sequence[tuple[Any, ...]]) -> None:
    """Straight to the driver: binding each row through Core would double an import's time."""
    if not rows:
        return
    name = connection.dialect.identifier_preparer.format_table(table)
    if is_sqlite(connection) or len(rows) < _WORTH_A_COPY:
        marks = ", ".join(["?" if is_sqlite(connection) else "%s"] * len(table.columns))
        connection.exec_driver_sql(f"INSERT INTO {name} VALUES ({marks})", list(rows))
        return
    with driver(connection).cursor() as cursor, cursor.copy(f"COPY {name} FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)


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
