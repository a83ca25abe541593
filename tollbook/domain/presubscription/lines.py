"""Which line each choice and freeze stands on, through the orders that change the lines."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple, TypeVar, get_args

from attrs import evolve, frozen

from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.core.history import History
from tollbook.domain.core.roster import NOBODY, Roster
from tollbook.domain.core.timeline import Moment, Timeline, folded
from tollbook.domain.presubscription.events import (
    FreezeEvent,
    PicChanged,
    PicEvent,
    PicFrozen,
    Scope,
    ScopedEvent,
    SwitchedBack,
)
from tollbook.domain.service_order.service import Item, Line, Service
from tollbook.domain.service_order.services import Outcome, by_orders
from tollbook.domain.service_order.steps import Step

S = TypeVar("S", bound=ScopedEvent)


class Placed(NamedTuple):
    """An event, with the number that its line has by now."""

    event: ScopedEvent
    line: str

    @property
    def key(self) -> int:
        """Tells its event from an equal one, within this process only."""

        return id(self.event)


@frozen
class Standing:
    """A service, and the choices and freezes that stand on it."""

    service: Service
    placed: Roster[Placed] = NOBODY
    """Oldest first, without the changes that were switched back and the lines that are gone."""
    strays: Roster[Placed] = NOBODY
    """Those of them that name a number which the service does not hold."""
    steps: Sequence[Step] = ()
    """Those of the order that brought it about, if one did."""

    @staticmethod
    def of(history: History) -> "Standing":
        """At the end of a history."""
        opened = history.first(AccountOpened)
        return folded(history, _standing, opened).on(date.max) if opened else UNOPENED

    def latest(
        self, kind: type[S], scope: Scope, number: str, added: date, but: ScopedEvent | None = None
    ) -> S | None:
        """What was chosen for every line is not chosen for one that is added later."""
        its = self.placed.having("line", "").where(_is_a, kind, scope)
        if number:
            its = its.joined(self.placed.having("line", number).where(_is_a, kind, scope))
        for event, line in reversed(its):
            if (line or added <= event.on) and event is not but and isinstance(event, kind):
                return event
        return None

    def numbered(self, lines: Iterable[Line]) -> Iterator[tuple[Line, str]]:
        """Each with its number. Those that have none take, in turn, any that only a PIC names."""
        named = self.stray_numbers()
        return ((line, line.number or next(named, "")) for line in lines)

    def stray_numbers(self) -> Iterator[str]:
        yield from dict.fromkeys(each.line for each in self.strays)

    def lines_numbered(self, number: str) -> Iterable[Line]:
        """Those that have a number, or take it. For "", those that are left without one."""
        if number and self.service.holds(number):
            return self.service.lines.having("number", number)
        unnumbered = self.numbered(self.service.lines.having("number", ""))
        return (line for line, its in unnumbered if its == number)

    @property
    def lines(self) -> tuple[str, ...]:
        """The account's numbers, with "" for any lines whose number the book was not told."""
        told = [number for _, number in self.numbered(self.service.lines)]
        numbers = dict.fromkeys(filter(None, (*told, *(each.line for each in self.placed))))
        return (*numbers, "") if "" in told or not numbers else tuple(numbers)

    def covered(self, line: str) -> tuple[str, ...]:
        """The lines that an event's `line` stands for: "" is all of them."""
        return (line,) if line else self.lines

    def last(self, kind: type[S], scope: Scope, line: str) -> S | None:
        """The last event of a kind that stands for one line and scope."""
        unit = next(iter(self.lines_numbered(line)), None) or self.service.unit(line)
        return self.latest(kind, scope, line, added_on(unit, self.service) if unit else date.min)

    def choices(self, scope: Scope, line: str) -> list[PicChanged]:
        """The choice that stands on a line or, for "", on each line."""
        found = (self.last(PicChanged, scope, each) for each in self.covered(line))
        return list(dict.fromkeys(filter(None, found)))

    def freezes(self, scope: Scope, line: str) -> list[PicFrozen]:
        """The freeze in force on a line or, for "", on each line."""
        found = (self.last(FreezeEvent, scope, each) for each in self.covered(line))
        return list({id(each): each for each in found if isinstance(each, PicFrozen)}.values())

    def has(self, event: ScopedEvent) -> bool:
        return bool(self.placed.having("key", id(event)))

    def line_of(self, event: ScopedEvent) -> str:
        """The number that an event's line has by now."""
        return next((each.line for each in self.placed.having("key", id(event))), event.line)


UNOPENED = Standing(Service(service_class="residential"))


def _is_a(placed: Placed, kind: type[ScopedEvent], scope: Scope) -> bool:
    return isinstance(placed.event, kind) and placed.event.scope == scope


def added_on(unit: Line | Item, service: Service) -> date:
    """The earliest day of a choice for all lines that counts for this one."""
    return unit.since if unit.since and unit.since != service.started else date.min


