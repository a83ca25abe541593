"""What each item of an order does to a service."""

from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar

from attrs import evolve, frozen

from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.core.history import History
from tollbook.domain.core.roster import NOBODY, Roster
from tollbook.domain.core.values import is_toll_free
from tollbook.domain.service_order.events import OrderCompleted, OrderItem, OrderPlaced, items_of
from tollbook.domain.service_order.service import Agreement, Item, Line, Service, name_of, own_plan

A = TypeVar("A", bound=Agreement)
U = TypeVar("U", Line, Item)


@frozen
class Step:
    """What one item of a completed order did."""

    order: OrderPlaced
    asked: OrderItem
    done: OrderCompleted
    before: Service
    after: Service

    @property
    def concerned(self) -> Service:
        """The service afterwards, under the agreement of what the step added or changed."""
        asked, service = self.asked, self.after
        unit = service.unit(asked.line) if asked.kind == "change-plan" else None
        if asked.kind == "add-item":
            unit = service.items[-1]
        elif asked.kind == "add-line" and len(service.lines) > len(self.before.lines):
            unit = service.lines[-1]
        return service.under(unit.agreement) if unit and unit.agreement else service

    @property
    def removed(self) -> list[Line | Item]:
        """What an order to remove took away; of an item, as many as it took."""
        if not self.asked.kind.startswith("remove-"):
            return []
        before, after = self.before, self.after
        left = {item.key: item.quantity for item in after.items.beyond(before.items)}
        items = before.items.beyond(after.items)
        taken = (evolve(x, quantity=x.quantity - left.get(x.key, 0)) for x in items)
        return [*before.lines.beyond(after.lines), *taken]


def steps_of(
    order: OrderPlaced,
    done: OrderCompleted,
    service: Service,
    history: History,
    opened: AccountOpened,
) -> list[Step]:
    """What an order does to a service, item by item."""
    steps = []
    for asked in items_of(order, history):
        steps.append(Step(order, asked, done, service, after(service, asked, done.on, opened)))
        service = steps[-1].after
    return steps


def after(service: Service, asked: OrderItem, day: date, opened: AccountOpened) -> Service:
    """The service once one item of an order is carried out on a day."""
    match asked.kind:
        case "install":
            return _installed(service, asked, day, opened)
        case "add-line" if is_toll_free(asked.line) and asked.quantity == 1:
            return evolve(service, toll_free=(*service.toll_free, asked.line))
        case "add-line":
            new = _lines(service, asked, asked.line, asked.quantity, day, _own(service, asked, day))
            return evolve(service, lines=service.lines.plus(new))
        case "remove-line":
            return _without_lines(service, asked)
        case "add-item":
            return evolve(service, items=service.items.plus([_item(service, asked, day)]))
        case "remove-item":
            return _without_items(service, asked)
        case "change-plan":
            return _with_plan(service, asked, day)
        case "change-class":
            service = evolve(service, service_class=asked.service_class or service.service_class)
            return _with_plan(service, asked, day)
        case "change-number":
            return _renumbered(service, asked)
        case "move":
            return _moved(service, asked)
        case "disconnect":
            return with_notice(service, asked.on, "")
        case "restoral":
            return service


def _installed(service: Service, asked: OrderItem, day: date, opened: AccountOpened) -> Service:
    term = opened.term if asked.term is None else asked.term
    service = evolve(
        service,
        plan=asked.plan or service.plan,
        term=term,
        term_start=day if term else None,
        term_notice=None,
        monthly=asked.monthly,
        started=day,
        address=asked.address or service.address,
        county=asked.county or service.county,
    )
    quantity = max(asked.quantity, opened.lines)
    return evolve(service, lines=_lines(service, asked, asked.line or opened.line, quantity, day))


def _agreed(was: A, asked: OrderItem, day: date) -> A:
    """What the order does not give stays as it was."""
    if asked.kind != "add-item" and (asked.monthly is not None or asked.plan not in ("", was.plan)):
        was = evolve(was, plan=asked.plan or was.plan, monthly=asked.monthly)
    if asked.term is None:
        return was
    return evolve(was, term=asked.term, term_start=day if asked.term else None, term_notice=None)


def _own(service: Service, asked: OrderItem, day: date) -> Agreement | None:
    """That of a new line or item, if the order gives it any but the account's."""
    agreement = _agreed(service.agreement, asked, day)
    return None if agreement == service.agreement and asked.term is None else agreement


def _lines(
    service: Service,
    asked: OrderItem,
    number: str,
    quantity: int,
    day: date,
    agreement: Agreement | None = None,
) -> tuple[Line, ...]:
    county, address = asked.county or service.county, asked.address or service.address
    key = f"{asked.order}/{len(service.lines)}"
    first = Line(number, county, day, address, agreement, key)
    if quantity == 1:
        return (first,)
    return first, *[evolve(first, number="", key=f"{key}+")] * (quantity - 1)


def _item(service: Service, asked: OrderItem, day: date) -> Item:
    """One that goes on a line has that line's place and, unless it is given one, its term."""
    on = service.unit(asked.line)
    agreement = _own(service, asked, day) or (on.agreement if on else None)
    return Item(
        asked.item,
        asked.quantity,
        asked.monthly,
        day,
        number="" if on else asked.line,
        line=asked.line if on else "",
        county=asked.county or (on or service).county,
        address=asked.address or (on or service).address,
        agreement=agreement,
        key=f"{asked.order}/item {len(service.items)}",
    )


