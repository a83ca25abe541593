"""Every figure of an edition that sets what a customer pays, so that two can be compared.

A higher price is also a charge that did not exist (by the line, call or order, or a minimum), a
higher late, returned-check or carrier-change charge, a longer increment, or a smaller bundle or
allowance. It is not a new plan, item or kind of call, which a customer must first choose. Nor is it
a price that the filing lacked and that is supplied for the first time, a tax or a federal fee.
"""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import product

from attrs import frozen

from tollbook.domain.core.money import ZERO
from tollbook.tariffs.edition import Edition
from tollbook.tariffs.prices import Offer, Plan, Prices, Rate
from tollbook.tariffs.schema.amount import Amount
from tollbook.tariffs.schema.assistance import Assistance
from tollbook.tariffs.schema.cards import Cards
from tollbook.tariffs.schema.presubscription import PresubscriptionRules
from tollbook.tariffs.schema.service_order import Orders

Figure = Decimal | int | None
"""The higher, the dearer. Zero where there is no such charge; None where its price is unknown."""

Named = Iterator[tuple[str, Figure]]

_NEVER = Decimal("Infinity")
_IMPOSED = ("prices.line_charges.", "orders.charges.", "orders.labor.")
"""One of these that is new falls on those who chose nothing new. A new plan or item does not."""


@frozen
class Price:
    name: str
    """Its key in a tariff file."""
    figure: Figure


PriceList = dict[object, Price]


def price_list(edition: Edition, supplied: Mapping[str, Decimal]) -> PriceList:
    """A price by the minute is listed by the calls that pay it, whatever its rate is named."""
    prices = edition.part(Prices)
    named = (*_by_the_month(prices), *_by_the_call(prices), *_others(edition, supplied))
    listed: PriceList = {name: Price(name, figure) for name, figure in named}
    users = [(f"plans.{name}", plan.rates) for name, plan in prices.plans.items()]
    users += ((f"calls.{name}", kind.rates) for name, kind in prices.calls.items())
    for user, names in users:
        for name in names:
            rate = prices.rates[name]
            for to, service_class in product(rate.to, rate.classes):
                calls = user, to, service_class, rate.lata, rate.least_term
                for key, figure in _by_the_minute(rate, service_class):
                    listed.setdefault((calls, key), Price(f"prices.rates.{name}.{key}", figure))
    return listed


def raised(old: PriceList, new: PriceList) -> list[str]:
    """The names of what is dearer, or is charged for the first time."""
    found: dict[str, None] = {}
    for key, price in new.items():
        was = old[key].figure if key in old else ZERO if price.name.startswith(_IMPOSED) else None
        if was is not None and price.figure is not None and price.figure > was:
            found[price.name] = None
    return list(found)


def _by_the_month(prices: Prices) -> Named:
    tables: dict[str, Mapping[str, Offer]] = {
        "plans": prices.plans,
        "items": prices.items,
        "line_charges": prices.line_charges,
    }
    for table, offers in tables.items():
        for name, offer in offers.items():
            key = f"prices.{table}.{name}"
            yield f"{key}.monthly", offer.monthly
            yield f"{key}.installation", offer.installation
            yield from ((f"{key}.terms.{months}", each) for months, each in offer.terms.items())
            if isinstance(offer, Plan):
                yield f"{key}.minimum.amount", offer.minimum.amount if offer.minimum else ZERO


def _by_the_call(prices: Prices) -> Named:
    yield "prices.payphone.amount", prices.payphone.amount if prices.payphone else ZERO
    for name, kind in prices.calls.items():
        key, amount = f"prices.calls.{name}", kind.amount if kind.per else ZERO
        free = prices.allowances.get(kind.allowance)
        yield f"{key}.amount", amount
        yield f"{key}.elsewhere.amount", kind.elsewhere.amount if kind.elsewhere else None
        yield f"{key}.allowance", -free.calls if free else 0


def _by_the_minute(rate: Rate, service_class: str) -> Named:
    yield "per_minute", rate.per_minute
    yield "per_call", rate.per_call or ZERO
    for miles, band in rate.bands.items():
        for period, both in band.items():
            yield from ((f"bands.{miles}.{period}.{n}", each) for n, each in enumerate(both, 1))
    yield from ((f"countries.{n}.per_minute", c.per_minute) for n, c in rate.countries.items())
    if rate.per_minute or rate.bands or rate.countries:
        steps = (rate.business_steps if service_class == "business" else None) or rate.steps
        yield "steps.first", steps.first
        yield "steps.then", steps.then
        yield "included_minutes", -rate.included_minutes
        yield "volume.per_minute", rate.volume.per_minute if rate.volume else None
        yield "volume.above_minutes", rate.volume.above_minutes if rate.volume else _NEVER


def _figures(key: str, amount: Amount | None) -> Named:
    yield f"{key}.percent", (amount.percent if amount else None) or ZERO
    yield f"{key}.amount", (amount.amount if amount else None) or ZERO
    for n, member in enumerate(amount.members if amount else (), 1):
        yield from _figures(f"{key}[{n}]", member)


def _others(edition: Edition, supplied: Mapping[str, Decimal]) -> Named:
    terms, orders = edition.terms, edition.part(Orders)
    yield from _figures("late_charge", terms.late_charge)
    change = edition.part(PresubscriptionRules).change_charge
    for key, kind, rule in (
        ("returned_check", "returned-check", terms.returned_check),
        ("presubscription.change_charge", "pic-change", change),
    ):
        filed = rule.amount if rule else ZERO
        yield f"{key}.amount", supplied.get(kind, terms.rates.get(kind)) if filed is None else filed
    yield "orders.restoral.amount", orders.restoral.amount if orders.restoral else ZERO
    yield from ((f"orders.charges.{n}.amount", each.amount) for n, each in orders.charges.items())
    for band in ("regular", "overtime", "holiday") if orders.labor else ():
        yield f"orders.labor.{band}.first", getattr(orders.labor, band).first
        yield f"orders.labor.{band}.additional", getattr(orders.labor, band).additional
    if orders.changes:
        yield from ((f"orders.changes.prices.{n}", x) for n, x in orders.changes.prices.items())
    if service := edition.part(Assistance).service:
        yield "assistance.service.monthly", service.monthly
    if usage := edition.part(Cards).usage:
        yield "cards.usage.price", usage.price
