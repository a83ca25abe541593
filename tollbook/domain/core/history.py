"""The events of one account, tariff or card, in business order."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import lru_cache
from operator import attrgetter
from typing import Any, TypeVar, cast

from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import Event, Voided

E = TypeVar("E", bound=Event)

business_order = attrgetter("on", "phase")
day_of = attrgetter("on")


@lru_cache(maxsize=1 << 11)
def _kinds_under(kinds: frozenset[type]) -> dict[type, frozenset[type]]:
    """For each of them and each of their bases, those that are of that kind."""
    bases = {base for kind in kinds for base in kind.__mro__}
    return {base: frozenset(x for x in kinds if issubclass(x, base)) for base in bases}


class History:
    """`events` is what stands; `log` also holds the voided entries and their voids."""

    __slots__ = (
        "_by_kind",
        "_by_ref",
        "_events",
        "_kinds",
        "known",
        "log",
        "standing",
        "subject",
    )

    def __init__(self, subject: str, log: Sequence[Event]) -> None:
        self.subject = subject
        self.log = log
        self._kinds = _kinds_under(frozenset(map(type, log)))
        if Voided in self._kinds:
            struck = {event.target for event in log if isinstance(event, Voided)}
            log = [e for e in log if e.position not in struck and not isinstance(e, Voided)]
        self.standing = log
        """`events` in the order of recording, which costs no sorting."""
        self.known: dict[object, Any] = {}
        """What has been worked out from it, and is asked for again."""
        self._events: list[Event] | None = None
        self._by_kind: dict[type, list[Any]] = {}
        self._by_ref: dict[type, dict[str, Any]] = {}

    @property
    def events(self) -> list[Event]:
        if self._events is None:
            self._events = sorted(self.standing, key=business_order)
        return self._events

    def __iter__(self) -> Iterator[Event]:
        return iter(self.events)

    def __bool__(self) -> bool:
        return bool(self.standing)

    def of(self, kind: type[E]) -> Sequence[E]:
        """The standing events of a kind and its subclasses."""
        if kind not in self._kinds:
            return []
        if (found := self._by_kind.get(kind)) is None:
            wanted = self._kinds[kind]
            found = [event for event in self.standing if type(event) in wanted]
            found.sort(key=business_order)
            self._by_kind[kind] = found
        return found

    def has_held(self, kind: type[Event]) -> bool:
        """Whether the log has an event of exactly this kind, voided or not."""
        return kind in self._kinds.get(kind, ())

    def first(self, kind: type[E]) -> E | None:
        return next(iter(self.of(kind)), None)

    def last(self, kind: type[E], day: date) -> E | None:
        """The latest event of a kind dated on or before a day."""
        events = self.of(kind)
        index = bisect_right(events, day, key=day_of)
        return events[index - 1] if index else None

    def on(self, kind: type[E], day: date) -> Sequence[E]:
        events = self.of(kind)
        return events[bisect_left(events, day, key=day_of) : bisect_right(events, day, key=day_of)]

    def find(self, kind: type[E], ref: str) -> E | None:
        return self._refs(kind).get(ref)

    def _refs(self, kind: type[E]) -> dict[str, E]:
        if (by_ref := self._by_ref.get(kind)) is None:
            by_ref = self._by_ref[kind] = {event.ref: event for event in self.of(kind)}
        return by_ref

    def answers_to(self, kind: type[E], ref: str) -> Sequence[E]:
        """The events of a kind whose `of` is this ref."""
        return self.having(kind, "of", ref)

    def having(self, kind: type[E], name: str, value: object) -> Sequence[E]:
        """The events of a kind with this value in a field."""
        if (index := self.known.get((kind, name))) is None:
            index = self.known[kind, name] = {}
            for event in self.of(kind):
                index.setdefault(getattr(event, name), []).append(event)
        return cast(Sequence[E], index.get(value, ()))

    def answer_to(self, kind: type[E], ref: str) -> E | None:
        return next(iter(self.answers_to(kind, ref)), None)

    def answered(self, answer: Event, kind: type[E], ref: str) -> E:
        """The event that `answer` points to, which must exist and must not come after it."""
        if (event := self.find(kind, ref)) is None:
            problem = f"{self.subject} has no {kind.row or kind.topic} {ref}"
            raise CannotHaveHappened(problem, column="of", value=ref)
        if event.on > answer.on:
            problem = f"{answer.label} cannot come before {event.label} of {event.on}"
            raise CannotHaveHappened(problem, column="date", value=answer.on)
        return event

    def through(self, day: date) -> "History":
        """Cut at the end of a business day."""
        if max(map(day_of, self.log), default=day) <= day:
            return self
        return History(self.subject, [event for event in self.log if event.on <= day])

    def before(self, act: Event) -> "History":
        """What stood when an act was done."""
        return Earlier(self, self.rank(act))

    def rank(self, event: Event) -> int:
        """How many come before it."""
        if (ranks := self.known.get(History.rank)) is None:
            numbered = reversed([*enumerate(self.events)])
            ranks = self.known[History.rank] = {id(each): n for n, each in numbered}
        return cast(int, ranks[id(event)])

    def plus(self, events: Iterable[Event]) -> "History":
        return History(self.subject, [*self.log, *new]) if (new := list(events)) else self


class Earlier(History):
    """The first events of a history. It asks the whole, so an audit can make one for every act."""

    __slots__ = ("size", "whole")

    def __init__(self, whole: History, size: int) -> None:
        self.subject, self.whole, self.size = whole.subject, whole, size
        self.known, self._by_kind, self._by_ref = {}, {}, {}

    def __getattr__(self, name: str) -> Any:
        """Its lists are made when first asked for."""
        if name not in ("log", "standing", "_events", "_kinds"):
            raise AttributeError(name)
        self.log = self.standing = self._events = self.whole.events[: self.size]
        self._kinds = _kinds_under(frozenset(map(type, self.log)))
        return getattr(self, name)

    def __bool__(self) -> bool:
        return self.size > 0

    def of(self, kind: type[E]) -> Sequence[E]:
        if (found := self._by_kind.get(kind)) is None:
            found = self._by_kind[kind] = cast(list[E], self._cut(self.whole.of(kind)))
        return found

    def first(self, kind: type[E]) -> E | None:
        found = self.whole.first(kind)
        return found if found and self.rank(found) < self.size else None

    def find(self, kind: type[E], ref: str) -> E | None:
        found = self.whole.find(kind, ref)
        if found is None or self.rank(found) < self.size:
            return found
        has_namesakes = len(self.whole._refs(kind)) < len(self.whole.of(kind))
        return super().find(kind, ref) if has_namesakes else None

    def having(self, kind: type[E], name: str, value: object) -> Sequence[E]:
        return self._cut(self.whole.having(kind, name, value))

    def before(self, act: Event) -> History:
        return self.whole.before(act)

    def rank(self, event: Event) -> int:
        return self.whole.rank(event)

    def plus(self, events: Iterable[Event]) -> History:
        new = list(events)
        if len(new) == 1 and any(new[0] is x for x in self.whole.events[self.size : self.size + 1]):
            return Earlier(self.whole, self.size + 1)
        return super().plus(new)

    def _cut(self, events: Sequence[E]) -> Sequence[E]:
        return events and events[: bisect_left(events, self.size, key=self.whole.rank)]
