"""Connections, transactions and the chain's lock."""

import copy
import threading
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from typing import Any, Self

from sqlalchemy import Connection, Executable, StaticPool, exc

from tollbook.adapters.store import holds, pending, scopes, sharing, transactions
from tollbook.adapters.store.bulk import fetched
from tollbook.adapters.store.naming import qualified, schema_of
from tollbook.adapters.store.place import Host, Place, connection_of, own_session
from tollbook.adapters.store.schema import Schema
from tollbook.adapters.store.scopes import Scope
from tollbook.adapters.store.waiting import Turn
from tollbook.domain.core.errors import Conflict, InvalidValue, StoreError

LOCK_WAIT_SECONDS = 10.0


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
        self.engine = engine = place.engine
        self.name = name = place.name
        self.schema = schema
        self.read_only = read_only
        self.lock_wait = lock_wait
        self.home: str | None = None
        """The schema that its tables were found in, after any translation."""
        self._pinned: Scope | None = None
        self._writers = Turn(engine, lock_wait, f"{name} is held by another writer")
        self._only_connection = Turn(engine, lock_wait, f"{name} is held by another thread")
        self._is_shared = not place.owned and sharing.has_one_connection(engine)
        self._closed = threading.Event()
        self._failures = exc.SQLAlchemyError, engine.dialect.loaded_dbapi.Error

    @property
    def scope(self) -> Scope | None:
        found, pinned = scopes.current(self.place), self._pinned
        is_a_transaction = found and found.is_a_transaction
        return pinned if pinned and pinned.is_open and not is_a_transaction else found

    @property
    def in_transaction(self) -> bool:
        if (scope := self.scope) and scope.is_a_transaction:
            return True
        return self.place.host is not None or bool((f := self.place.framework) and f.is_atomic())

    @property
    def holds_lock(self) -> bool:
        return bool((scope := self.scope) and scope.depth)

    def reading(self) -> AbstractContextManager[object]:
        return self._scope()

    @contextmanager
    def connection(self) -> Iterator[Connection]:
        """For running statements: the driver's errors come out as ours."""
        with self._scope() as scope, self._errors():
            yield connection_of(scope.source)

    def rows(self, statement: Executable, parameters: Mapping[str, object]) -> Sequence[Any]:
        """One query. It is the hot path, so within an open scope it enters no context."""
        if self._closed.is_set() or (scope := self.scope) is None:
            with self.connection() as connection:
                return fetched(connection, statement, parameters)
        try:
            return fetched(connection_of(scope.source), statement, parameters)
        except self._failures as error:
            raise self._translated(error) from None

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """What is read inside it is from one moment, unless it is in someone else's transaction."""
        framework = self.place.framework
        with framework.atomic() if framework else nullcontext(), self.connection() as connection:
            if self.in_transaction or (self._is_shared and sharing.host_is_at_work(connection)):
                yield connection
                return
            try:
                transactions.begin(connection, writing=False, lock_wait=self.lock_wait)
                yield connection
            finally:
                transactions.roll_back(connection)

    @contextmanager
    def writing(self, *, lock: bool = True, after: Collection[str] = ()) -> Iterator[None]:
        """All or nothing. Without `lock`, it is for the tables, or for a provisional command.

        It first waits for whoever holds the accounts in `after`. A process's other writers wait
        their turn with no connection, so that they leave the pool to readers.
        """
        if self.read_only:
            raise StoreError(f"{self.name} was opened read-only")
        with ExitStack() as stack:
            if not (after or self.scope or self.in_transaction):
                stack.enter_context(self._writers.taken())
            if framework := self.place.framework:
                stack.enter_context(framework.atomic())
            scope = stack.enter_context(self._scope())
            begin = self._savepoint if scope.is_a_transaction else self._transaction
            connection, locks = stack.enter_context(begin(scope)), lock and not scope.depth
            if locks:
                self._lock(connection, scope.joined, after)
            scope.depth += 1
            try:
                if locks and scope.joined and (waiting := pending.find(connection, self.schema)):
                    with self._errors():
                        waiting.record(connection)
                yield
            finally:
                scope.depth -= 1

    @contextmanager
    def joined(self, host: Host, *, at_commit: bool = False) -> Iterator[Self]:
        """Inside the host's transaction, which only the host will end.

        It yields the same database, whose work goes there from any thread while the block lasts.
        """
        outer, host = self.scope, own_session(host)
        if outer and outer.is_a_transaction and own_session(outer.source) is not host:
            raise InvalidValue("the book is already in another transaction")
        with self._errors():
            theirs = connection_of(host)
            at_commit = at_commit and not transactions.is_sqlite(theirs)
            if not (self.read_only or at_commit or transactions.is_sqlite(theirs)):
                transactions.queue(theirs, self.schema.book, self.lock_wait)
            self._require_same_book(theirs)
            if at_commit:
                transactions.require_read_committed(theirs)
        scope = Scope(self.place, host, joined=True, at_commit=at_commit, users=1).enter()
        try:
            with nullcontext() if self.read_only else self.writing(lock=not at_commit):
                pass
            pinned = copy.copy(self)
            pinned._pinned = scope
            yield pinned
        finally:
            scope.leave()

    @contextmanager
    def committing(self, connection: Connection) -> Iterator[None]:
        """For what waited for a host's commit. The book may have been closed since."""
        if self.holds_lock:
            yield
            return
        scope = Scope(self.place, connection, joined=True, at_commit=True, users=1).enter()
        try:
            with self.writing():
                yield
        finally:
            scope.leave()

    def close(self) -> None:
        self._closed.set()
        self.place.release()

    @contextmanager
    def _scope(self) -> Iterator[Scope]:
        scope = self.scope
        if self._closed.is_set() and not (scope and scope.at_commit):
            raise StoreError(f"{self.name} is closed")
        scope = scope or self._new_scope().enter()
        scope.users += 1
        try:
            yield scope
        finally:
            scope.users -= 1
            if not scope.users:
                scope.leave()

    def _new_scope(self) -> Scope:
        place = self.place
        if place.host is not None:
            return Scope(place, place.host, joined=True)
        with ExitStack() as cleanup, self._errors():
            if isinstance(self.engine.pool, StaticPool):
                cleanup.enter_context(self._only_connection.taken())
            if place.file and not place.file.writable:
                cleanup.enter_context(place.file.watched())
            connection = self.engine.connect()
            cleanup.callback(self._give_back, connection)
            if self._is_shared:
                cleanup.enter_context(sharing.borrowed(connection))
            return Scope(place, connection, bool(place.framework), cleanup=cleanup.pop_all())

    def _give_back(self, connection: Connection) -> None:
        with suppress(*self._failures):
            if self._closed.is_set() and self.place.owned:
                connection.invalidate()
            connection.close()

    @contextmanager
    def _transaction(self, scope: Scope) -> Iterator[Connection]:
        connection = connection_of(scope.source)
        if self._is_shared and sharing.host_is_at_work(connection):
            raise StoreError(
                f"{self.name} has one connection, and the host has a transaction open on it; "
                "end that, or join it by book.transaction(session)"
            )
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
    def _savepoint(self, scope: Scope) -> Iterator[Connection]:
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

    def _lock(self, connection: Connection, joined: bool, after: Collection[str]) -> None:
        """An update, and no mere row lock, so that a transaction with an old snapshot fails."""
        wait = transactions.bounded_wait(connection, self.lock_wait) if joined else nullcontext()
        with self._errors(), wait:
            holds.wait_for(connection, qualified(connection, self.schema.book), after)
            locked = connection.execute(self.schema.lock).rowcount
        if locked != 1:
            raise StoreError(f"{self.name} has changed its format since it was opened")

    def _require_same_book(self, theirs: Connection) -> None:
        if theirs.engine.pool is not self.engine.pool:
            with self.connection() as ours:
                same = ours.dialect.name == theirs.dialect.name
                if not same or transactions.identity(ours) != transactions.identity(theirs):
                    raise InvalidValue(f"the connection leads to another database than {self.name}")
        if (found := schema_of(theirs, self.schema.book)) != self.home:
            raise InvalidValue(
                f"the connection's schema_translate_map leads to schema {found}, and the book is "
                f"in {self.home or 'the default one'}; open a book on each schema's engine"
            )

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
