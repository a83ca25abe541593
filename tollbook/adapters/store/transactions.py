"""Beginning, locking and ending a transaction, whatever mode the driver was left in."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from sqlalchemy import Connection, exc

from tollbook.domain.core.errors import StoreError

_CONFLICT_STATES = ("40001", "40P01", "55P03")
"""PostgreSQL: a serialization failure, a deadlock, and a lock that was not granted in time."""
_CONFLICT_CODES = (5, 6)
"""SQLite: busy and locked."""


def is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def driver(connection: Connection) -> Any:
    return connection.connection.driver_connection


def is_conflict(error: BaseException) -> bool:
    return (
        isinstance(error, exc.TimeoutError)
        or getattr(error, "sqlstate", None) in _CONFLICT_STATES
        or getattr(error, "sqlite_errorcode", 0) & 0xFF in _CONFLICT_CODES
    )


def begin(connection: Connection, *, writing: bool, lock_wait: float) -> None:
    """A writer must see all that was committed before it got the lock; a reader, one moment."""
    connection.rollback()
    connection.begin()
    if is_sqlite(connection):
        if not driver(connection).in_transaction:
            connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
        return
    verb = "BEGIN" if _autocommits(connection) else "SET TRANSACTION"
    level = "READ COMMITTED" if writing else "REPEATABLE READ READ ONLY"
    connection.exec_driver_sql(f"{verb} ISOLATION LEVEL {level}; {_wait_at_most(lock_wait)}")


def join(connection: Connection) -> None:
    """Makes sure that the host's transaction has really begun: pysqlite puts that off."""
    if not connection.in_transaction():
        connection.begin()
    raw = driver(connection)
    if is_sqlite(connection) and raw.in_transaction:
        return
    if _autocommits(connection) or (is_sqlite(connection) and raw.isolation_level is None):
        raise StoreError(
            "the connection is in autocommit mode, so it has no transaction to join; "
            "open the book on its Engine instead"
        )
    if is_sqlite(connection):
        connection.exec_driver_sql("BEGIN IMMEDIATE")


def require_alive(connection: Connection) -> None:
    """After some errors the database gives a transaction up, and would not say so at COMMIT."""
    raw = driver(connection)
    if is_sqlite(connection):
        alive = raw.in_transaction
    else:
        alive = raw.info.transaction_status.name != "INERROR"
    if not alive:
        raise StoreError("an earlier error ended the transaction; nothing of it was recorded")


def commit(connection: Connection) -> None:
    require_alive(connection)
    if _autocommits(connection):
        connection.exec_driver_sql("COMMIT")
    connection.commit()


def roll_back(connection: Connection) -> None:
    """It never raises, so that the error that caused it is the one reported."""
    with suppress(exc.SQLAlchemyError):
        if _autocommits(connection):
            connection.exec_driver_sql("ROLLBACK")
    with suppress(exc.SQLAlchemyError):
        connection.rollback()


def roll_back_to(connection: Connection, savepoint: str) -> None:
    with suppress(exc.SQLAlchemyError):
        connection.exec_driver_sql(f"ROLLBACK TO SAVEPOINT {savepoint}")
        connection.exec_driver_sql(f"RELEASE SAVEPOINT {savepoint}")


@contextmanager
def bounded_wait(connection: Connection, lock_wait: float) -> Iterator[None]:
    """Inside a host's transaction, and a savepoint: the host's own limit comes back afterwards."""
    if is_sqlite(connection):
        yield
        return
    before = connection.exec_driver_sql("SHOW lock_timeout").scalar()
    connection.exec_driver_sql(_wait_at_most(lock_wait))
    yield
    connection.exec_driver_sql("SELECT set_config('lock_timeout', %s, true)", (before,))


def identity(connection: Connection) -> object:
    """Equal for two connections to one database, by whatever address they reached it."""
    if is_sqlite(connection):
        file = connection.exec_driver_sql("PRAGMA database_list").all()[0].file
        return file or driver(connection)
    query = "SELECT current_database(), pg_postmaster_start_time()"
    return tuple(connection.exec_driver_sql(query).one())


def _autocommits(connection: Connection) -> bool:
    return getattr(driver(connection), "autocommit", None) is True


def _wait_at_most(seconds: float) -> str:
    return f"SET LOCAL lock_timeout = {max(1, round(seconds * 1000))}"
