"""The log as a transaction sees it that will join the chain only at its commit.

Its commands are tried against the log and their own earlier entries, which stand at provisional
positions. At the commit each is run again under the chain's lock, and only that run is recorded.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from operator import itemgetter
from typing import Any
from uuid import UUID

from tollbook.adapters.store import holds, pending
from tollbook.adapters.store.naming import qualified
from tollbook.adapters.store.pending import Pending
from tollbook.adapters.store.recorder import Logged, SqlLog
from tollbook.adapters.store.transactions import bounded_wait
from tollbook.application.log import END, PROVISIONAL, SHARED_SHELVES, Entry, Row
from tollbook.domain.account.routine import Omission


class DeferringLog(SqlLog):
    @property
    def defers(self) -> bool:
        scope = self.database.scope
        if not (scope and scope.at_commit and not scope.depth):
            return False
        return (waiting := self._pending()) is None or waiting.done is None

    @contextmanager
    def provisionally(self, run_again: Callable[[], object]) -> Iterator[None]:
        database = self.database
        with database.writing(lock=False), database.connection() as connection:
            waiting = pending.find(connection, self.schema)
            waiting = waiting or pending.begin(connection, self.schema)
            waiting.trying = entries = list[Entry]()
            try:
                with bounded_wait(connection, database.lock_wait):
                    yield
            finally:
                waiting.trying = None
            waiting.add(connection, pending.Command(entries, run_again, database.committing))

    def reach(self) -> int:
        return max((position for position, _ in self._entries()), default=0) or super().reach()

    def append(self, entries: Sequence[Entry]) -> range:
        if (waiting := self._pending()) is None or waiting.trying is None:
            return super().append(entries)
        first = PROVISIONAL + len(waiting.entries())
        waiting.trying += entries
        return range(first, first + len(entries))

    def rows(
        self, shelf: str, subjects: Sequence[str], upto: int, unread: Omission | int = 0
    ) -> Iterable[Row]:
        if (waiting := self._pending()) is None:
            return super().rows(shelf, subjects, upto, unread)
        self._hold(waiting, () if shelf in SHARED_SHELVES else subjects)
        found = _numbered(waiting, upto)
        ours = (e.row(n) for n, e in found if e.shelf == shelf and e.subject in subjects)
        return sorted([*super().rows(shelf, subjects, upto, unread), *ours], key=itemgetter(0, 1))

    def look_up(self, kind: str, values: Sequence[str], upto: int) -> list[tuple[str, str, int]]:
        if (waiting := self._pending()) is None:
            return super().look_up(kind, values, upto)
        self._hold(waiting, [f"{kind} {value}" for value in values] if kind == "command" else ())
        return super().look_up(kind, values, upto) + [
            (value, entry.subject, position)
            for position, entry in _numbered(waiting, upto)
            for value in values
            if (kind, value) in entry.lookups
        ]

    def last_hash(self, shelf: str, subject: str, upto: int) -> str | None:
        ours = [e for _, e in self._entries(upto) if (e.shelf, e.subject) == (shelf, subject)]
        last = super().last_hash(shelf, subject, upto)
        return f"{last} {hash(tuple(each.state for each in ours))}" if ours else last

    def values(self, kind: str, after: str, limit: int, upto: int) -> list[str]:
        ours = {v for _, e in self._entries(upto) for k, v in e.lookups if k == kind and v > after}
        found = super().values(kind, after, limit, upto)
        return sorted({*found, *ours})[:limit] if ours else found

    def versions(self, streams: Sequence[str]) -> dict[str, int]:
        ours = {e.originator_id: e.originator_version for _, e in self._entries()}
        return super().versions(streams) | ours

    def balances(self, day: date, upto: int) -> list[tuple[str, int]]:
        found, ours = super().balances(day, upto), Counter[str]()
        for _, entry in self._entries(upto):
            if entry.day <= day.isoformat() and (entry.receivable_cents or entry.opened > 0):
                ours[entry.subject] += entry.receivable_cents
        if not ours:
            return found
        ours.update(dict(found))
        return sorted(ours.items())

    def select_events(self, originator_id: UUID | str, **limits: Any) -> list[Logged]:
        ours = [] if any(limits.values()) else self._entries()
        later = (Logged.of(n, e) for n, e in ours if e.originator_id == originator_id)
        return [*super().select_events(originator_id, **limits), *later]

    def select_notifications(
        self, start: int | None, limit: int, *more: Any, **options: Any
    ) -> list[Logged]:
        """A follower, which starts at a real position, never sees a provisional one."""
        if start is None or start < PROVISIONAL:
            return super().select_notifications(start, limit, *more, **options)
        return [Logged.of(n, entry) for n, entry in self._entries() if n >= start][:limit]

    def _pending(self) -> Pending | None:
        scope = self.database.scope
        if not (scope.joined if scope else self.database.place.host is not None):
            return None
        with self.database.connection() as connection:
            waiting = pending.find(connection, self.schema)
            if waiting and waiting.trying is None:
                if self.database.holds_lock:
                    return None
                waiting.refresh(connection)
            return waiting

    def _entries(self, upto: int = END) -> list[tuple[int, Entry]]:
        return _numbered(waiting, upto) if (waiting := self._pending()) else []

    def _hold(self, waiting: Pending, names: Sequence[str]) -> None:
        """A command holds what it reads. A question holds nothing."""
        if names and waiting.trying is not None:
            with self.database.connection() as connection:
                holds.hold(connection, qualified(connection, self.schema.book), names)


def _numbered(waiting: Pending, upto: int) -> list[tuple[int, Entry]]:
    return [each for each in enumerate(waiting.entries(), PROVISIONAL) if each[0] <= upto]
