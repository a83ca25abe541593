"""What a plan or an item must have beside it.

An item on a line needs the plan of that line. What is needed may be on another open order, which
must then be completed first. The audit takes a day's orders together.
"""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from tollbook.domain.core.reasons import Reason
from tollbook.domain.core.values import is_toll_free
from tollbook.domain.service_order.service import Item, Line, Service
from tollbook.tariffs.prices import Offer, Prices


def needs_conditions(
    prices: Prices, before: Service, after: Service, settled: Service, day: date
) -> Iterator[Reason]:
    """Unmet for each want that an order brings about, by what it adds or by what it takes away.

    `settled` is the service once the orders that go with this one are done too. They may mend it.
    """
    wants = list(_wants(prices, after))
    if not wants:
        return
    had, has, left = (
        Counter(name for name, _, _ in each)
        for each in (_wants(prices, before), wants, _wants(prices, settled))
    )
    new = {text: offer for name, offer, text in wants if min(has[name], left[name]) > had[name]}
    yield from (offer.reason(False, text, on=day) for text, offer in new.items())


def _wants(prices: Prices, service: Service) -> Iterator[tuple[str, Offer, str]]:
    """Each with the id of what has it, and in words."""
    offers = prices.plans | prices.items
    units: tuple[Line | Item, ...] = (*service.lines, *service.items)
    named = [(_id(prices, service, unit), unit) for unit in units]
    has = {name for name, _ in named}
    for name, unit in named:
        if (offer := offers.get(name)) is None:
            continue
        beside, where = has, ""
        if isinstance(unit, Item) and (line := service.unit(unit.line)):
            beside = (has - prices.plans.keys()) | {_id(prices, service, line)}
            where = f" on {unit.line}"
        if offer.needs and beside.isdisjoint(offer.needs):
            yield name, offer, f"{offer.text}{where} needs {' or '.join(offer.needs)}."
        if offer.not_on_centrex and all(offers[n].centrex for n in beside & prices.plans.keys()):
            yield name, offer, f"{offer.text}{where} needs a line that is not Centrex."
        if unit.number and offer.number == "none":
            yield name, offer, f"{offer.text} goes on a line, and there is no line {unit.number}."
        if unit.number and offer.number == "toll-free" and not is_toll_free(unit.number):
            yield name, offer, f"{offer.text} cannot have {unit.number}, which is not toll-free."
    carriers = {name: each for name, each in prices.items.items() if each.number == "toll-free"}
    if carriers and has.isdisjoint(carriers):
        for number in service.toll_free:
            text = f"The toll-free number {number} needs the item {' or '.join(carriers)}."
            yield "", next(iter(carriers.values())), text


def _id(prices: Prices, service: Service, unit: Line | Item) -> str:
    if isinstance(unit, Item):
        return unit.item
    return (unit.agreement or service).plan or prices.default_plan
