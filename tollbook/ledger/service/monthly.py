"""What a service costs for a whole month."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from attrs import evolve, frozen

from tollbook.domain.core.money import total
from tollbook.domain.service_order.service import (
    ACCOUNTS_PART,
    Item,
    Line,
    PartName,
    Service,
    carriers_of,
    quantity_of,
)
from tollbook.ledger.service.term import term_on
from tollbook.tariffs.prices import Offer, Prices
from tollbook.tariffs.tariff import Tariff

PLAN = "plan"


@frozen
class MonthlyCharge:
    slot: str
    """What it fills: one plan takes over from another, and the two share a month."""
    code: str
    offer: Offer
    price: Decimal
    quantity: int
    groups: list[Sequence[Line | Item]]

    @property
    def units(self) -> list[Line | Item]:
        """The lines or items that it is for."""
        return [unit for group in self.groups for unit in group]


def monthly_charges(
    tariff: Tariff, service: Service, day: date, priced_on: date | None = None
) -> list[MonthlyCharge]:
    """Raises MissingFigure, or NotFound or InvalidValue for what the tariff does not offer."""
    return [x for _, x in charges_of_parts(tariff, service, service.split(), day, priced_on or day)]


def charges_of_parts(
    tariff: Tariff, service: Service, parts: Mapping[PartName, Service], day: date, priced_on: date
) -> list[tuple[PartName, MonthlyCharge]]:
    """Each with the part whose slot it fills. Some parts will do, if the `leading` are among them.

    A plan that is priced by the account falls to the first part that has it, and a charge on
    every line to the account's part.
    """
    prices, charges = tariff.on(priced_on).part(Prices), list[tuple[PartName, MonthlyCharge]]()
    shared: dict[str, list[Sequence[Line | Item]]] = {}
    for name, part in parts.items():
        term, is_own = term_on(part, day, tariff), name != ACCOUNTS_PART
        fixed = (
            tariff.on(term.since).part(Prices) if prices.fixed_for_term and term.since else prices
        )
        if part.lines or not (is_own or service.lines):
            slot = f"{PLAN} {name[1] or name[0]}" if is_own else PLAN
            plan = _plan(part, prices, fixed, term.months, slot)
            if plan.offer.per == "line" or plan.code not in shared:
                charges.append((name, plan))
                shared.setdefault(plan.code, plan.groups)
            else:
                shared[plan.code] += plan.groups
        if part.items:
            mark = f"{name[1]} {part.term_start} {part.term}" if name[1] else str(name[0])
            charges += ((name, x) for x in _items(part, prices, fixed, term.months, mark))
    charges += ((ACCOUNTS_PART, each) for each in _line_charges(tariff, prices, service, day))
    return [(name, each) for name, each in charges if each.quantity]


def _line_charges(
    tariff: Tariff, prices: Prices, service: Service, day: date
) -> Iterator[MonthlyCharge]:
    for name, offer in prices.line_charges.items():
        if service.service_class in offer.classes:
            code, months = f"line_charges.{name}", term_on(service, day, tariff).months
            alike = service.lines.by(carriers_of)
            paying = frozenset(x for x, lines in alike.items() if offer.falls_on(lines[0]))
            price, lines = prices.monthly(offer, months), service.lines.where(_has_one_of, paying)
            yield MonthlyCharge(code, code, offer, price, len(lines), [lines])


def _has_one_of(line: Line, carriers: frozenset[tuple[str, str]]) -> bool:
    return carriers_of(line) in carriers


def _name_and_price(item: Item) -> tuple[str, Decimal | None]:
    return item.item, item.monthly


def _plan(part: Service, prices: Prices, fixed: Prices, months: int, slot: str) -> MonthlyCharge:
    name = part.plan or prices.default_plan
    source = fixed if name in fixed.plans else prices
    plan = source.plan(name, part.service_class)
    price, units = source.monthly(plan, months, part.monthly), len(part.lines)
    return MonthlyCharge(
        slot, f"plans.{name}", plan, price, units if plan.per == "line" else 1, [part.lines]
    )


def _items(
    part: Service, prices: Prices, fixed: Prices, months: int, mark: str
) -> Iterator[MonthlyCharge]:
    for (name, contract), units in part.items.by(_name_and_price).items():
        source = fixed if name in fixed.items or name in fixed.plans else prices
        item, code = source.item(name, part.service_class), f"items.{name}"
        price, quantity = source.monthly(item, months, contract), quantity_of(units)
        yield MonthlyCharge(f"{code} {contract} {mark}", code, item, price, quantity, [units])


def monthly_total(tariff: Tariff, service: Service, day: date) -> Decimal:
    return total(each.price * each.quantity for each in monthly_charges(tariff, service, day))


def cost_of(tariff: Tariff, service: Service, units: Sequence[Line | Item], day: date) -> Decimal:
    """What some lines and items under one agreement add to a month."""
    alone = service.only(*units)
    return monthly_total(tariff, alone, day) - monthly_total(
        tariff, evolve(alone, lines=(), items=()), day
    )
