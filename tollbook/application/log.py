"""What the application needs of a store: eventsourcing's recorder, and a few more reads."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, NamedTuple

from eventsourcing.persistence import ApplicationRecorder, StoredEvent
from msgspec import Struct

from tollbook.domain.account.routine import Omission
from tollbook.domain.carrier.book import CLOCK_AHEAD
from tollbook.domain.core.errors import Conflict

END = 2**62
"""A position past the end of any log."""
PROVISIONAL = END // 2
"""From here on stand the events of a transaction that has yet to join the chain."""

ACCOUNT_SHELVES = ("account", "calls")
"""An event on one of these can change what is required of the account that is its subject."""
SHARED_SHELVES = ("tariff", "reference")
"""An event on one of these can change what is required of any account."""


class Entry(Struct, gc=False):
    """An event as the log's columns hold it, with what the rows derived from it need."""

    originator_id: str
    originator_version: int
    topic: str
    state: str
    version: int = 1
    shelf: str = ""
    subject: str = ""
    day: str = ""
    recorded_at: str = ""
    recorded_on: str = ""
    receivable_cents: int = 0
    deposit_cents: int = 0
    opened: int = 0
    """1 where an account is opened, and -1 where that is voided."""
    lookups: Sequence[tuple[str, str]] = ()
    salt: str = ""
    personal: str | None = None
    """Its personal fields as JSON, if it has any. `state` holds their salted digest."""

    def row(self, position: int) -> "Row":
        return self.subject, position, self.topic, self.version, self.state, self.personal


@dataclass(frozen=True)
class Filed(StoredEvent):
    """An entry, in the form that eventsourcing passes from a mapper to a recorder."""

    entry: Entry = field(repr=False, compare=False)


class AccountsHeld(Conflict):
    """By a transaction that needs the chain, so the writer must let go of that before it waits."""

    def __init__(self, message: str, *, accounts: Collection[str] = ()) -> None:
        super().__init__(message)
        self.accounts = sorted(accounts)


class Head(NamedTuple):
    position: int = 0
    hash: str = ""
    recorded_at: str = ""
    recorded_on: str = ""


Row = tuple[str, int, str, int, str, str | None]
"""Subject, position, topic, version, state, and the personal fields that are beside it."""


class Appointment(NamedTuple):
    """An account's entry in the agenda."""

    next_day: date
    last_day: date
    """A rate or tax from after this day does not concern it."""
    tariff: str
    """Empty if it has several."""


class Log(ApplicationRecorder):
    """The log only grows, so reads that stop at one position (`upto`) agree with each other."""

    @abstractmethod
    def append(self, entries: Sequence[Entry]) -> range:
        """Returns their positions."""

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> list[int]:
        return list(self.append(list(map(_entry_of, stored_events))))

    @abstractmethod
    def reading(self) -> AbstractContextManager[object]:
        """Keeps one connection for the reads inside it."""

    @abstractmethod
    def writing(self, after: Collection[str] = ()) -> AbstractContextManager[object]:
        """All or nothing, holding the chain's lock throughout. It nests. Raises Conflict.

        It first waits for whoever holds the accounts in `after`.
        """

    @property
    @abstractmethod
    def defers(self) -> bool:
        """Whether the caller's commands wait for a host's commit."""

    @abstractmethod
    def provisionally(self, run_again: Callable[[], object]) -> AbstractContextManager[object]:
        """For trying one such command. At the commit, `run_again` records it."""

    @abstractmethod
    def pause(self, seconds: float) -> None:
        """Sleeps, without blocking an event loop."""

    def clock_steps(self, upto: int = END) -> list[tuple[int, int]]:
        """For each time that the clock was ahead: the first such event, and its correction."""
        firsts = self.values(CLOCK_AHEAD, "", 2**31 - 1, upto)
        found = self.look_up(CLOCK_AHEAD, firsts, upto)
        return sorted(((int(since), at) for since, _, at in found), key=lambda step: step[1])

    def reach(self) -> int:
        """The last position that the caller can see."""
        return self.head().position

    @property
    @abstractmethod
    def in_transaction(self) -> bool:
        """Whether the caller is inside a transaction that only its owner can try again."""

    @abstractmethod
    def head(self) -> Head: ...

    @abstractmethod
    def hash_at(self, position: int) -> str | None: ...

    @abstractmethod
    def last_position(self, column: Literal["recorded_at", "recorded_on"], value: str) -> int:
        """Of the last event whose column is at most this value; 0 if there is none."""

    @abstractmethod
    def rows(
        self, shelf: str, subjects: Sequence[str], upto: int, unread: Omission | int = 0
    ) -> Iterable[Row]:
        """By subject, then position. It may leave out these events, or all through a position."""

    @abstractmethod
    def last_hash(self, shelf: str, subject: str, upto: int) -> str | None: ...

    @abstractmethod
    def look_up(self, kind: str, values: Sequence[str], upto: int) -> list[tuple[str, str, int]]:
        """The value, subject and position of each event that listed one of these lookups."""

    @abstractmethod
    def values(self, kind: str, after: str, limit: int, upto: int) -> list[str]:
        """A page of the distinct values of a kind of lookup, in order of code point."""

    @abstractmethod
    def erase(self, positions: Sequence[int]) -> list[int]:
        """Removes the personal fields of these events, and returns those that had any."""

    @abstractmethod
    def versions(self, streams: Sequence[str]) -> dict[str, int]: ...

    @abstractmethod
    def balances(self, day: date, upto: int) -> list[tuple[str, int]]:
        """Each account open by that day, with its balance in cents, from the postings."""

    @abstractmethod
    def changed_since(self, position: int, accounts: Sequence[str]) -> Collection[str]:
        """Those of these accounts that a later event may concern."""

    @abstractmethod
    def accounts_due(self, through: date, after: str, limit: int) -> list[str]:
        """A page of the accounts for which the agenda does not rule out work by that day."""

    @abstractmethod
    def set_agenda(self, entries: Mapping[str, Appointment]) -> None:
        """An account's entry is dropped as soon as an event may concern it."""

    @abstractmethod
    def checkpoints(self, accounts: Sequence[str]) -> dict[str, str]:
        """The text of each that this code took."""

    @abstractmethod
    def set_checkpoints(self, texts: Mapping[str, str]) -> None:
        """Each replaces the account's last."""


def _entry_of(stored: StoredEvent) -> Entry:
    if isinstance(stored, Filed):
        return stored.entry
    stream, state = str(stored.originator_id), stored.state.decode()
    return Entry(stream, stored.originator_version, stored.topic, state)
