"""What an account subscribes to on each day, folded from its completed orders."""

from bisect import bisect_right
from datetime import date
from decimal import Decimal

from attrs import evolve, field, frozen

from tollbook.domain.account.choices import TermNoticeGiven
from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.core.history import History
from tollbook.domain.core.values import ServiceClass
from tollbook.domain.service_order.events import OrderCompleted, OrderPlaced


@frozen
class Line:
    """One access line of an account. Its county decides its E911 fee."""

    number: str = ""
    """Empty for a line whose number the book was not told."""
    county: str = ""
    since: date | None = field(default=None, eq=False)


@frozen
class Item:
    """A feature, listing or circuit that is billed beside the plan."""

    item: str
    quantity: int = 1
    monthly: Decimal | None = None
    since: date | None = field(default=None, eq=False)


@frozen(kw_only=True)
class Service:
    service_class: ServiceClass
    plan: str = ""
    """Empty for the tariff's default plan."""
    term: int = 0
    term_start: date | None = None
    term_notice: date | None = None
    """When the customer first said that the term is not to be renewed."""
    started: date | None = None
    """None until an install order is completed."""
    lines: tuple[Line, ...] = ()
    items: tuple[Item, ...] = ()
    address: str = ""
    county: str = ""

    @property
    def numbers(self) -> tuple[str, ...]:
        return tuple(line.number for line in self.lines if line.number)


@frozen
class Step:
    """What one completed order did."""

    order: OrderPlaced
    done: OrderCompleted
    before: Service
    after: Service


class Services:
    """The service at the end of each day. `Account` says whether it was cut off."""

    def __init__(self, opened: AccountOpened, history: History) -> None:
        service = Service(
            service_class=opened.service_class,
            plan=opened.plan,
            address=opened.address,
            county=opened.county,
        )
        self._applied_for = service
        by_day: dict[date, Service] = {}
        self.steps: list[Step] = []
        for event, order in _in_order(history):
            before = service
            if isinstance(event, TermNoticeGiven):
                by_day[event.on] = service = _with_notice(service, event.on)
            elif order:
                by_day[event.on] = service = after(service, order, event.on, opened)
                self.steps.append(Step(order, event, before, service))
        self.changes = list(by_day.items())
        self._days = list(by_day)

    def on(self, day: date) -> Service:
        index = bisect_right(self._days, day)
        return self.changes[index - 1][1] if index else self._applied_for


_Change = tuple[OrderCompleted | TermNoticeGiven, OrderPlaced | None]


def _in_order(history: History) -> list[_Change]:
    """Within a day, the install comes first and a notice last."""
    changes: list[_Change] = [
        (e, history.find(OrderPlaced, e.of)) for e in history.of(OrderCompleted)
    ]
    changes += ((notice, None) for notice in history.of(TermNoticeGiven))
    return sorted(changes, key=lambda c: (c[0].on, not (c[1] and c[1].kind == "install")))


def after(service: Service, order: OrderPlaced, day: date, opened: AccountOpened) -> Service:
    """The service once an order is completed on a day."""
    county = order.county or service.county
    match order.kind:
        case "install":
            term = opened.term if order.term is None else order.term
            quantity = max(order.quantity, opened.lines)
            lines = _lines(order.line or opened.line, quantity, county, day)
            service = evolve(service, started=day, lines=lines, county=county)
            return _with_plan(service, order.plan, term, day)
        case "add-line":
            lines = _lines(order.line, order.quantity, county, day)
            return evolve(service, lines=service.lines + lines)
        case "remove-line":
            return evolve(service, lines=_without_lines(service.lines, order))
        case "add-item":
            added = Item(order.item, order.quantity, order.monthly, day)
            return evolve(service, items=(*service.items, added))
        case "remove-item":
            return evolve(service, items=_without_items(service.items, order))
        case "change-plan":
            return _with_plan(service, order.plan, order.term, day)
        case "change-class":
            service = evolve(service, service_class=order.service_class or service.service_class)
            return _with_plan(service, order.plan, order.term, day)
        case "change-number":
            return evolve(service, lines=_renumbered(service.lines, order))
        case "move":
            lines = tuple(
                evolve(line, county=order.county or line.county) for line in service.lines
            )
            return evolve(service, address=order.address, county=county, lines=lines)
        case "disconnect":
            return _with_notice(service, order.on)
        case "restoral":
            return service


def _with_notice(service: Service, day: date) -> Service:
    if not service.term:
        return service
    return evolve(service, term_notice=min(day, service.term_notice or day))


def _with_plan(service: Service, plan: str, term: int | None, day: date) -> Service:
    service = evolve(service, plan=plan or service.plan)
    if term is None:
        return service
    return evolve(service, term=term, term_start=day if term else None, term_notice=None)


def _lines(number: str, quantity: int, county: str, day: date) -> tuple[Line, ...]:
    return (Line(number, county, day), *[Line("", county, day)] * (quantity - 1))


def _without_lines(lines: tuple[Line, ...], order: OrderPlaced) -> tuple[Line, ...]:
    if order.line:
        return tuple(line for line in lines if line.number != order.line)
    candidates = [n for n, line in enumerate(lines) if order.county in ("", line.county)]
    gone = set(candidates[-order.quantity :])
    return tuple(line for n, line in enumerate(lines) if n not in gone)


def _renumbered(lines: tuple[Line, ...], order: OrderPlaced) -> tuple[Line, ...]:
    index = next((n for n, line in enumerate(lines) if order.line in ("", line.number)), None)
    return tuple(
        evolve(line, number=order.new_line) if n == index else line for n, line in enumerate(lines)
    )


def _without_items(items: tuple[Item, ...], order: OrderPlaced) -> tuple[Item, ...]:
    left, kept = order.quantity, []
    for item in reversed(items):
        taken = min(left, item.quantity) if item.item == order.item else 0
        left -= taken
        if taken < item.quantity:
            kept.append(evolve(item, quantity=item.quantity - taken))
    return tuple(reversed(kept))
