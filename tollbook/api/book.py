"""The book: a thin front that hands out small objects."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from datetime import datetime, tzinfo
from typing import TYPE_CHECKING, Any, Self, Unpack

from attrs import evolve

from tollbook.adapters.store.database import LOCK_WAIT_SECONDS, Database
from tollbook.adapters.store.opening import discard_if_empty, open_database
from tollbook.adapters.store.place import Host, Target
from tollbook.adapters.store.recorder import SqlLog
from tollbook.adapters.store.schema import PREFIX, Schema
from tollbook.api.as_of import AsOf
from tollbook.api.openings import Openings
from tollbook.api.workers import workers_for
from tollbook.application.clock import Clock
from tollbook.application.commands import Command, Options, run_command
from tollbook.application.office import KnownAt, Office
from tollbook.domain import values
from tollbook.domain.dates import DayLike, as_day
from tollbook.domain.errors import Faults, NotFound
from tollbook.domain.event import Event, Voided
from tollbook.domain.voiding import voids

if TYPE_CHECKING:
    from os import PathLike

    from tollbook.adapters.files.table import FileLike
    from tollbook.api.account import AccountHandle
    from tollbook.api.bank import Bank
    from tollbook.api.calls import Calls
    from tollbook.api.cards import Cards
    from tollbook.api.evidence import Evidence
    from tollbook.api.promotions import Promotions
    from tollbook.api.tariffs import Tariffs
    from tollbook.api.toll_carriers import TollCarriers
    from tollbook.application.close_day import Closed
    from tollbook.application.evidence import Extent, Verification
    from tollbook.application.importing import Imported


class Book(Openings):
    """One carrier's log. It is safe to share between threads."""

    def __init__(self, office: Office, database: Database, is_new: bool = False) -> None:
        super().__init__(office)
        self._database = database
        self._is_new = is_new

    @classmethod
    def open(
        cls,
        target: Target = None,
        *,
        time_zone: str | tzinfo | None = None,
        clock: Callable[[], datetime] | None = None,
        by: str = "",
        read_only: bool = False,
        prefix: str = PREFIX,
        schema: str | None = None,
        create: bool = True,
        lock_wait: float = LOCK_WAIT_SECONDS,
    ) -> Self:
        """A path, a URL, or an SQLAlchemy Engine, Connection or Session; nothing: in memory."""
        the_clock, by = Clock(time_zone, clock), values.text(by) or _user()
        database, is_new = open_database(
            target, Schema(prefix, schema), read_only=read_only, create=create, lock_wait=lock_wait
        )
        return cls(Office(SqlLog(database), the_clock, by), database, is_new)

    @classmethod
    def restore(cls, file: "FileLike", target: Target = None, **options: Any) -> Self:
        """Makes a new or empty book from an export, all or nothing. The options are `open`'s."""
        book = cls.open(target, **options)
        try:
            book._evidence.restore(file)
        except BaseException:
            book.abandon()
            raise
        return book

    def abandon(self) -> None:
        """Closes the book; and removes it, if `open` created it and nothing was recorded."""
        if self._is_new:
            discard_if_empty(self._database)
        self.close()

    def close(self) -> None:
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    @contextmanager
    def transaction(self, connection_or_session: "Host | None" = None) -> Iterator[Self]:
        """The commands inside it are recorded together, or not at all.

        Given the host's connection or session, they are recorded when the host commits.
        """
        host = connection_or_session
        with self._database.writing() if host is None else self._database.joined(host):
            yield self

    def account(self, account: str) -> "AccountHandle":
        handle = self._handle(account)
        with self._office.reading() as view:
            if not view.subjects("account", handle.id):
                raise NotFound(f"the book has no account {handle.id}")
        return handle

    def void(self, entry: Event | int, reason: str, **options: Unpack[Options]) -> Voided:
        """Strikes out a mistaken entry, given the event or its position in the log."""
        position = entry.position if isinstance(entry, Event) else entry
        why = values.name(reason, "the reason")

        def decide(command: Command) -> Voided:
            target = command.view.event(values.whole(position, "a position"))
            history = command.view.history(*target.filed)
            if not any(event.position == position for event in history):
                raise NotFound(f"the entry at position {position} is a void, or is voided already")
            return command.record_all(voids(target, why, history))[0]

        arguments = {"position": position, "reason": why}
        return run_command(self._office, "void", arguments, options, Voided, decide)

    def import_file(
        self,
        *files: "FileLike",
        dry_run: bool = False,
        day_first: bool | None = None,
        mapping: "str | PathLike[str] | None" = None,
        encoding: str | None = None,
        by: str = "",
        progress: Callable[[int], None] | None = None,
    ) -> "Imported":
        """Records the facts in one or more activity files, all or nothing."""
        from tollbook.adapters.files.activity import read_activity
        from tollbook.adapters.files.table import ReadOptions
        from tollbook.application.importing import import_facts

        options = ReadOptions(
            day_first=day_first, mapping=mapping, encoding=encoding, progress=progress
        )
        faults, warnings = Faults(), list[str]()
        rows = (read_activity(file, options, faults, warnings) for file in files)
        result = import_facts(self._office, rows, faults, by=values.text(by), dry_run=dry_run)
        return evolve(result, warnings=tuple(warnings))

    def close_day(
        self,
        through: DayLike | None = None,
        *,
        by: str = "",
        executor: Executor | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> "Closed":
        """Posts what time and the facts require, through a day (today, if not given)."""
        from tollbook.application.close_day import close_day

        day = self._office.clock.today() if through is None else as_day(through)
        workers = workers_for(self._office, executor)
        return close_day(self._office, day, by=values.text(by), workers=workers, progress=progress)

    def as_of(self, on: DayLike | None = None, known_at: KnownAt = None) -> AsOf:
        """`known_at` is a day (its end), an instant or a position in the log."""
        return self._as_of(on, known_at)

    def follow(self, after: int = 0, *, wait: bool = False) -> Iterator[Event]:
        """The events past a position, in order. With `wait`, it goes on with those yet to come."""
        from tollbook.application.following import follow

        return follow(self._office, after, wait)

    def seal(self) -> str:
        """A short value that stands for the whole log so far."""
        return str(self._evidence.seal())

    def verify(self, seal: str | None = None) -> "Verification":
        """Checks the chain, the derived tables and, if one is given, an earlier seal."""
        return self._evidence.verify(seal)

    def export(self, file: "FileLike") -> "Extent":
        """Writes the log as JSON Lines; gzipped, if the name ends in .gz."""
        return self._evidence.export(file)

    def rebuild(self) -> "Extent":
        """Makes every derived table again from the log."""
        return self._evidence.rebuild()

    @property
    def _evidence(self) -> "Evidence":
        from tollbook.api.evidence import Evidence

        return Evidence(self._office, self._database)

    @property
    def tariffs(self) -> "Tariffs":
        from tollbook.api.tariffs import Tariffs

        return Tariffs(self._office)

    @property
    def calls(self) -> "Calls":
        from tollbook.api.calls import Calls

        return Calls(self._office)

    @property
    def bank(self) -> "Bank":
        from tollbook.api.bank import Bank

        return Bank(self._office)

    @property
    def cards(self) -> "Cards":
        from tollbook.api.cards import Cards

        return Cards(self._office)

    @property
    def toll_carriers(self) -> "TollCarriers":
        from tollbook.api.toll_carriers import TollCarriers

        return TollCarriers(self._office)

    @property
    def promotions(self) -> "Promotions":
        from tollbook.api.promotions import Promotions

        return Promotions(self._office)


def _user() -> str:
    from getpass import getuser

    try:
        return getuser()
    except (KeyError, OSError):
        return "unknown"
