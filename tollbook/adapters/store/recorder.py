"""The log on SQLAlchemy Core."""

import copy
import json
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, Self
from uuid import UUID

from eventsourcing.persistence import IntegrityError, Notification, StoredEvent, Subscription
from sqlalchemy import Connection, Executable, Select, Table, exc, select

from tollbook.adapters.store.bulk import insert, note_growth
from tollbook.adapters.store.chain import GENESIS, link
from tollbook.adapters.store.database import Database
from tollbook.adapters.store.derived import Numbered, derive, rules_digest
from tollbook.adapters.store.erasing import delete_personal
from tollbook.adapters.store.holds import held_by_others
from tollbook.adapters.store.naming import qualified
from tollbook.adapters.store.statements import Statements
from tollbook.adapters.store.transactions import is_sqlite
from tollbook.adapters.store.waiting import pause
from tollbook.application.binding import BOUND
from tollbook.application.following import Follower
from tollbook.application.log import (
    ACCOUNT_SHELVES,
    END,
    SHARED_SHELVES,
    AccountsHeld,
    Appointment,
    Entry,
    Head,
    Log,
    Row,
)
from tollbook.application.view import batches
from tollbook.domain.account.routine import Omission

_MOST_PARAMETERS = 5000


@dataclass(frozen=True, eq=False)
class Logged(Notification):
    """Even a stream's events carry their positions, by which a void names its target."""

    version: int = 1
    personal: str | None = field(default=None, repr=False)

    @classmethod
    def of(cls, position: int, e: Entry) -> "Logged":
        stored = e.originator_id, e.originator_version, e.topic, e.state.encode()
        return cls(*stored, position, e.version, e.personal)

    def __eq__(self, other: object) -> bool:
        """Equal to the plain StoredEvent or Notification that it extends."""
        return isinstance(other, StoredEvent) and vars(other).items() <= vars(self).items()

    def __hash__(self) -> int:
        return hash((self.originator_id, self.originator_version, self.topic, self.state))


