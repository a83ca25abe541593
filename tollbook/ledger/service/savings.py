"""What each line and item really pays for a month, after assistance and promotions."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise

from attrs import Factory, define

from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.service_order.service import Item, Line, Service
from tollbook.ledger.case import Case
from tollbook.ledger.service.assistance import assisted_line, assisted_spans
from tollbook.ledger.service.monthly import cost_of, monthly_charges
from tollbook.ledger.service.periods import months_between
from tollbook.ledger.service.promotions import Benefit, benefits
from tollbook.tariffs.prices import unsupplied
from tollbook.tariffs.schema.assistance import Assistance
from tollbook.tariffs.tariff import Tariff

ASSISTANCE, ALLOWANCE = "assistance.service", "assistance.allowance"

Reduction = Benefit | str
"""A promotion, or ASSISTANCE."""


def code_of(reduction: Reduction) -> str:
    return reduction if isinstance(reduction, str) else reduction.code


def counted(units: Iterable[Line | Item]) -> Counter[str]:
    """How many there are of each key."""
    count = Counter[str]()
    for unit in units:
        count[unit.key] += getattr(unit, "quantity", 1)
    return count


@define
class Share:
    """Of one monthly charge, what falls to the lines or items that have one key."""

    unit: Line | Item
    quantity: int
    code: str
    amount: Decimal
    off: dict[Reduction, Decimal] = Factory(dict)

    @property
    def net(self) -> Decimal:
        return self.amount - total(self.off.values())


def at_list(tariff: Tariff, service: Service, day: date, priced_on: date) -> Iterator[Share]:
    """A plan that is priced by the account is shared among its lines."""
    for charge in monthly_charges(tariff, service, day, priced_on):
        count, whole = counted(units := charge.units), charge.price * charge.quantity
        among = count.total()
        for key, unit in {each.key: each for each in units}.items():
            yield Share(unit, count[key], charge.code, whole * count[key] / among)


class Savings:
    """As they stand on `today`. Each runs from the day after it begins."""

    def __init__(self, case: Case, today: date) -> None:
        self._tariff, self._today = case.tariff, today
        self._assisted = assisted_spans(case, today)
        self._benefits = [x for x in benefits(case, today) if x.promotion.reduces("monthly")]

    def runs(self, first: date, last: date) -> Iterator[tuple[date, int]]:
        """The first day and the length of each run of days with the same reductions."""
        spans = (*self._assisted, *((each.first, each.last) for each in self._benefits))
        turns = {day + ONE_DAY for span in spans for day in span if first <= day < last}
        days = sorted({first, *turns, last + ONE_DAY}) if first <= last else []
        return ((since, (until - since).days) for since, until in pairwise(days))

    def shares(self, service: Service, day: date, priced_on: date | None = None) -> list[Share]:
        """A promotion is taken from the assisted rate, and never brings a charge below zero."""
        shares = list(at_list(self._tariff, service, day, priced_on or day))
        if any(since < day <= until for since, until in self._assisted):
            self._assist(service, shares, priced_on or day)
        for each in (x for x in self._benefits if x.first < day <= x.last):
            its = [x for x in shares if each.is_for_month(self._tariff, service, x.unit, x.code)]
            bases = [x.amount - x.off.get(ASSISTANCE, ZERO) for x in its]
            whole = total(bases)
            for share, base in zip(its, bases, strict=True) if whole else ():
                share.off[each] = min(each.promotion.discount(whole) * base / whole, share.net)
        return shares

    def off(
        self, service: Service, units: Sequence[Line | Item], first: date, last: date
    ) -> Decimal:
        """From a month of some lines and items, as the mean of these days at today's prices."""
        if last < first or not (self._assisted or self._benefits):
            return ZERO
        count, amount, before = counted(units), ZERO, ZERO
        for day, days in self.runs(first, last):
            months = months_between(first - ONE_DAY, add_days(day, days - 1))
            for each in self.shares(service, day, self._today):
                off = (each.amount - each.net) * count[each.unit.key] / each.quantity
                amount += off * (months - before)
            before = months
        return amount / before

    def cost(
        self, service: Service, units: Sequence[Line | Item], first: date, last: date | None = None
    ) -> Decimal:
        """What some lines and items under one agreement add to a month, less their reductions."""
        whole = cost_of(self._tariff, service, units, self._today)
        return max(whole - self.off(service, units, first, last or first), ZERO)

    def _assist(self, service: Service, shares: list[Share], day: date) -> None:
        rule = self._tariff.on(day).part(Assistance).service
        if rule is None or (line := assisted_line(self._tariff, service, day)) is None:
            return
        if rule.monthly is None:
            what = f"{rule.text} ({rule.clause})"
            raise MissingFigure(unsupplied(what, "assistance.service.monthly"))
        for share in shares:
            if share.unit.key == line.key and share.code.startswith("plans."):
                share.off[ASSISTANCE] = max(share.amount / share.quantity - rule.monthly, ZERO)
