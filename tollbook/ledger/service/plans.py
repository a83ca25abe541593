"""The plan and the term that price the calls of one number."""

from collections.abc import Iterable
from datetime import date

from attrs import evolve

from tollbook.domain.core.roster import Roster
from tollbook.domain.service_order.service import Agreement, Item, Line, Service, name_of
from tollbook.tariffs.prices import Prices
from tollbook.tariffs.tariff import Tariff


def part_for(tariff: Tariff, service: Service, numbers: Iterable[str], day: date) -> Service:
    """The line or item with the first of these numbers that the account has; else all of it.

    An item that is a plan, ordered as a further line, has that plan.
    """
    if (unit := next(filter(None, map(service.unit, numbers)), None)) is None:
        return service
    part = service.only(unit)
    if isinstance(unit, Item) and unit.item in tariff.on(day).part(Prices).plans:
        return evolve(part, plan=unit.item)
    return part


def has_one_plan(service: Service) -> bool:
    """Whether it makes no difference from which of its numbers a call is made."""
    return not (service.lines.where(_stands_apart) or service.items.where(_stands_apart))


def _stands_apart(unit: Line | Item) -> bool:
    return unit.agreement is not None or (isinstance(unit, Item) and bool(unit.number))


def plan_of(tariff: Tariff, service: Agreement, day: date) -> str:
    return service.plan or tariff.on(day).part(Prices).default_plan


def ordered_lines(prices: Prices, service: Service) -> Roster[Item]:
    """The items that are plans, and so are lines too."""
    names = (x for x in service.items.by(name_of) if x in prices.plans and x not in prices.items)
    return service.items.where(_is_one_of, frozenset(names))


def _is_one_of(item: Item, names: frozenset[str]) -> bool:
    return item.item in names
