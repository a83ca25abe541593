"""The book: a thin front that hands out small objects."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from datetime import datetime, tzinfo
from os import PathLike
from typing import TYPE_CHECKING, Any, Self, Unpack, cast

from attrs import evolve

from tollbook import application
from tollbook.adapters.store.database import LOCK_WAIT_SECONDS, Database
from tollbook.adapters.store.deferring import DeferringLog
from tollbook.adapters.store.erasing import scrub
from tollbook.adapters.store.opening import discard_if_empty, open_database
from tollbook.adapters.store.place import Host, Target
from tollbook.adapters.store.schema import PREFIX, Schema
from tollbook.api import commands
from tollbook.api.openings import Openings
from tollbook.api.questions.as_of import AsOf
from tollbook.api.workers import workers_for
from tollbook.application.clock import Clock
from tollbook.application.following import as_stored, follow
from tollbook.application.office import KnownAt, Office
from tollbook.application.options import Options
from tollbook.domain.carrier.locks import PeriodLocked
from tollbook.domain.core import values
from tollbook.domain.core.dates import DayLike, as_day
from tollbook.domain.core.errors import InvalidValue, NotFound
from tollbook.domain.core.event import Event, Voided

if TYPE_CHECKING:
    from eventsourcing.application import Application
    from eventsourcing.system import Follower

    from tollbook.adapters.files.source import FileLike
    from tollbook.api.evidence import Evidence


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
        """Opens a book, in memory if there is no `target`.

        `target` is the path of an SQLite file of the book's own, the URL of an SQLite or PostgreSQL
        database that it may share, or the host's SQLAlchemy Engine, Connection or Session (pysqlite
        or psycopg 3). An Engine's `schema_translate_map` is followed, so each tenant's engine has a
        book of its own. A Connection or Session keeps the book inside the host's current
        transaction, with any tables that it creates.

        - `time_zone` and `clock` decide today. The default is the zone that the book has recorded,
          else the process's.
        - `by` is who is recording. The default is the login name.
        - `read_only` refuses commands and creates nothing. With `create=False`, a missing book is
          refused.
        - `prefix` starts each table's name. `schema` is a PostgreSQL schema, made if it is missing.
        - `lock_wait` is the seconds that one try waits for the chain's lock. A host's SQLite engine
          keeps its own `timeout`.

        A folder, a file that is no book, the path of another program's database and a book from a
        newer Tollbook are refused, and left as they were. No message shows a URL's password or
        query.
        """
        the_clock, by = Clock(time_zone, clock), values.text(by) or _user()
        database, is_new = open_database(
            target, Schema(prefix, schema), read_only=read_only, create=create, lock_wait=lock_wait
        )
        return cls(Office(DeferringLog(database), the_clock, by), database, is_new)

    @classmethod
    def restore(cls, file: "FileLike", target: Target = None, **options: Any) -> Self:
        """Makes a book from an export, with the same seal and answers. The options are `open`'s.

        `target` must be new or empty. Every link and the header's seal are checked, so an export
        that was altered or cut short is refused, and nothing is recorded.
        """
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
        """Gives back its connections. A book in memory is then gone; a host's engine stays open."""
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    @contextmanager
    def transaction(
        self, connection_or_session: "Host | None" = None, *, at_commit: bool = False
    ) -> Iterator[Self]:
        """The commands inside it are recorded together, or not at all.

        Given the host's connection or session, they are recorded when the host commits. The book
        that it then yields stays in that transaction from any thread, while the block lasts. A
        connection in autocommit mode is refused, as is one that leads to another database or
        schema. On SQLite, a savepoint that is a transaction's first statement would commit as it is
        released; once the book has joined it, it lasts until the host commits or rolls back.

        With `at_commit`, on PostgreSQL, it holds only the accounts that its commands read, and
        takes the chain's lock as the host commits. On SQLite it changes nothing.

        - Each command is tried at once, and later commands and questions see it. Its event has
          `position` 0 until the commit, and cannot be voided before.
        - At the commit each command runs again. If something that is not held has changed its
          outcome, such as a rate, the commit raises Conflict and everything is rolled back.
        - Another writer of a held account waits, or gets Conflict if it already holds the chain.
        - An import, a close or a `transaction` inside it takes the chain's lock there and then.
        - It needs READ COMMITTED, and a commit through SQLAlchemy. A COMMIT that is sent as SQL, or
          through the driver, records none of its commands.
        """
        if connection_or_session is None:
            if at_commit:
                raise InvalidValue("at_commit needs the host's SQLAlchemy connection or session")
            with self._database.writing():
                yield self
            return
        with self._database.joined(connection_or_session, at_commit=at_commit) as database:
            log = cast(DeferringLog, self._office.recorder).over(database)
            yield type(self)(self._office.over(log), database)

    @contextmanager
    def dry_run(self) -> Iterator[Self]:
        """The commands inside it are checked, and questions see them. None is kept."""
        with self._office.trial():
            yield self

    def account(self, account: str) -> "commands.AccountHandle":
        """The commands on one account. Raises NotFound if it was never opened."""
        handle = self._handle(account)
        with self._office.reading() as view:
            if not view.subjects("account", handle.id):
                raise NotFound(f"the book has no account {handle.id}")
        return handle

    def record(self, row: str, account: str | None = None, /, **columns: Any) -> Event:
        """One fact, by its `type` and columns in the activity file, judged as its command is.

        It takes `on=`, `by=`, `key=` and `override=` too. A row such as `rate` has no account.

        Write `date` or `on`, and `class` or `service_class`. A count is an `int`, and a yes or no
        is a `bool`. A repeat with the same `ref` records nothing. With no `ref` and no `key`, it is
        a second fact.
        """
        options = {name: columns.pop(name) for name in Options.__annotations__ if name in columns}
        if account is not None and "account" in columns:
            raise InvalidValue("give the account once: after the row's type, or as a column")
        fields = columns if account is None else {"account": account, **columns}
        return application.record_row(self._office, row, fields, cast(Options, options))

    def void(self, entry: Event | int, reason: str, **options: Unpack[Options]) -> Voided:
        """Strikes out a mistaken entry, given the event or its position in the log."""
        position = entry.position if isinstance(entry, Event) else entry
        return application.void(self._office, position, values.name(reason, "the reason"), options)

    def import_file(
        self,
        *files: "FileLike",
        dry_run: bool = False,
        day_first: bool | None = None,
        mapping: "str | PathLike[str] | None" = None,
        encoding: str | None = None,
        by: str = "",
        progress: Callable[[int], None] | None = None,
    ) -> "application.Imported":
        """Records the facts in activity files, or a carrier's own by `mapping`, all or nothing."""
        from tollbook.adapters.files.importing import read_for_import
        from tollbook.adapters.files.tables.table import ReadOptions

        options = ReadOptions(
            day_first=day_first, mapping=mapping, encoding=encoding, progress=progress
        )
        recorder = values.text(by)
        with read_for_import(files, options) as reading:
            return application.import_facts(self._office, reading, by=recorder, dry_run=dry_run)

    def close_day(
        self,
        through: DayLike | None = None,
        *,
        by: str = "",
        dry_run: bool = False,
        executor: Executor | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> "application.Closed":
        """Posts what time and the facts require, through a day (today, if not given).

        A dry run gives the same report. It records nothing, takes no lock and needs only read
        access. An account that lacks a required figure is named in `troubles`. A first close of
        more than three bills for an account says so in `notes`, and one of more than 300 bills
        posts nothing for that account.

        `executor` is any of `concurrent.futures`, such as a Dask client's
        `get_executor(pure=False)`. A book in memory, or inside a transaction, is worked through in
        this process, since no worker could see it.
        """
        day = self._office.today() if through is None else as_day(through)
        workers = workers_for(self._office, executor)
        return application.close_day(
            self._office,
            day,
            by=values.text(by),
            dry_run=dry_run,
            workers=workers,
            progress=progress,
        )

    def lock_period(self, through: DayLike, **options: Unpack[Options]) -> PeriodLocked:
        """Makes the journal through a day final. Close the period first.

        What is recorded later for a locked day is journaled on the day of its recording, and never
        before the day after the lock. Balances and other answers still go by the business day. A
        day in the future or before an earlier lock is refused, the same lock again records nothing,
        and a lock cannot be voided.
        """
        return application.lock_period(self._office, as_day(through), options)

    def as_of(self, on: DayLike | None = None, known_at: KnownAt = None) -> AsOf:
        """The questions about the end of a day (today, if not given), as known at a moment.

        `known_at` is a day (its end), an instant or a position in the log. The default is now.
        """
        return self._as_of(on, known_at)

    def follow(self, after: int = 0, *, wait: bool = False) -> Iterator[Event]:
        """The events past a position, in order. It ends when it has caught up.

        With `wait` it goes on, and looks for more twenty times a second.
        """
        return follow(self._office, after, wait)

    def seal(self) -> str:
        """The last position and 40 digits of its hash. It checks nothing, so `verify` first."""
        return str(self._evidence.seal())

    def verify(self, seal: str | None = None) -> "application.Verification":
        """Checks the chain, the personal data, the derived tables and an earlier seal, if given.

        Damage is reported in `problems`, not raised. It stops at the first break in the chain.
        """
        return self._evidence.verify(seal)

    def export(
        self, file: "FileLike", *, without_personal_data: bool = False
    ) -> "application.Extent":
        """Writes the log as JSON Lines; gzipped, if the name ends in .gz.

        The file appears whole or not at all, and replaces nothing but an earlier export. A broken
        chain is not exported, nor is personal data that fails to verify.

        With `without_personal_data`, it leaves out all customers' names, addresses and free text.
        It still restores, gives the same figures and verifies against the same seal, with a
        warning. An audit of that copy cannot compare addresses, so it leaves the same-premises test
        of assistance unchecked.
        """
        return self._evidence.export(file, personal=not without_personal_data)

    def erase(self, customer: str, *, by: str = "", dry_run: bool = False) -> "application.Erased":
        """Removes a former customer's names, addresses and free text, for good. No figure changes.

        It covers every account that the customer has held or asked to take over, voided entries
        included, and the bank's items that went to those accounts or name them. After a transfer it
        covers only the customer's own tenure. The next holder then loses a service address that
        this customer gave, and the reasons on any bill that quotes one of this customer's.

        It takes no override, and raises Forbidden, with every reason, while:

        - an account of the customer's, or a sub-account of one, is not disconnected;
        - the customer is liable for a balance or has a credit balance, or a close has something to
          post;
        - a deposit or a guarantee is held, or a payout is still to be sent;
        - a dispute, a transfer to the customer or a held bank item is open;
        - the tariff keeps the records of a deposit, or of a verified change of toll carrier.

        Traces that it could not clear from the database are named in `warnings`. Erasing again
        records nothing, and tries the clearing again.
        """
        done = application.erase(
            self._office, values.name(customer), by=values.text(by), dry_run=dry_run
        )
        traces = () if dry_run else scrub(self._database)
        return evolve(done, warnings=(*done.warnings, *traces))

    def backup(self, file: "str | PathLike[str]") -> "application.Extent":
        """Copies the book as of one moment into a new SQLite file, and checks the chain on the way.

        It works from either database, and may run beside writers.
        """
        return self._evidence.backup(file)

    def rebuild(self) -> "application.Extent":
        """Makes every derived table again from the log."""
        return self._evidence.rebuild()

    @property
    def _evidence(self) -> "Evidence":
        from tollbook.api.evidence import Evidence

        return Evidence(self._office, self._database)

    @property
    def clock(self) -> "commands.BookClock":
        """Its time zone, and the remedy for a clock that was wrong."""
        return commands.BookClock(self._office)

    @property
    def tariffs(self) -> "commands.Tariffs":
        """Commands that adopt a tariff and supply its rates, taxes and notices."""
        return commands.Tariffs(self._office)

    @property
    def calls(self) -> "commands.Calls":
        """Imports of call records and rate centers."""
        return commands.Calls(self._office)

    @property
    def bank(self) -> "commands.Bank":
        """Imports of lockbox and NACHA files, and commands on the items that they leave held."""
        return commands.Bank(self._office)

    @property
    def cards(self) -> "commands.Cards":
        """Commands on prepaid cards, which belong to no account."""
        return commands.Cards(self._office)

    @property
    def toll_carriers(self) -> "commands.TollCarriers":
        """Commands for the toll carriers that join or leave presubscription."""
        return commands.TollCarriers(self._office)

    @property
    def promotions(self) -> "commands.Promotions":
        """Commands that announce and end promotions, and enroll accounts in them."""
        return commands.Promotions(self._office)

    def lead(self, follower: "Follower[Any]", name: str = Office.name) -> None:
        """After this, `follower.pull_and_process(name)` gives it the book's events, typed.

        The name is that of `application`. A follower of several books needs another for each.
        """
        if follower.mappers.get(name, self._office.mapper) is not self._office.mapper:
            raise InvalidValue(f"the follower has a leader named {name!r}; give this one a name")
        follower.follow(name, self._office.notification_log)
        follower.mappers[name] = self._office.mapper
        follower.topics = as_stored(follower.topics)

    @property
    def application(self) -> "Application[str]":
        """The book as an eventsourcing application, as for an `ApplicationSubscription`."""
        return self._office


def _user() -> str:
    from getpass import getuser

    try:
        return getuser()
    except (KeyError, OSError):
        return "unknown"
