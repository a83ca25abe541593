"""Connections, transactions and the chain's lock."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, StaticPool, create_engine, exc, inspect, make_url

from tollbook.adapters.store.schema import FORMAT, Schema
from tollbook.domain.errors import Conflict, StoreError

Target = str | os.PathLike[str] | URL | Engine | None

LOCK_WAIT_SECONDS = 10


class Database:
    def __init__(self, target: Target, schema: Schema, *, read_only: bool = False) -> None:
        self.schema = schema
        self.read_only = read_only
        self.owns_engine = not isinstance(target, Engine)
        self.engine = target if isinstance(target, Engine) else _engine(target, read_only)
        self.name = self.engine.url.render_as_string(hide_password=True)
        self._current: ContextVar[tuple[Connection, bool] | None] = ContextVar("book", default=None)
        self._turn: AbstractContextManager[object] = (
            threading.RLock() if isinstance(self.engine.pool, StaticPool) else nullcontext()
        )
        self._prepare()

    @property
    def in_transaction(self) -> bool:
        current = self._current.get()
        return bool(current and current[1])

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        if current := self._current.get():
            yield current[0]
            return
        with self._errors(), self._turn, self.engine.connect() as connection:
            token = self._current.set((connection, False))
            try:
                yield connection
            finally:
                self._current.reset(token)

    @contextmanager
    def writing(self, lock: bool = True) -> Iterator[Connection]:
        if self.read_only:
            raise StoreError(f"{self.name} was opened read-only")
        with self._errors(), self.reading() as connection:
            if self.in_transaction:
                with connection.begin_nested():
                    yield connection
                return
            connection.rollback()
            token = self._current.set((connection, True))
            try:
                with connection.begin():
                    if connection.dialect.name == "sqlite":
                        connection.exec_driver_sql("BEGIN IMMEDIATE")
                    elif lock:
                        book = self.schema.book
                        connection.execute(book.update().values(format=book.c.format))
                    yield connection
            finally:
                self._current.reset(token)

    def close(self) -> None:
        if self.owns_engine:
            self.engine.dispose()

    def _prepare(self) -> None:
        book = self.schema.book
        with self.reading() as connection:
            if not inspect(connection).has_table(book.name, book.schema):
                if self.read_only:
                    raise StoreError(f"{self.name} holds no book")
                with self.writing(lock=False):
                    self.schema.metadata.create_all(connection)
                    if connection.scalar(book.select()) is None:
                        connection.execute(book.insert().values(format=FORMAT))
            if (found := connection.scalar(book.select())) != FORMAT:
                raise StoreError(f"{self.name} has format {found}; this Tollbook reads {FORMAT}")

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except exc.DBAPIError as error:
            kind = Conflict if "locked" in str(error.orig) else StoreError
            raise kind(f"{self.name}: {error.orig}") from None


def _engine(target: str | os.PathLike[str] | URL | None, read_only: bool) -> Engine:
    if target is None:
        return create_engine(
            "sqlite://", poolclass=StaticPool, connect_args={"check_same_thread": False}
        )
    if isinstance(target, URL) or "://" in str(target):
        url = make_url(target if isinstance(target, URL) else str(target))
        if url.get_backend_name() != "sqlite":
            return create_engine(url)
        return _engine(url.database, read_only)
    path = Path(target)
    if read_only and not path.exists():
        raise StoreError(f"there is no book at {path}")

    def connect() -> sqlite3.Connection:
        connection = sqlite3.connect(path, LOCK_WAIT_SECONDS, check_same_thread=False)
        connection.execute("PRAGMA query_only=ON" if read_only else "PRAGMA journal_mode=WAL")
        connection.execute("PRAGMA synchronous=FULL")
        return connection

    return create_engine(URL.create("sqlite", database=str(path)), creator=connect)
