"""What must hold between a fact and the other facts of its history.

A fact can be recorded late, so a guard sees the whole history: what came after the fact too.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History

E = TypeVar("E", bound=Event)
Guard = Callable[[Any, History], None]
"""Raises CannotHaveHappened if an event cannot stand in a history, which includes it."""
G = TypeVar("G", bound=Guard)
Completion = Callable[[E, History], E]


class Invariants:
    """Guards and completions, by the kind of event that they concern, subclasses included."""

    def __init__(self, *included: "Invariants") -> None:
        self._first: dict[Guard, tuple[type, ...]] = {}
        self._guards: dict[Guard, tuple[type, ...]] = {}
        self._completions: dict[type, Completion[Any]] = {}
        self._by_kind: dict[type, tuple[Completion[Any] | None, list[Guard]]] = {}
        for other in included:
            self._first |= other._first
            self._guards |= other._guards
            self._completions |= other._completions

    def of(self, *kinds: type[Event], first: bool = False) -> Callable[[G], G]:
        """Marks a guard. With `first` it comes before all else, since it finds the subject."""

        def mark(guard: G) -> G:
            (self._first if first else self._guards)[guard] = kinds
            return guard

        return mark

    def completing(self, kind: type[E]) -> Callable[[Completion[E]], Completion[E]]:
        """Marks what fills in the fields that the book copies from the history (all `eq=False`)."""

        def mark(completion: Completion[E]) -> Completion[E]:
            self._completions[kind] = completion
            return completion

        return mark

    def completed(self, event: E, history: History) -> E:
        completion, _ = self._by_kind.get(type(event)) or self._learn(type(event))
        return completion(event, history) if completion else event

    def check(self, event: Event, history: History) -> None:
        _, guards = self._by_kind.get(type(event)) or self._learn(type(event))
        for guard in guards:
            guard(event, history)

    def _learn(self, kind: type[Event]) -> tuple[Completion[Any] | None, list[Guard]]:
        guards = [guard for guard, kinds in self._first.items() if issubclass(kind, kinds)]
        if kind.answers:
            guards.append(_names_what_came_before)
        if kind.check is not Event.check:
            guards.append(_agrees_with_itself)
        guards += (guard for guard, kinds in self._guards.items() if issubclass(kind, kinds))
        completion = next(filter(None, map(self._completions.get, kind.__mro__)), None)
        self._by_kind[kind] = completion, guards
        return completion, guards


def _agrees_with_itself(event: Event, _history: History) -> None:
    event.check()


def _names_what_came_before(event: Any, history: History) -> None:
    answered = history.answered(event, event.answers, event.of)
    if event.answers_once:
        rivals = history.answers_to(event.family(), event.of)
        if other := next((rival for rival in rivals if rival is not event), None):
            problem = f"{answered.label} already has its {other.label}, on {other.on}"
            raise CannotHaveHappened(problem, column="of", value=event.of)


def ref_is_taken(other: Event, history: History) -> CannotHaveHappened:
    """The refusal of a fact that has another's ref, and other content."""
    where = "is already in the book" if other.position else f"is also at {other.source}"
    problem = f"{other.label} of {history.subject} {where}, with other content"
    return CannotHaveHappened(problem, column="ref", value=other.ref)
