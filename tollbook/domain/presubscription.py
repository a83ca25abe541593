"""The Presubscription: the toll carrier (PIC) of each line, for each scope."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, Self, TypeVar

from attrs import evolve, field, frozen

from tollbook.domain.account import AccountOpened
from tollbook.domain.aggregate import Aggregate
from tollbook.domain.dates import LAST_DAY, ONE_DAY, Day
from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import AccountEvent, Event
from tollbook.domain.history import History
from tollbook.domain.pin import Pin, PinHash
from tollbook.domain.service import Services
from tollbook.domain.service_order import OrderCompleted, OrderPlaced
from tollbook.domain.values import CarrierCode, Name, Phone

Scope = Literal["interlata", "intralata"]
Method = Literal["direct", "loa", "electronic", "tpv", "none"]
LiftMethod = Literal["pin", "three-way", "written"]


@frozen(kw_only=True, slots=False)
class PicEvent(AccountEvent):
    @property
    def originator_id(self) -> str:
        return f"presubscription:{self.account}"


@frozen(kw_only=True, slots=False)
class ScopedEvent(PicEvent):
    scope: Scope
    line: Phone = ""
    """Empty for every line of the account."""


@frozen(kw_only=True, slots=False)
class FreezeEvent(ScopedEvent):
    secrets = ("pin", "pin_hash")

    pin: Pin = field(default="", eq=False, repr=False)
    """In the clear only on its way in: `completed` takes it out before the event is stored."""


@frozen(kw_only=True, slots=False)
class PicUnfrozen(FreezeEvent):
    """The customer lifted a freeze."""

    topic = "presubscription.unfrozen"
    row = "unfreeze"

    method: LiftMethod | None = None
    pin_matched: bool | None = field(default=None, eq=False)
    """None where no PIN was given, or the freeze has none to compare it with."""

    def completed(self, history: History) -> Self:
        if not self.pin:
            return self
        earlier = [e for e in history if e.on < self.on or (e.on == self.on and e.position)]
        state = Presubscription.of(History(history.subject, earlier))
        answers = [freeze.opens_with(self.pin) for freeze in state.freezes(self.scope, self.line)]
        known = [answer for answer in answers if answer is not None]
        return evolve(self, pin="", pin_matched=all(known) if known else None)


@frozen(kw_only=True, slots=False)
class Choice(ScopedEvent):
    """A carrier chosen for a line. How it was verified is kept; with what data, never."""

    ref: Name
    carrier: CarrierCode
    method: Method
    authorized: Day | None = None


@frozen(kw_only=True, slots=False)
class PicChanged(Choice):
    """A first choice or a change of toll carrier, carried out."""

    topic = "presubscription.pic-changed"
    row = "pic"
    rank = 2

    def lookups(self) -> list[tuple[str, str]]:
        return [("toll-carrier", self.carrier)]


@frozen(kw_only=True, slots=False)
class ChangeDenied(PicEvent):
    """The customer denies having asked for a change, which is switched back that day."""

    topic = "presubscription.change-denied"
    row = "slam"
    rank = 3
    answers = PicChanged
    answers_once = True

    of: Name

    def implies(self, history: History) -> Iterator[Event]:
        yield SwitchedBack(on=self.on, account=self.account, of=self.of)


@frozen(kw_only=True, slots=False)
class SwitchedBack(PicEvent):
    """A change was undone, and the carrier before it serves again."""

    topic = "presubscription.switched-back"
    rank = 3

    of: Name


@frozen(kw_only=True, slots=False)
class SwitchbackRequested(SwitchedBack):
    """A change was undone at the wish of the customer, who does not deny having asked for it."""

    topic = "presubscription.switchback-requested"
    row = "pic-switchback"
    answers = PicChanged
    answers_once = True

    def check(self, history: History) -> None:
        super().check(history)
        if (denied := history.answer_to(ChangeDenied, self.of)) and denied.on < self.on:
            problem = f"pic {self.of} was denied, and switched back, on {denied.on}"
            raise CannotHaveHappened(problem, column="of", value=self.of)


@frozen(kw_only=True, slots=False)
class PicFrozen(FreezeEvent):
    """The customer froze the toll carrier of one scope."""

    topic = "presubscription.frozen"
    row = "freeze"
    rank = 4

    pin_hash: PinHash | None = field(default=None, eq=False, repr=False)

    def completed(self, history: History) -> Self:
        return evolve(self, pin="", pin_hash=PinHash.of(self.pin)) if self.pin else self

    def opens_with(self, pin: str) -> bool | None:
        if self.pin:  # it came in the same file, and is not hashed yet
            return self.pin == pin
        return self.pin_hash.matches(pin) if self.pin_hash else None


S = TypeVar("S", bound=ScopedEvent)


class Placed(NamedTuple):
    """An event, with the number that its line has by now."""

    event: ScopedEvent
    line: str


@frozen(kw_only=True)
class Presubscription(Aggregate):
    standing: tuple[Placed, ...] = ()
    """Oldest first, without the changes that were switched back and the lines that are gone."""
    lines: tuple[str, ...] = ("",)
    """The account's numbers, with "" for any lines whose number the book was not told."""

    @classmethod
    def of(cls, history: History) -> Self:
        openings = history.of(AccountOpened)
        services = Services(openings[0], history) if openings else None
        standing: list[Placed] = []
        for event in history:
            if isinstance(event, ScopedEvent):
                standing.append(Placed(event, event.line))
            elif isinstance(event, SwitchedBack):
                undone = history.find(PicChanged, event.of)
                standing = [each for each in standing if each.event is not undone]
            elif standing and services and isinstance(event, OrderCompleted):
                order = history.find(OrderPlaced, event.of)
                numbers = services.on(event.on - ONE_DAY).numbers
                standing = _after(order, numbers, standing) if order else standing
        return cls(standing=tuple(standing), lines=_lines(services, standing))

    def latest(self, kind: type[S], scope: Scope, line: str) -> S | None:
        for event, number in reversed(self.standing):
            if isinstance(event, kind) and event.scope == scope and number in ("", line):
                return event
        return None

    def choices(self, scope: Scope, line: str) -> list[PicChanged]:
        """The choice that stands on a line or, for "", on each line."""
        found = (self.latest(PicChanged, scope, each) for each in self.covered(line))
        return list(dict.fromkeys(filter(None, found)))

    def freezes(self, scope: Scope, line: str) -> list[PicFrozen]:
        """The freeze in force on a line or, for "", on each line."""
        found = (self.latest(FreezeEvent, scope, each) for each in self.covered(line))
        return list({id(each): each for each in found if isinstance(each, PicFrozen)}.values())

    def covered(self, line: str) -> tuple[str, ...]:
        return (line,) if line else self.lines

    def line_of(self, event: ScopedEvent) -> str:
        return next((line for each, line in self.standing if each is event), event.line)


def _after(order: OrderPlaced, numbers: tuple[str, ...], standing: list[Placed]) -> list[Placed]:
    """A line keeps its carriers and freezes under a new number, and loses them when removed."""
    if order.kind == "remove-line" and order.line:
        return [each for each in standing if each.line != order.line]
    if order.kind == "change-number" and (old := order.line or next(iter(numbers), "")):
        return [Placed(e, order.new_line if line == old else line) for e, line in standing]
    return standing


def _lines(services: Services | None, standing: list[Placed]) -> tuple[str, ...]:
    lines = services.on(LAST_DAY).lines if services else ()
    numbers = (*(line.number for line in lines), *(each.line for each in standing))
    known = tuple(dict.fromkeys(filter(None, numbers)))
    return known if len(known) >= max(len(lines), 1) else (*known, "")
