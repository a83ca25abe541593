"""Connections, transactions and the chain's lock."""

import os
import threading
from asyncio import current_task
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from typing import Any

from attrs import Factory, define
from sqlalchemy import Connection, Executable, StaticPool, exc

from tollbook.adapters.store import transactions
from tollbook.adapters.store.place import Host, Place, connection_of
from tollbook.adapters.store.schema import Schema
from tollbook.domain.core.errors import Conflict, InvalidValue, StoreError

LOCK_WAIT_SECONDS = 10.0


@define
class _Scope:
    """The connection that one thread or task is using, for as long as anything there needs it."""

    source: Host
    joined: bool
    cleanup: ExitStack = Factory(ExitStack)
    users: int = 0
    depth: int = 0
    """How many `writing` blocks are open."""


class Database:
    def __init__(
        self,
        place: Place,
        schema: Schema,
        *,
        read_only: bool = False,
        lock_wait: float = LOCK_WAIT_SECONDS,
    ) -> None:
        self.place = place
        self.engine = place.engine
        self.name = place.name
        self.schema = schema
        self.read_only = read_only
        self.lock_wait = lock_wait
        self._scopes: dict[object, _Scope] = {}
        self._turn = threading.Lock() if isinstance(self.engine.pool, StaticPool) else None
        self._closed = False
        self._failures = exc.SQLAlchemyError, self.engine.dialect.loaded_dbapi.Error

    @property
    def in_transaction(self) -> bool:
        scope = self._scopes.get(_caller())
        return bool(scope.joined or scope.depth) if scope else self.place.host is not None

    @property
    def holds_lock(self) -> bool:
        scope = self._scopes.get(_caller())
        return bool(scope and scope.depth)

    def reading(self) -> AbstractContextManager[object]:
        return self._scope()

    @contextmanager
    def connection(self) -> Iterator[Connection]:
        """For running statements: the driver's errors come out as ours."""
        with self._scope() as scope, self._errors():
            yield connection_of(scope.source)

    def rows(self, statement: Executable, parameters: Mapping[str, object]) -> Sequence[Any]:
        """One query. It is the hot path, so within an open scope it enters no context."""
        if self._closed or (scope := self._scopes.get(_caller())) is None:
            with self._scope():
                return self.rows(statement, parameters)
        try:
            return connection_of(scope.source).execute(statement, parameters).all()
        except self._failures as error:
            raise self._translated(error) from None

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """Everything read inside it is from one moment."""
        inside = self.in_transaction
        with self.connection() as connection:
            if inside:
                with nullcontext() if self.read_only else self.writing():
                    yield connection
                return
            try:
                transactions.begin(connection, writing=False, lock_wait=self.lock_wait)
                yield connection
            finally:
                transactions.roll_back(connection)

    @contextmanager
    def writing(self, *, lock: bool = True) -> Iterator[None]:
        """All or nothing. Without `lock`, it is for making or migrating the tables."""
        if self.read_only:
            raise StoreError(f"{self.name} was opened read-only")
        with self._scope() as scope:
            outermost = not (scope.depth or scope.joined)
            with (self._transaction if outermost else self._savepoint)(scope) as connection:
                if lock and not scope.depth:
                    self._lock(connection, scope.joined)
                scope.depth += 1
                try:
                    yield
                finally:
                    scope.depth -= 1

    @contextmanager
    def joined(self, host: Host) -> Iterator[None]:
        """Takes the chain's lock in the host's transaction, which only the host will end."""
        caller = _caller()
        outer = self._scopes.get(caller)
        if outer and (outer.joined or outer.depth) and outer.source is not host:
            raise InvalidValue("the book is already in another transaction")
        with self._errors():
            self._require_same_database(connection_of(host))
        if not (outer and outer.source is host):
            self._scopes[caller] = _Scope(host, joined=True, users=1)
        try:
            with nullcontext() if self.read_only else self.writing():
                pass
            yield
        finally:
            self._scopes.pop(caller, None)
            if outer and outer.users:
                self._scopes[caller] = outer

    def close(self) -> None:
        self._closed = True
        self.place.release()

    @contextmanager
    def _scope(self) -> Iterator[_Scope]:
        """Users are counted because generators do not leave in the order in which they came."""
        if self._closed:
            raise StoreError(f"{self.name} is closed")
        caller = _caller()
        scope = self._scopes.get(caller) or self._scopes.setdefault(caller, self._new_scope())
        scope.users += 1
        try:
            yield scope
        finally:
            scope.users -= 1
            if not scope.users:
                if self._scopes.get(caller) is scope:
                    del self._scopes[caller]
                scope.cleanup.close()

    def _new_scope(self) -> _Scope:
        if self.place.host is not None:
            return _Scope(self.place.host, joined=True)
        with ExitStack() as cleanup, self._errors():
            if self._turn:
                if not self._turn.acquire(timeout=self.lock_wait):
                    raise Conflict(f"{self.name} is held by another thread")
                cleanup.callback(self._turn.release)
            if (file := self.place.file) and not file.writable:
                cleanup.enter_context(file.watched())
            connection = self.engine.connect()
            cleanup.callback(self._give_back, connection)
            return _Scope(connection, False, cleanup.pop_all())

    def _give_back(self, connection: Connection) -> None:
        with suppress(*self._failures):
            if self._closed and self.place.owned:
                connection.invalidate()
            connection.close()

    @contextmanager
    def _transaction(self, scope: _Scope) -> Iterator[Connection]:
        connection = connection_of(scope.source)
        try:
            with self._errors():
                transactions.begin(connection, writing=True, lock_wait=self.lock_wait)
            yield connection
            with self._errors(committing=True):
                transactions.commit(connection)
        except BaseException:
            transactions.roll_back(connection)
            raise

    @contextmanager
    def _savepoint(self, scope: _Scope) -> Iterator[Connection]:
        name = f"{self.schema.prefix}{scope.depth}"
        with self._errors():
            connection = connection_of(scope.source)
            (transactions.require_alive if scope.depth else transactions.join)(connection)
            connection.exec_driver_sql(f"SAVEPOINT {name}")
        try:
            yield connection
            with self._errors():
                connection.exec_driver_sql(f"RELEASE SAVEPOINT {name}")
        except BaseException:
            transactions.roll_back_to(connection, name)
            raise

    def _lock(self, connection: Connection, joined: bool) -> None:
        """An update, and no mere row lock, so that a transaction with an old snapshot fails."""
        wait = transactions.bounded_wait(connection, self.lock_wait) if joined else nullcontext()
        with self._errors(), wait:
            locked = connection.execute(self.schema.lock).rowcount
        if locked != 1:
            raise StoreError(f"{self.name} has changed its format since it was opened")

    def _require_same_database(self, theirs: Connection) -> None:
        if theirs.engine.pool is self.engine.pool:
            return
        with self.connection() as ours:
            same = ours.dialect.driver == theirs.dialect.driver
            if not same or transactions.identity(ours) != transactions.identity(theirs):
                raise InvalidValue(f"the connection leads to another database than {self.name}")

    @contextmanager
    def _errors(self, committing: bool = False) -> Iterator[None]:
        try:
            yield
        except self._failures as error:
            raise self._translated(error, committing) from None

    def _translated(self, error: Exception, committing: bool = False) -> StoreError:
        cause = getattr(error, "orig", None) or error
        text = self.place.without_secrets(str(cause).strip().partition("\n")[0])
        if transactions.is_conflict(cause):
            return Conflict(f"{self.name} is held by another writer: {text}")
        if getattr(cause, "sqlite_errorname", "") == "SQLITE_NOTADB":
            return StoreError(f"{self.name} is not a book")
        if committing and getattr(error, "connection_invalidated", False):
            text += "; the commit may have gone through, so repeat the command with its key"
        return StoreError(f"{self.name}: {text}")


def _caller() -> object:
    """No context variable: a copy of one would carry a transaction into another thread."""
    try:
        task = current_task()
    except RuntimeError:
        task = None
    return os.getpid(), threading.get_ident(), task