def _standing(history: History, opened: AccountOpened) -> Timeline[Standing]:
    """On the day of a change of number, a fact may name the line by either number."""
    orders = folded(history, by_orders, opened)
    acts = [*orders, *(Moment(orders.start, each) for each in history.of(PicEvent))]
    acts.sort(key=lambda x: x.act.on)
    state = start = Standing(orders.start.service)
    moments, gone = [], set[str]()
    for _, todays in groupby(acts, lambda each: each.act.on):
        steps, undone = list[Step](), set[int]()
        for outcome, act, needs in todays:
            if isinstance(act, ScopedEvent):
                line = None if id(act) in undone else _line(act, state.service, steps, gone)
                placed = state.placed.plus([] if line is None else [Placed(act, line)])
                state = _with(state, state.service, placed)
            elif isinstance(act, SwitchedBack):
                change = history.find(PicChanged, act.of)
                undone.add(id(change))
                placed = state.placed.without(state.placed.having("key", id(change)))
                state, needs = _with(state, state.service, placed), [change] if change else []
            elif isinstance(act, PicEvent):
                state = evolve(state, steps=())
            else:
                for step in outcome.steps:
                    state = _with(state, step.after, _after(step, state))
                state = evolve(state, service=outcome.service, steps=outcome.steps)
                steps += outcome.steps
            moments.append(Moment(state, act, needs))
        for step in steps:
            gone.update(step.before.numbers_beyond(step.after))
            gone.difference_update(step.after.numbers_beyond(step.before))
    return Timeline(start, moments)


def _line(event: ScopedEvent, service: Service, steps: list[Step], gone: set[str]) -> str | None:
    """Its number after the day's orders, or None. `gone` are those given up before that day."""
    if not event.line or service.holds(event.line):
        return event.line
    if event.line in gone:
        return None
    placed = Roster.of([Placed(event, event.line)])
    for step in steps:
        if placed and not service.holds(placed[0].line):
            placed = _after(step, _with(Standing(step.before), step.before, placed))
    return placed[0].line if placed else None


def _with(state: Standing, service: Service, placed: Roster[Placed]) -> Standing:
    strays = state.strays.without(state.placed.beyond(placed))
    numbers = {each.line for each in placed.beyond(state.placed) if each.line}
    if placed and service is not state.service:
        numbers.update(service.numbers_beyond(state.service), state.service.numbers_beyond(service))
    for number in numbers:
        its = placed.having("line", number)
        strays = strays.without(its) if service.holds(number) else strays.joined(its)
    return Standing(service, placed, strays)


def _after(step: Step, state: Standing) -> Roster[Placed]:
    """A line keeps its carriers and freezes under a new number, and loses them when removed."""
    asked, placed = step.asked, state.placed
    if asked.kind == "change-number":
        old = asked.line or next(state.numbered(step.before.lines), (None, ""))[1]
        its = placed.having("line", old) if old else NOBODY
        return placed.changed(its, lambda each: Placed(each.event, asked.new_line))
    for number in {unit.number for unit in step.removed} - {""}:
        placed = placed.without(placed.having("line", number))
    return placed


def with_carriers(history: History, opened: AccountOpened) -> Timeline[Outcome]:
    """As `by_orders`, with each line's toll carriers."""
    timeline = folded(history, _standing, opened)
    was, lines, moments = timeline.start, timeline.start.service.lines, []
    for state, act, needs in timeline:
        lines = lines.without(was.service.lines.beyond(state.service.lines))
        lines = lines.changed(_affected(was, state), _carrying(state))
        moments.append(Moment(Outcome(evolve(state.service, lines=lines), state.steps), act, needs))
        was = state
    return Timeline(Outcome(timeline.start.service), moments)


def _affected(was: Standing, now: Standing) -> Roster[Line]:
    """The lines that may have other carriers than they had."""
    lines, changed = (
        now.service.lines,
        (*now.placed.beyond(was.placed), *was.placed.beyond(now.placed)),
    )
    numbers = {each.line for each in changed}
    if "" in numbers or now.service.started != was.service.started:
        return lines
    affected = lines.beyond(was.service.lines)
    for number in (*numbers, "") if was.strays or now.strays else numbers:
        affected = affected.joined(lines.having("number", number))
    return affected


def _carrying(state: Standing) -> Callable[[Line], Line]:
    """It is for lines in order, with all those that have no number if any has."""
    named = state.stray_numbers()

    def carried(line: Line) -> Line:
        number, added = line.number or next(named, ""), added_on(line, state.service)
        inter, intra = (state.latest(PicChanged, x, number, added) for x in get_args(Scope))
        return evolve(
            line, interlata=inter.carrier if inter else "", intralata=intra.carrier if intra else ""
        )

    return carried
