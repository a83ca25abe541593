"""What every event has."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from enum import IntEnum
from functools import cache
from typing import ClassVar, TypeVar, cast

from attrs import NOTHING, field, fields, frozen

from tollbook.domain.core.dates import Day, Instant
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.personal import Residue, leaving, request_residue
from tollbook.domain.core.values import Name

T = TypeVar("T")

TOPICS: dict[str, type[Event]] = {}
"""Every event class that has been imported, by its stored name. See `catalogue`."""

STAMPS = (
    "position",
    "originator_version",
    "recorded_at",
    "by",
    "source",
    "files",
    "key",
    "request",
)
"""The fields that the book fills in. Two events are equal whatever these hold."""


def derived(default: T, residue: Residue | None = None) -> T:
    """A field that the book works out. No row or command gives it, and equality ignores it.

    With `residue`, it is worked out from something personal.
    """
    private = leaving(residue) if residue else {}
    return field(default=default, eq=False, metadata={"derived": True, **private})


@frozen
class FileDigest:
    """A file that was imported: its name as given, and the SHA-256 of its bytes."""

    name: str
    digest: str


class Phase(IntEnum):
    """The order of events within a business day. Equal phases keep the order of recording."""

    OPENING = 0
    ORDERS = 1
    CHARGES = 2
    BILLS = 3
    FACTS = 4
    OUTCOMES = 5
    FEES = 6
    NOTICES = 7
    STATUS = 8
    DEPOSIT = 9
    BAD_DEBT = 10


@frozen(kw_only=True, slots=False)
class Event:
    """Events have no slots: msgspec fills in a stored event's defaults twice as fast without."""

    topic: ClassVar[str] = ""
    """The stable name under which it is stored."""
    version: ClassVar[int] = 1
    """Raised whenever the stored fields change meaning; the codec then needs an upcaster."""
    row: ClassVar[str] = ""
    """Its `type` in the activity file, if it can be imported."""
    phase: ClassVar[Phase] = Phase.FACTS
    rank: ClassVar[int] = 0
    """Orders the rows of one import that share a day and a phase."""
    answers: ClassVar[type[Event] | None] = None
    """The kind of event that its `of` names, which must not come later."""
    answers_once: ClassVar[bool] = False
    may_be_future: ClassVar[bool] = False
    secrets: ClassVar[tuple[str, ...]] = ()
    """Fields that no listing or message shows."""

    on: Day
    ref: Name = ""
    override: str = field(default="", eq=False, metadata=leaving())
    """Why a command went ahead although the tariff forbade it."""

    position: int = field(default=0, eq=False, repr=False)
    originator_version: int = field(default=0, eq=False, repr=False)
    recorded_at: Instant | None = field(default=None, eq=False, repr=False)
    by: str = field(default="", eq=False, repr=False)
    source: str = field(default="", eq=False, repr=False)
    files: tuple[FileDigest, ...] = field(default=(), eq=False, repr=False)
    """The imported files of which it is the first event."""
    key: str = field(default="", eq=False, repr=False)
    """The idempotency key of the command that recorded it."""
    request: str = field(default="", eq=False, repr=False, metadata=leaving(request_residue))
    """A digest of that command's arguments, to tell a repeat from a reuse of the key."""

    @classmethod
    def __attrs_init_subclass__(cls) -> None:
        if "topic" in vars(cls):
            TOPICS[cls.topic] = cls

    def __getstate__(self) -> dict[str, object]:
        """The log and JSON leave out a field that holds its very default, and not a copy of it."""
        defaults = _defaults(cast(type, type(self)))
        return {
            name: held
            for name, held in vars(self).items()
            if held is not defaults.get(name, NOTHING)
        }

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(_defaults(cast(type, type(self))) | state)

    @classmethod
    def family(cls) -> type[Event]:
        """The kinds among which a `ref` is unique."""
        return cls

    @property
    def filed(self) -> tuple[str, str]:
        """The shelf and the subject of the history that it belongs to."""
        raise NotImplementedError

    @property
    def originator_id(self) -> str:
        """The id of its aggregate."""
        return ":".join(self.filed)

    @property
    def effect(self) -> Decimal:
        """What it adds to the customer's balance."""
        return ZERO

    @property
    def deposit_effect(self) -> Decimal:
        """What it adds to the deposit held."""
        return ZERO

    @property
    def interest_paid(self) -> Decimal:
        """The interest on a deposit that it pays or credits to the customer."""
        return ZERO

    def lookups(self) -> Iterable[tuple[str, str]]:
        """The (kind, value) pairs by which the book can find its history."""
        return ()

    def check(self) -> None:
        """Raises CannotHaveHappened if its own fields contradict each other."""

    @property
    def label(self) -> str:
        """'payment P1'."""
        return f"{self.row or self.topic} {self.ref}".strip()


