"""A fold that keeps its state after each act, so that an earlier history need not fold again."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from datetime import date
from itertools import accumulate, islice
from typing import Any, Generic, NamedTuple, TypeVar

from tollbook.domain.core.event import Event
from tollbook.domain.core.history import Earlier, History

T = TypeVar("T")
G = TypeVar("G", bound=Hashable)


class Moment(NamedTuple, Generic[T]):
    state: T
    act: Event
    needs: Sequence[Event] = ()
    """What else the act's outcome rests on, beside the moments before it."""


class Timeline(Generic[T]):
    """Its moments are in the order of their days."""

    __slots__ = ("_count", "_days", "_known", "_moments", "start")

    def __init__(self, start: T, moments: Iterable[Moment[T]] = ()) -> None:
        self.start = start
        self._moments = list(moments)
        self._days = [each.act.on for each in self._moments]
        self._count = len(self._moments)
        self._known: dict[Hashable, Any] = {}

    def __iter__(self) -> Iterator[Moment[T]]:
        return islice(self._moments, self._count)

    def on(self, day: date) -> T:
        """At its end."""
        index = bisect_right(self._days, day, hi=self._count)
        return self._moments[index - 1].state if index else self.start

    def having(self, names: Callable[[T], Iterable[Hashable]], name: Hashable) -> Iterator[T]:
        """The states that have a name. `names` is the same object every time."""
        if (index := self._known.get(names)) is None:
            index = self._known[names] = {}
            for n, moment in enumerate(self._moments):
                for each in set(names(moment.state)):
                    index.setdefault(each, []).append(n)
        return (self._moments[n].state for n in index.get(name, ()) if n < self._count)

    def within(self, earlier: Earlier) -> "Timeline[T] | None":
        """That of an earlier history, if it is the beginning of this one."""
        if (bounds := self._known.get(Earlier)) is None:
            rank = earlier.whole.rank
            needed = (max(map(rank, (x.act, *x.needs))) for x in self._moments)
            begun = accumulate((rank(x.act) for x in reversed(self._moments)), min)
            bounds = self._known[Earlier] = list(accumulate(needed, max)), list(begun)[::-1]
        if (count := bisect_left(bounds[0], earlier.size)) != bisect_left(bounds[1], earlier.size):
            return None
        cut = Timeline(self.start)
        cut._moments, cut._days, cut._known = self._moments, self._days, self._known
        cut._count = count
        return cut


def folded(history: History, fold: Callable[[History, G], Timeline[T]], given: G) -> Timeline[T]:
    """Once for a history and all that are earlier than it."""
    if (timeline := history.known.get(key := (fold, given))) is None:
        if isinstance(history, Earlier):
            timeline = folded(history.whole, fold, given).within(history)
        timeline = history.known[key] = timeline or fold(history, given)
    return timeline