class SqlLog(Log):
    def __init__(self, database: Database) -> None:
        self.database = database
        self.schema = database.schema
        self._sql = Statements(database.schema, database.engine.dialect.name)

    def over(self, database: Database) -> Self:
        """Through another handle on its database, with the statements that it has built."""
        twin = copy.copy(self)
        twin.database = database
        return twin

    def reading(self) -> AbstractContextManager[object]:
        return self.database.reading()

    def writing(self, after: Collection[str] = ()) -> AbstractContextManager[object]:
        return self.database.writing(after=after)

    def pause(self, seconds: float) -> None:
        pause(self.database.engine, seconds)

    @property
    def in_transaction(self) -> bool:
        return self.database.in_transaction

    def _all(self, statement: Executable, **parameters: object) -> Sequence[Any]:
        return self.database.rows(statement, parameters)

    def _each(self, statement: Executable, many: Iterable[str], **parameters: object) -> list[Any]:
        return [
            row
            for batch in batches(many, _MOST_PARAMETERS)
            for row in self._all(statement, many=batch, **parameters)
        ]

    def append(self, entries: Sequence[Entry]) -> range:
        lock = nullcontext() if self.database.holds_lock else self.writing()
        with lock, self.database.connection() as connection:
            self._require_unheld(connection, entries)
            head = self.head()
            numbered = list(enumerate(entries, head.position + 1))
            try:
                insert(connection, self.schema.events, _linked(head.hash or GENESIS, numbered))
            except (exc.IntegrityError, connection.dialect.loaded_dbapi.IntegrityError):
                raise IntegrityError("a stream already has an event of that version") from None
            beside = [(n, e.salt, e.personal) for n, e in numbered if e.personal]
            insert(connection, self.schema.personal, beside)
            derive(connection, self.schema, numbered)
            self._revise_agenda(connection, entries)
            last = head.position + len(entries)
            note_growth(connection, (self.schema.events, self.schema.lookups), head.position, last)
        return range(head.position + 1, last + 1)

    def _require_unheld(self, connection: Connection, entries: Sequence[Entry]) -> None:
        if is_sqlite(connection):
            return
        if subjects := {each.subject for each in entries if each.shelf not in SHARED_SHELVES}:
            book = qualified(connection, self.schema.book)
            if held := held_by_others(connection, book, subjects):
                text = f"{min(held)} in {self.database.name} is held by another writer"
                raise AccountsHeld(text, accounts=held)

    def _whole(self, read: Callable[[], Sequence[Any]]) -> Sequence[Any]:
        """A book that is read in format 1 may be migrated meanwhile, and get personal fields."""
        has_them, found = self._sql.is_migrated, read()
        if has_them or not any(state.startswith(BOUND) for *_, state, _ in found):
            return found
        self.schema.is_migrated = True
        self._sql = Statements(self.schema, self.database.engine.dialect.name)
        return read()

    def _logged(self, statement: Select[Any]) -> list[Logged]:
        def read() -> Sequence[Any]:
            c = self.schema.events.c
            columns = c.stream, c.stream_version, c.topic, c.position, c.version, c.state
            return self._all(statement.with_only_columns(*columns, self._sql.personal))

        return [
            Logged(stream, number, topic, state.encode(), position, version, personal)
            for stream, number, topic, position, version, state, personal in self._whole(read)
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
        return Follower(self, gt, topics, wait=True)

    def head(self) -> Head:
        found = self._all(self._sql.head)
        return Head(*found[0]) if found else Head()

    def hash_at(self, position: int) -> str | None:
        found = self._all(self._sql.next_row, position=position)
        return Head(*found[0]).hash if found else None

    def last_position(self, column: Literal["recorded_at", "recorded_on"], value: str) -> int:
        """Both columns rise with the position, so a binary search needs no index.

        An event that was recorded while the clock was ahead has the time of its correction.
        """

        def at(position: int) -> str:
            for since, corrected in steps:
                position = corrected if since <= position < corrected else position
            return str(getattr(Head(*self._all(self._sql.next_row, position=position)[0]), column))

        with self.reading():
            head = self.head()
            if str(getattr(head, column)) <= value:
                return head.position
            steps = self.clock_steps(head.position)
            return bisect_right(range(1, head.position + 1), value, key=at)

    def rows(
        self, shelf: str, subjects: Sequence[str], upto: int, unread: Omission | int = 0
    ) -> Iterable[Row]:
        given: dict[str, object] = {"shelf": shelf, "upto": upto}
        kinds = None
        if isinstance(unread, Omission):
            given |= {"position": unread.through, "since": unread.before.isoformat()}
            kinds = unread.kinds
        elif unread:
            given["position"] = unread

        def read() -> Sequence[Any]:
            statement = self._sql.histories(len(subjects) == 1, "position" in given, kinds)
            if len(subjects) == 1:
                return self._all(statement, subject=subjects[0], **given)
            return self._each(statement, sorted(set(subjects)), **given)

        return self._whole(read)

    def erase(self, positions: Sequence[int]) -> list[int]:
        with self.database.connection() as connection:
            return delete_personal(connection, self.schema, positions)

    def last_hash(self, shelf: str, subject: str, upto: int) -> str | None:
        found = self._all(self._sql.last_hash, shelf=shelf, subject=subject, upto=upto)
        return found[0][0] if found else None

    def look_up(self, kind: str, values: Sequence[str], upto: int) -> list[tuple[str, str, int]]:
        return list(map(tuple, self._each(self._sql.look_up, values, kind=kind, upto=upto)))

    def values(self, kind: str, after: str, limit: int, upto: int) -> list[str]:
        found = self._all(self._sql.values, kind=kind, after=after, limit=limit, upto=upto)
        return [row[0] for row in found]

    def versions(self, streams: Sequence[str]) -> dict[str, int]:
        found = self._all(self._sql.versions, listed=json.dumps(list(streams)))
        return {stream: version for stream, version in found if version is not None}

    def balances(self, day: date, upto: int) -> list[tuple[str, int]]:
        last = day if self.database.engine.dialect.name == "postgresql" else day.isoformat()
        rows = self._all(self._sql.balances, day=last, upto=upto)
        return [(account, int(cents)) for account, cents in rows]

    def changed_since(self, position: int, accounts: Sequence[str]) -> Collection[str]:
        if self._all(self._sql.shared_since, position=position):
            return set(accounts)
        return {row[0] for row in self._each(self._sql.changed_since, accounts, position=position)}

    def accounts_due(self, through: date, after: str, limit: int) -> list[str]:
        page = {"kind": "account", "after": after, "limit": limit, "upto": END}
        due = self._sql.accounts_due
        found = self._all(due, through=through.isoformat(), rules=rules_digest(), **page)
        return [row[0] for row in found]

    def set_agenda(self, entries: Mapping[str, Appointment]) -> None:
        rows = [
            (account, next_day.isoformat(), rules_digest(), last_day.isoformat(), tariff)
            for account, (next_day, last_day, tariff) in entries.items()
        ]
        self._replace(self._sql.off_agenda, self.schema.agenda, rows)

    def checkpoints(self, accounts: Sequence[str]) -> dict[str, str]:
        if not self.schema.is_migrated:
            return {}
        return dict(self._each(self._sql.checkpoints, accounts, rules=rules_digest()))

    def set_checkpoints(self, texts: Mapping[str, str]) -> None:
        rows = [(account, rules_digest(), text) for account, text in texts.items()]
        self._replace(self._sql.drop_checkpoints, self.schema.checkpoints, rows)

    def _replace(self, drop: Executable, table: Table, rows: Sequence[tuple[str, ...]]) -> None:
        with self.database.connection() as connection:
            _drop(connection, drop, (row[0] for row in rows))
            insert(connection, table, rows)

    def _revise_agenda(self, connection: Connection, entries: Sequence[Entry]) -> None:
        """Takes off it each account that these may concern."""
        touched = {e.subject for e in entries if e.shelf in ACCOUNT_SHELVES}
        _drop(connection, self._sql.off_agenda, touched)
        changed: dict[str, date] = {}
        for each in [e for e in entries if e.shelf in SHARED_SHELVES]:
            if each.shelf != "tariff":
                connection.execute(self.schema.agenda.delete())
                return
            from tollbook.domain.carrier.reach import first_day_reached  # heavy: seldom needed

            since = first_day_reached(each.topic, date.fromisoformat(each.day))
            changed[each.subject] = min(since, changed.get(each.subject, since))
        for tariff, since in changed.items():
            connection.execute(self._sql.tariff_off_agenda, {"id": tariff, "since": f"{since}"})


def _linked(previous: str, entries: Numbered) -> Iterator[tuple[object, ...]]:
    """The log's rows, one at a time, so that a server stores some while others are hashed."""
    for position, e in entries:
        columns = (
            position, e.originator_id, e.originator_version, e.topic, e.version,
            e.shelf, e.subject, e.day, e.recorded_at, e.recorded_on, e.state,
        )  # fmt: skip
        previous = link(previous, columns)
        yield columns + (previous,)  # noqa: RUF005


def _drop(connection: Connection, statement: Executable, accounts: Iterable[str]) -> None:
    for batch in batches(accounts, _MOST_PARAMETERS):
        connection.execute(statement, {"many": batch})
