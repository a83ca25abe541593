"""The service on each day, folded from the completed orders."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterator, Sequence
from datetime import date
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from tollbook.domain.account.choices import TermNoticeGiven
from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.history import History
from tollbook.domain.core.timeline import Moment, Timeline, folded
from tollbook.domain.service_order.events import OrderCompleted, OrderPlaced
from tollbook.domain.service_order.service import Service
from tollbook.domain.service_order.steps import Step, steps_of, with_notice


class Outcome(NamedTuple):
    """The service after an act, and the steps by which an order brought it about."""

    service: Service
    steps: Sequence[Step] = ()


def by_orders(history: History, opened: AccountOpened) -> Timeline[Outcome]:
    service = Service(
        service_class=opened.service_class,
        plan=opened.plan,
        address=opened.address,
        county=opened.county,
    )
    start, moments = Outcome(service), []
    for event, order in _in_order(history):
        if isinstance(event, TermNoticeGiven):
            service = with_notice(service, event.on, event.line)
            moments.append(Moment(Outcome(service), event))
        elif order:
            steps = steps_of(order, event, service, history, opened)
            service = steps[-1].after
            moments.append(Moment(Outcome(service, steps), event, [x.asked for x in steps]))
    return Timeline(start, moments)


_Change = tuple[OrderCompleted | TermNoticeGiven, OrderPlaced | None]


def _in_order(history: History) -> list[_Change]:
    """Within a day, the install comes first and a notice last."""
    changes: list[_Change] = [
        (e, history.find(OrderPlaced, e.of)) for e in history.of(OrderCompleted)
    ]
    changes += ((notice, None) for notice in history.of(TermNoticeGiven))
    return sorted(changes, key=lambda c: (c[0].on, not (c[1] and c[1].kind == "install")))


class Services:
    """The service at the end of each day. `Account` says whether it was cut off."""

    def __init__(
        self,
        opened: AccountOpened,
        history: History,
        fold: Callable[[History, AccountOpened], Timeline[Outcome]] = by_orders,
    ) -> None:
        """Another `fold` adds what no order changes, such as toll carriers."""
        self._timeline = folded(history, fold, opened)

    @cached_property
    def steps(self) -> list[Step]:
        return [step for moment in self._timeline for step in moment.state.steps]

    @cached_property
    def changes(self) -> list[tuple[date, Service]]:
        return list({each.act.on: each.state.service for each in self._timeline}.items())

    @cached_property
    def days(self) -> list[date]:
        """Those of `changes`."""
        return [day for day, _ in self.changes]

    def on(self, day: date) -> Service:
        return self._timeline.on(day).service

    def between(self, first: date, last: date) -> list[Service]:
        """All that it was on these days, the latest first."""
        changes = self.changes[bisect_left(self.days, first) : bisect_right(self.days, last)]
        return [*(service for _, service in reversed(changes)), self.on(first - ONE_DAY)]

    def steps_with(self, name: str, value: Hashable) -> Iterator[Step]:
        """Those of the orders with this `ref`, `label` or `reason`, `item` or day of completion."""
        outcomes = self._timeline.having(_names, (name, value))
        return (x for each in outcomes for x in each.steps if _NAMES[name](x) == value)

    @cached_property
    def held(self) -> dict[str, list[tuple[date, date]]]:
        """The spans in which it had each number, each up to but not including its end."""
        spans: dict[str, list[tuple[date, date]]] = {}
        before = self._timeline.start.service
        for day, service in self.changes:
            for number in set(before.numbers_beyond(service)):
                spans[number][-1] = spans[number][-1][0], day
            for number in dict.fromkeys(service.numbers_beyond(before)):
                spans.setdefault(number, []).append((day, date.max))
            before = service
        return spans


_NAMES = {
    "ref": attrgetter("order.ref"),
    "label": attrgetter("order.label"),
    "reason": attrgetter("order.reason"),
    "item": attrgetter("asked.item"),
    "day": attrgetter("done.on"),
}


def _names(outcome: Outcome) -> Iterator[tuple[str, Hashable]]:
    return ((name, get(step)) for step in outcome.steps for name, get in _NAMES.items())
