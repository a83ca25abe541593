"""Which lines and items an outage took out, on which days, and what they were paying.

A row has no time of day, so its minutes are counted back from the end of its date. A line is out
under any number that it had meanwhile. It takes with it the items that are on it, and its share, in
whole units, of the features that are on no line. It takes no item that has its own number or
contract, nor those that the tariff lists as `apart_from_lines`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from attrs import evolve

from tollbook.domain.account.outage import MINUTES_A_DAY, OutageEnded
from tollbook.domain.account.tariff_plans import tariff_plans
from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.service_order.service import Item, Line, Service
from tollbook.ledger.case import Case
from tollbook.ledger.service.plans import ordered_lines
from tollbook.ledger.service.savings import Savings, Share, at_list, counted
from tollbook.ledger.service.tariff_plans import service_under
from tollbook.tariffs.prices import Prices
from tollbook.tariffs.schema.billing import Billing, OutageFormula
from tollbook.tariffs.schema.billing import Outage as OutageRule
from tollbook.tariffs.schema.rule import cited


def units_by_day(outage: OutageEnded, formula: OutageFormula) -> Counter[date]:
    """The formula's units, counted back from the end of the outage's own day."""
    minutes = (n * (formula.unit_minutes or 0) for n in range(formula.units(outage.minutes)))
    return Counter(add_days(outage.on, -(each // MINUTES_A_DAY)) for each in minutes)


def credit_rule(case: Case, outage: OutageEnded, *, owed_only: bool = False) -> OutageRule | None:
    """The one that gives the most, citing all. `owed_only` leaves out those that are optional."""

    def share(rule: OutageRule) -> Decimal:
        formula = rule.formula
        return Decimal(formula.units(outage.minutes)) / formula.divisor if formula else ZERO

    filed = case.under(case.tariff.on(outage.on).part(Billing).outage, outage.on)
    rules = [r for r in filed if not (r.excludes(outage.cause) or (owed_only and r.optional))]
    return evolve(max(rules, key=share), clause=cited(filed)) if rules else None


class Outage:
    def __init__(self, case: Case, event: OutageEnded) -> None:
        self._case, self._event, self._savings = case, event, Savings(case, event.on)
        had = case.services.between(event.first_day, event.on)
        self._named = next((unit for each in had if (unit := each.unit(event.line))), None)

    def monthly(self, day: date) -> Decimal:
        """The rate at which what was out was charged for a day."""
        service, shares = self._charged(day)
        out = self._out(service, shares)
        return total(x.net * min(out[x.unit.key], x.quantity) / x.quantity for x in shares)

    def share_of(self, lines: Iterable[Line], day: date) -> Decimal:
        """The part of these that was out on a day."""
        count = counted(lines)
        return Decimal((count & self._out(*self._charged(day))).total()) / count.total()

    def is_in_doubt(self) -> bool:
        """Whether it says only how many were out, of several that differ in price."""
        service, shares = self._charged(self._event.on)
        choice, how_many = self._choice(service)
        return how_many < choice.total() and len(set(map(_prices(shares).get, choice))) > 1

    def _charged(self, day: date) -> tuple[Service, list[Share]]:
        """A day is charged for the service that the day before ended with."""
        service = self._case.services.on(day - ONE_DAY)
        if not service.started or self._case.account.disconnection(day - ONE_DAY):
            return service.only(), []
        shares = self._savings.shares(service, day)
        for name, taken in tariff_plans(self._case.history, day - ONE_DAY).items():
            tariff = self._case.other_tariffs[name]
            shares += at_list(tariff, service_under(taken, service), day, day)
        return service, shares

    def _choice(self, service: Service) -> tuple[Counter[str], int]:
        """Those of which the row speaks, and how many of them were out."""
        event, units = self._event, list[Line | Item]()
        if self._named:
            units = service.with_items(self._named.key)
            units = units if event.item else units[:1]
        elif event.item or not (event.line or event.lines):
            units = list(service.units)
        elif event.line not in service.toll_free:
            units = [x for x in self._lines(service) if not (event.line and x.number)]
        count = counted(x for x in units if event.item in ("", getattr(x, "item", "")))
        is_one = event.line and not (self._named or event.item)
        return count, 1 if is_one else event.lines or count.total()

    def _out(self, service: Service, shares: list[Share]) -> Counter[str]:
        """How many of each key. Where the row leaves a choice, only the cheapest are certain."""
        (choice, left), out = self._choice(service), Counter[str]()
        for key in sorted(choice, key=_prices(shares).__getitem__):
            out[key] = min(choice[key], left)
            left -= out[key]
        if not self._event.item:
            out |= self._features(service, out)
        return out

    def _features(self, service: Service, out: Counter[str]) -> Counter[str]:
        """Those on the lines that were out, and those lines' part of the ones on no line."""
        lines = counted(self._lines(service))
        numbers = {unit.number for unit in service.units if out[unit.key]} - {""}
        features = Counter[str]()
        for item in service.items:
            if item.key in lines or self._works_alone(item):
                continue
            if item.line:
                features[item.key] = item.quantity * (item.line in numbers)
            else:
                features[item.key] = item.quantity * (lines & out).total() // lines.total()
        return features

    def _works_alone(self, item: Item) -> bool:
        edition = self._case.tariff.on(self._event.on)
        offer, rule = edition.part(Prices).items.get(item.item), edition.part(Billing).outage
        is_circuit = bool(item.number or (offer and offer.contract and not item.line))
        return is_circuit or (rule is not None and item.item in rule.apart_from_lines)

    def _lines(self, service: Service) -> list[Line | Item]:
        prices = self._case.tariff.on(self._event.on).part(Prices)
        return [*service.lines, *ordered_lines(prices, service)]


def _prices(shares: list[Share]) -> defaultdict[str, Decimal]:
    """Of one line or item, by its key."""
    prices = defaultdict[str, Decimal](Decimal)
    for each in shares:
        prices[each.unit.key] += each.net / each.quantity
    return prices
