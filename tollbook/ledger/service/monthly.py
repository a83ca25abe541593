"""What a service costs for a whole month."""

from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.core.money import total
from tollbook.domain.service_order.service import Service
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


def monthly_charges(
    tariff: Tariff, service: Service, day: date, priced_on: date | None = None
) -> list[MonthlyCharge]:
    """Raises MissingFigure, or NotFound or InvalidValue for what the tariff does not offer."""
    prices, term = tariff.on(priced_on or day).part(Prices), term_on(service, day, tariff)
    fixed = tariff.on(term.since).part(Prices) if prices.fixed_for_term and term.since else prices

    def charge(
        slot: str, code: str, source: Prices, offer: Offer, units: int, contract: Decimal | None
    ) -> MonthlyCharge:
        return MonthlyCharge(slot, code, offer, source.monthly(offer, term.months, contract), units)

    def units(offer: Offer) -> int:
        return len(service.lines) if offer.per == "line" else 1

    name = service.plan or prices.default_plan
    source = fixed if name in fixed.plans else prices
    plan = source.plan(name, service.service_class)
    charges = [charge(PLAN, f"plans.{name}", source, plan, units(plan), None)]
    ordered: dict[tuple[str, Decimal | None], int] = {}
    for each in service.items:
        ordered[each.item, each.monthly] = ordered.get((each.item, each.monthly), 0) + each.quantity
    for (name, contract), quantity in ordered.items():
        source = fixed if name in fixed.items or name in fixed.plans else prices
        item, code = source.item(name, service.service_class), f"items.{name}"
        charges.append(charge(f"{code} {contract}", code, source, item, quantity, contract))
    for name, offer in prices.line_charges.items():
        if service.service_class in offer.classes:
            code = f"line_charges.{name}"
            charges.append(charge(code, code, prices, offer, len(service.lines), None))
    return [each for each in charges if each.quantity]


def monthly_total(tariff: Tariff, service: Service, day: date) -> Decimal:
    return total(each.price * each.quantity for each in monthly_charges(tariff, service, day))