@cache
def _defaults(kind: type) -> dict[str, object]:
    return {each.name: each.default for each in fields(kind) if each.default is not NOTHING}


@frozen(kw_only=True, slots=False)
class AccountEvent(Event):
    """An event in an account's history."""

    may_precede_opening: ClassVar[bool] = False

    account: Name

    @property
    def filed(self) -> tuple[str, str]:
        """With its account, whichever aggregate it belongs to."""
        return "account", self.account


@frozen(kw_only=True, slots=False)
class Assessment(AccountEvent):
    """What `close-day` posts because the tariff requires it.

    The assessments of one slot add up to what is required there. When a later fact changes that,
    a correction with the same date carries the difference.
    """

    kind: str
    amount: Decimal
    clause: str = field(eq=False)
    text: str = field(eq=False)
    of: str = ""
    correction: bool = False

    @property
    def slot(self) -> tuple[Day, str, str, str]:
        """Its day, topic, kind and cause, which its corrections share."""
        return self.on, self.topic, self.kind, self.of


@frozen(kw_only=True, slots=False)
class TariffEvent(Event):
    """An event that concerns every account under one tariff."""

    tariff: Name

    @property
    def filed(self) -> tuple[str, str]:
        """With its tariff."""
        return "tariff", self.tariff


@frozen(kw_only=True, slots=False)
class Voided(Event):
    """Strikes out a mistaken entry. It carries that entry's date, and undoes its postings."""

    topic = "entry.voided"

    target: int
    kind: str
    """The position and the topic of the entry."""
    reason: str = field(metadata=leaving())
    shelf: str
    subject: str
    stream: str
    amount: Decimal = ZERO
    principal: Decimal = ZERO

    @classmethod
    def striking(cls, entry: Event, reason: str, ref: str = "") -> Voided:
        """The void of a recorded entry. Nothing is recorded; `Book.void` does that."""
        shelf, subject = entry.filed
        return cls(
            on=entry.on,
            ref=ref,
            target=entry.position,
            kind=entry.topic,
            reason=reason,
            shelf=shelf,
            subject=subject,
            stream=entry.originator_id,
            amount=ZERO - entry.effect,
            principal=ZERO - entry.deposit_effect,
        )

    @property
    def filed(self) -> tuple[str, str]:
        """With the entry that it strikes out."""
        return self.shelf, self.subject

    @property
    def originator_id(self) -> str:
        """That of the entry, whose aggregate thus moves on by a version."""
        return self.stream

    @property
    def effect(self) -> Decimal:
        """The opposite of the entry's."""
        return self.amount

    @property
    def deposit_effect(self) -> Decimal:
        """The opposite of the entry's."""
        return self.principal


def stream_id(aggregate: str, account: str, ref: str) -> str:
    """'dispute:A1/D1', for an aggregate of which an account has several."""
    return f"{aggregate}:{account.replace('%', '%25').replace('/', '%2F')}/{ref}"


def stream_parts(stream: str) -> tuple[str, str, str]:
    """The kind of aggregate, the account or customer, and the ref that a stream's id holds."""
    aggregate, _, rest = stream.partition(":")
    if aggregate not in ("dispute", "order"):
        return aggregate, rest, ""
    account, _, ref = rest.partition("/")
    return aggregate, account.replace("%2F", "/").replace("%25", "%"), ref


def stamp(event: Event, **stamps: object) -> None:
    """Fills in STAMPS. They are no part of an event's value, so this may be done in place."""
    vars(event).update(stamps)


def positions(events: Iterable[Event]) -> tuple[int, ...]:
    """Where in the log these events stand. One that is not recorded yet has no position."""
    return tuple(sorted({event.position for event in events if event.position}))
