"""What a plan or an item must have beside it.

An item on a line needs the plan of that line. What is needed may be on another open order, which
must then be completed first. The audit takes a day's orders together.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

from tollbook.domain.core.reasons import Reason
from tollbook.domain.core.values import is_toll_free
from tollbook.domain.service_order.service import Item, Line, Service, name_of
from tollbook.tariffs.prices import Offer, Prices


def needs_conditions(
    prices: Prices, before: Service, after: Service, settled: Service, day: date
) -> Iterator[Reason]:
    """Unmet for each want that an order brings about, by what it adds or by what it takes away.

    `settled` is the service once the orders that go with this one are done too. They may mend it.
    """
    if not (after.items or after.toll_free or any(map(_is_demanding, prices.plans.values()))):
        return
    if not _may_want_more(prices, before, after):
        return
    wants = list(_wants(prices, after, _demanding(prices, after)))
    had, left = (_count(prices, each, _demanding(prices, each)) for each in (before, settled))
    has = Counter(name for name, _, _ in wants)
    new = {text: offer for name, offer, text in wants if min(has[name], left[name]) > had[name]}
    yield from (offer.reason(False, text, on=day) for text, offer in new.items())


def _may_want_more(prices: Prices, before: Service, after: Service) -> bool:
    """While the same plans and items are had, only what an order touched can have other wants."""
    if before.plan != after.plan or _ids(prices, before) != _ids(prices, after):
        return True
    came, went = after.beyond(before), before.beyond(after)
    numbers = {each.number for each in (*came, *went)} - {""}
    has, had = (
        {id(x): x for n in numbers for x in service.items.having("line", n)}
        for service in (after, before)
    )
    wanted = _count(prices, after, [*has.values(), *(x for x in came if id(x) not in has)])
    return bool(
        wanted
        and wanted - _count(prices, before, [*had.values(), *(x for x in went if id(x) not in had)])
    )


def _ids(prices: Prices, service: Service) -> set[str]:
    return {*(plan or prices.default_plan for plan in service.plans), *service.items.by(name_of)}


def _demanding(prices: Prices, service: Service) -> Sequence[Line | Item]:
    """Those that may want anything."""
    offers = (prices.plans.get(name or prices.default_plan) for name in service.plans)
    return service.units if any(x and _is_demanding(x) for x in offers) else service.items


def _is_demanding(offer: Offer) -> bool:
    return bool(offer.needs or offer.not_on_centrex or offer.number != "any")


def _count(prices: Prices, service: Service, units: Sequence[Line | Item]) -> Counter[str]:
    return Counter(name for name, _, _ in _wants(prices, service, units))


def _wants(
    prices: Prices, service: Service, units: Sequence[Line | Item]
) -> Iterator[tuple[str, Offer, str]]:
    """Each with the id of what has it, and in words."""
    offers, has = prices.plans | prices.items, _ids(prices, service)
    for unit in units:
        if (offer := offers.get(name := _id(prices, service, unit))) is None:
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
    if not service.toll_free:
        return
    carriers = {name: each for name, each in prices.items.items() if each.number == "toll-free"}
    if carriers and has.isdisjoint(carriers):
        for number in service.toll_free:
            text = f"The toll-free number {number} needs the item {' or '.join(carriers)}."
            yield "", next(iter(carriers.values())), text


def _id(prices: Prices, service: Service, unit: Line | Item) -> str:
    if isinstance(unit, Item):
        return unit.item
    return (unit.agreement or service).plan or prices.default_plan