def _with_plan(service: Service, asked: OrderItem, day: date) -> Service:
    """For the account's agreement, unless it names a line that does not stand for that alone."""
    unit = service.unit(asked.line) if asked.kind == "change-plan" else None
    joined = service.lines.by(own_plan).get(None, NOBODY)
    if unit is None or (len(joined) == 1 and joined[0] is unit):
        return _agreed(service, asked, day)
    agreement = _agreed(unit.agreement or service.agreement, asked, day)
    if isinstance(unit, Item):
        return _changing(service, unit, item=asked.plan, monthly=asked.monthly, agreement=agreement)
    return _changing(service, unit, agreement=agreement)


def _changing(service: Service, unit: Line | Item, **changes: Any) -> Service:
    def changed(units: Roster[U]) -> Roster[U]:
        alike = units.having("key", unit.key)
        return units.changed(alike, lambda each: evolve(each, **changes) if each is unit else each)

    if isinstance(unit, Line):
        return evolve(service, lines=changed(service.lines))
    return evolve(service, items=changed(service.items))


def with_notice(service: Service, day: date, number: str) -> Service:
    """For every term, or for that of the line or item with this number."""

    def noticed(agreement: A) -> A:
        first = min(day, agreement.term_notice or day)
        return evolve(agreement, term_notice=first) if agreement.term else agreement

    def own(unit: U) -> U:
        return evolve(unit, agreement=noticed(unit.agreement)) if unit.agreement else unit

    if unit := service.unit(number):
        agreement = noticed(unit.agreement or service.agreement)
        if unit.agreement or len(service.lines) > 1:
            return _changing(service, unit, agreement=agreement)
    lines, items = service.lines, service.items
    return evolve(
        noticed(service), lines=lines.changed(lines, own), items=items.changed(items, own)
    )


def fits(unit: Line | Item, asked: OrderItem, service: Service) -> bool:
    """Whether a line or an item is as an order to remove it says."""
    if isinstance(unit, Line):
        return _line_fits(unit, asked.county, asked.plan, service.plan)
    is_its = asked.line in ("", unit.number, unit.line)
    return is_its and _item_fits(unit, asked.county, asked.monthly)


def _line_fits(line: Line, county: str, plan: str, accounts: str) -> bool:
    its = line.agreement.plan if line.agreement else accounts
    return plan in ("", its) and county in ("", line.county)


def _item_fits(item: Item, county: str, monthly: Decimal | None) -> bool:
    return monthly in (None, item.monthly) and county in ("", item.county)


def _newest(units: Roster[U], fitting: Roster[U], count: int) -> list[Roster[U]]:
    """So many: the newest of those that fit, and then of the others."""
    lacking = count - len(first := fitting.newest(count))
    return [first, units.without(first).newest(lacking)] if lacking else [first]


def _without_lines(service: Service, asked: OrderItem) -> Service:
    """Of those that fit, the newest go first. The items that are on a line go with it."""
    if asked.line in service.toll_free:
        return evolve(service, toll_free=tuple(n for n in service.toll_free if n != asked.line))
    lines, items = service.lines, service.items
    named = lines.having("number", asked.line) if asked.line else lines
    fitting = named.where(_line_fits, asked.county, asked.plan, service.plan)
    for gone in _newest(named, fitting, asked.quantity):
        lines = lines.without(gone)
        for number in filter(None, (line.number for line in gone)):
            items = items.without(items.having("line", number))
    return evolve(service, lines=lines, items=items)


def _without_items(service: Service, asked: OrderItem) -> Service:
    items, left = service.items, asked.quantity
    named = fitting = items.by(name_of).get(asked.item, NOBODY)
    if asked.line:
        fitting = named.having("line", asked.line).joined(named.having("number", asked.line))
    for some in _newest(named, fitting.where(_item_fits, asked.county, asked.monthly), left):
        while some and left:
            one = some.newest(1)
            taken = min(left, one[0].quantity)
            kept = partial(evolve, quantity=one[0].quantity - taken)
            items = items.changed(one, kept) if taken < one[0].quantity else items.without(one)
            some, left = some.without(one), left - taken
    return evolve(service, items=items)


def _renumbered(service: Service, asked: OrderItem) -> Service:
    """Without `line`, the first line. The items that are on it follow."""
    new = asked.new_line
    unit = service.unit(asked.line) if asked.line else next(iter(service.lines), None)
    if unit is None:
        return evolve(
            service, toll_free=tuple(new if n == asked.line else n for n in service.toll_free)
        )
    service = _changing(service, unit, number=new)
    on_it = service.items.having("line", unit.number) if unit.number else NOBODY
    return evolve(service, items=service.items.changed(on_it, partial(evolve, line=new)))


def _moved(service: Service, asked: OrderItem) -> Service:
    """Everything; or one of several lines, with the items that are on it."""
    number = asked.line if len(service.lines) > 1 or len(service.all_numbers) > 1 else ""

    def moved(unit: U) -> U:
        return evolve(unit, address=asked.address, county=asked.county or unit.county)

    lines, items = service.lines, service.items
    if number:
        lines = lines.having("number", number)
        items = items.having("number", number).joined(items.having("line", number))
    else:
        service = evolve(service, address=asked.address, county=asked.county or service.county)
    return evolve(
        service,
        lines=service.lines.changed(lines, moved),
        items=service.items.changed(items, moved),
    )
