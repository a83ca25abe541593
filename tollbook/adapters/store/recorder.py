"""The log on SQLAlchemy Core."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal
from uuid import UUID

from eventsourcing.persistence import IntegrityError, Notification, StoredEvent, Subscription
from sqlalchemy import Connection, Executable, Select, Table, exc, func, select

from tollbook.adapters.store.chain import GENESIS, link
from tollbook.adapters.store.database import Database
from tollbook.application.log import ACCOUNT_SHELVES, SHARED_SHELVES, Entry, Head, Log, Row
from tollbook.application.view import batches

_MOST_PARAMETERS = 5000


@dataclass(frozen=True)
class Logged(Notification):
    version: int = 1


class SqlLog(Log):
    def __init__(self, database: Database) -> None:
        self.database = database
        self.schema = database.schema

    def reading(self) -> AbstractContextManager[object]:
        return self.database.reading()

    def writing(self) -> AbstractContextManager[object]:
        return self.database.writing()

    @property
    def in_transaction(self) -> bool:
        return self.database.in_transaction

    def _all(self, statement: Executable) -> Sequence[Any]:
        with self.database.reading() as connection:
            return connection.execute(statement).all()

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> list[int]:
        entries = [e if isinstance(e, Entry) else Entry(**vars(e)) for e in stored_events]
        scope = self.database.reading() if self.in_transaction else self.database.writing()
        with scope as connection:
            head = self.head()
            previous, rows = head.hash or GENESIS, []
            for position, e in enumerate(entries, head.position + 1):
                columns = (
                    position, str(e.originator_id), e.originator_version, e.topic, e.version,
                    e.shelf, e.subject, e.day, e.recorded_at, e.recorded_on, e.state.decode(),
                )  # fmt: skip
                previous = link(previous, columns)
                rows.append((*columns, previous))
            try:
                _insert(connection, self.schema.events, rows)
            except exc.IntegrityError as error:
                raise IntegrityError(str(error.orig)) from None
            self._derive(connection, list(enumerate(entries, head.position + 1)))
        return [row[0] for row in rows]

    def _derive(self, connection: Connection, entries: list[tuple[int, Entry]]) -> None:
        postings = [
            (
                e.subject,
                e.day,
                position,
                e.recorded_at,
                e.topic,
                e.receivable_cents,
                e.deposit_cents,
                e.opened,
            )
            for position, e in entries
            if e.receivable_cents or e.deposit_cents or e.opened
        ]
        lookups = [
            (kind, value, position, e.subject)
            for position, e in entries
            if e.lookups
            for kind, value in dict.fromkeys(e.lookups)
        ]
        _insert(connection, self.schema.postings, postings)
        _insert(connection, self.schema.lookups, lookups)
        agenda = self.schema.agenda
        if any(e.shelf in SHARED_SHELVES for _, e in entries):
            connection.execute(agenda.delete())
        elif touched := {e.subject for _, e in entries if e.shelf in ACCOUNT_SHELVES}:
            connection.execute(agenda.delete().where(agenda.c.account.in_(touched)))

    def _logged(self, statement: Select[Any]) -> list[Logged]:
        return [
            Logged(r.stream, r.stream_version, r.topic, r.state.encode(), r.position, r.version)
            for r in self._all(statement)
        ]

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> list[Logged]:
        events = self.schema.events
        version = events.c.stream_version
        statement = select(events).where(events.c.stream == str(originator_id))
        if gt is not None:
            statement = statement.where(version > gt)
        if lte is not None:
            statement = statement.where(version <= lte)
        return self._logged(statement.order_by(version.desc() if desc else version).limit(limit))

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> list[Logged]:
        events = self.schema.events
        statement = select(events).order_by(events.c.position).limit(limit)
        if start is not None:
            statement = statement.where(events.c.position >= start + (not inclusive_of_start))
        if stop is not None:
            statement = statement.where(events.c.position <= stop)
        if topics:
            statement = statement.where(events.c.topic.in_(topics))
        return self._logged(statement)

    def max_notification_id(self) -> int | None:
        return self.head().position or None

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> Subscription[Any]:
        raise NotImplementedError

    def head(self) -> Head:
        c = self.schema.events.c
        statement = select(c.position, c.hash, c.recorded_at, c.recorded_on)
        found = self._all(statement.order_by(c.position.desc()).limit(1))
        return Head(*found[0]) if found else Head()

    def last_position(self, column: Literal["recorded_at", "recorded_on"], value: str) -> int:
        """Both columns rise with the position, so a binary search needs no index."""
        c = self.schema.events.c

        def at(position: int) -> str:
            statement = select(c[column]).where(c.position >= position)
            return str(self._all(statement.order_by(c.position).limit(1))[0][0])

        with self.reading():
            return bisect_right(range(1, self.head().position + 1), value, key=at)

    def rows(self, shelf: str, subjects: Sequence[str], upto: int) -> Iterable[Row]:
        c = self.schema.events.c
        return self._all(
            select(c.subject, c.position, c.topic, c.version, c.state)
            .where(c.shelf == shelf, c.subject.in_(subjects), c.position <= upto)
            .order_by(c.subject, c.position)
        )

    def last_hash(self, shelf: str, subject: str, upto: int) -> str | None:
        c = self.schema.events.c
        statement = select(c.hash).where(c.shelf == shelf, c.subject == subject, c.position <= upto)
        found = self._all(statement.order_by(c.position.desc()).limit(1))
        return found[0][0] if found else None

    def look_up(self, kind: str, values: Sequence[str], upto: int) -> list[tuple[str, str, int]]:
        c = self.schema.lookups.c
        statement = select(c.value, c.subject, c.position).where(c.kind == kind, c.position <= upto)
        return [
            (value, subject, position)
            for batch in batches(values, _MOST_PARAMETERS)
            for value, subject, position in self._all(statement.where(c.value.in_(batch)))
        ]

    def values(self, kind: str, after: str, limit: int, upto: int) -> list[str]:
        c = self.schema.lookups.c
        statement = select(c.value).where(c.kind == kind, c.value > after, c.position <= upto)
        return [row[0] for row in self._all(statement.distinct().order_by(c.value).limit(limit))]

    def versions(self, streams: Sequence[str]) -> dict[str, int]:
        c = self.schema.events.c
        statement = select(c.stream, func.max(c.stream_version)).where(c.stream.in_(streams))
        return dict(self._all(statement.group_by(c.stream)))

    def balances(self, day: date, upto: int) -> list[tuple[str, int]]:
        c = self.schema.postings.c
        last = day if self.database.engine.dialect.name == "postgresql" else day.isoformat()
        balance = func.sum(c.receivable_cents)
        rows = self._all(
            select(c.account, balance)
            .where(c.day <= last, c.position <= upto)
            .group_by(c.account)
            .having((func.sum(c.opened) > 0) | (balance != 0))
            .order_by(c.account)
        )
        return [(account, int(cents)) for account, cents in rows]

    def changed_since(self, position: int, accounts: Sequence[str]) -> Collection[str]:
        c = self.schema.events.c
        later = select(c.subject).where(c.position > position)
        if self._all(later.where(c.shelf.in_(SHARED_SHELVES)).limit(1)):
            return set(accounts)
        statement = later.where(c.shelf.in_(ACCOUNT_SHELVES), c.subject.in_(accounts))
        return {row[0] for row in self._all(statement.distinct())}

    def accounts_due(self, through: date, after: str, limit: int) -> list[str]:
        c, agenda = self.schema.lookups.c, self.schema.agenda.c
        idle = select(1).where(agenda.account == c.value, agenda.next_day > through.isoformat())
        statement = select(c.value).where(c.kind == "account", c.value > after, ~idle.exists())
        return [row[0] for row in self._all(statement.distinct().order_by(c.value).limit(limit))]

    def set_agenda(self, next_days: Mapping[str, date]) -> None:
        agenda = self.schema.agenda
        with self.database.reading() as connection:
            connection.execute(agenda.delete().where(agenda.c.account.in_(list(next_days))))
            _insert(connection, agenda, [(k, day.isoformat()) for k, day in next_days.items()])


def _insert(connection: Connection, table: Table, rows: Sequence[tuple[Any, ...]]) -> None:
    """Straight to the driver: binding each row through Core would double an import's time."""
    if rows:
        mark = "?" if connection.dialect.paramstyle == "qmark" else "%s"
        name = connection.dialect.identifier_preparer.format_table(table)
        marks = ", ".join([mark] * len(table.columns))
        connection.exec_driver_sql(f"INSERT INTO {name} VALUES ({marks})", list(rows))
