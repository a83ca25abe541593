"""What a service costs for a whole month."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from decimal import Decimal

from attrs import evolve, frozen

from tollbook.domain.core.money import total
from tollbook.domain.service_order.service import Item, Line, Service, carriers_of, quantity_of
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
    groups: tuple[Sequence[Line | Item], ...]

    @property
    def units(self) -> list[Line | Item]:
        """The lines or items that it is for."""
        return [unit for group in self.groups for unit in group]


def monthly_charges(
    tariff: Tariff,
    service: Service,
    day: date,
    priced_on: date | None = None,
    apart: Collection[str] = (),
) -> list[MonthlyCharge]:
    """Raises MissingFigure, or NotFound or InvalidValue for what the tariff does not offer.

    The lines and items whose keys are `apart` fill slots of their own.
    """
    prices, charges = tariff.on(priced_on or day).part(Prices), list[MonthlyCharge]()
    for n, part in enumerate(service.split(apart) if apart else service.parts):
        term = term_on(part, day, tariff)
        fixed = (
            tariff.on(term.since).part(Prices) if prices.fixed_for_term and term.since else prices
        )
        if part.lines or not (n or service.lines):
            plan = _plan(part, prices, fixed, term.months, _slot(part, apart) if n else PLAN)
            same = next((n for n, each in enumerate(charges) if each.code == plan.code), None)
            if plan.offer.per == "line" or same is None:
                charges.append(plan)
            else:
                charges[same] = evolve(charges[same], groups=charges[same].groups + plan.groups)
        charges += _items(part, prices, fixed, term.months, _mark(part, apart) if n else "")
    for name, offer in prices.line_charges.items():
        if service.service_class in offer.classes:
            code, months = f"line_charges.{name}", term_on(service, day, tariff).months
            alike = service.lines.by(carriers_of)
            paying = frozenset(x for x, lines in alike.items() if offer.falls_on(lines[0]))
            price, lines = prices.monthly(offer, months), service.lines.where(_has_one_of, paying)
            charges.append(MonthlyCharge(code, code, offer, price, len(lines), (lines,)))
    return [each for each in charges if each.quantity]


def _has_one_of(line: Line, carriers: frozenset[tuple[str, str]]) -> bool:
    return carriers_of(line) in carriers


def _name_and_price(item: Item) -> tuple[str, Decimal | None]:
    return item.item, item.monthly


def _slot(part: Service, apart: Collection[str]) -> str:
    key = part.lines[0].key
    return f"{PLAN} {key if key in apart else part.agreement}"


def _mark(part: Service, apart: Collection[str]) -> str:
    """It keeps the slots of a part's items from those of any other part."""
    key = part.items[0].key if part.items else ""
    return f" {key} {part.term_start} {part.term}" if key in apart else f" {part.agreement}"


def _plan(part: Service, prices: Prices, fixed: Prices, months: int, slot: str) -> MonthlyCharge:
    name = part.plan or prices.default_plan
    source = fixed if name in fixed.plans else prices
    plan = source.plan(name, part.service_class)
    price, units = source.monthly(plan, months, part.monthly), len(part.lines)
    return MonthlyCharge(
        slot, f"plans.{name}", plan, price, units if plan.per == "line" else 1, (part.lines,)
    )


def _items(
    part: Service, prices: Prices, fixed: Prices, months: int, mark: str
) -> Iterator[MonthlyCharge]:
    for (name, contract), units in part.items.by(_name_and_price).items():
        source = fixed if name in fixed.items or name in fixed.plans else prices
        item, code = source.item(name, part.service_class), f"items.{name}"
        price, quantity = source.monthly(item, months, contract), quantity_of(units)
        yield MonthlyCharge(f"{code} {contract}{mark}", code, item, price, quantity, (units,))


def monthly_total(tariff: Tariff, service: Service, day: date) -> Decimal:
    return total(each.price * each.quantity for each in monthly_charges(tariff, service, day))


def cost_of(tariff: Tariff, service: Service, units: Sequence[Line | Item], day: date) -> Decimal:
    """What some lines and items under one agreement add to a month."""
    alone = service.only(*units)
    return monthly_total(tariff, alone, day) - monthly_total(
        tariff, evolve(alone, lines=(), items=()), day
    )
