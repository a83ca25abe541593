"""What the steps of a bill work on."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import cached_property

from attrs import Factory, define, evolve

from tollbook.domain.account.bills import BillLine
from tollbook.domain.account.tariff_plans import tariff_plans
from tollbook.domain.account.taxes import exemptions
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.money import CENT, ZERO, dollars, rounded, total
from tollbook.ledger.case import Case
from tollbook.ledger.service.periods import Period, Stretch, stretches
from tollbook.tariffs.prices import Prices
from tollbook.tariffs.rating.quote import Held, Rated
from tollbook.tariffs.rating.usage import Usage, price_usage
from tollbook.tariffs.schema.billing import Billing

Sums = dict[tuple[str, str, bool], BillLine]
"""Lines added up by category and code, and whether they are regulated."""

_ADJUSTED = re.compile(r", adjusted from -?\$[\d,.]+ to -?\$[\d,.]+$")


@define(slots=False)
class Draft:
    """A bill in the making. Each step sees the lines of those before it."""

    case: Case
    day: date
    earlier: Mapping[date, Sequence[BillLine]] = Factory(dict)
    """What each earlier bill should have charged for service."""
    billed: Mapping[date | None, Sums] = Factory(dict)
    """Those lines, by period."""
    lines: list[BillLine] = Factory(list)

    @property
    def rules(self) -> Billing:
        return self.case.tariff.on(self.day).part(Billing)

    @property
    def jurisdiction(self) -> str:
        """That of monthly and one-time charges."""
        return self.case.tariff.on(self.day).part(Prices).scope.jurisdiction

    @property
    def final(self) -> bool:
        return self.case.account.disconnection(self.day) is not None


@define(slots=False)
class Month:
    """What one billing period should cost in all, on the facts of the bill's day."""

    bill: Draft
    period: Period
    calls: Sequence[Rated] = ()
    billed_calls: int = 0
    """So many of `calls`, the first, were on earlier bills."""
    lines: list[BillLine] = Factory(list)
    """Their amounts may be unrounded."""
    unpriced: Sequence[Rated | Held] = ()
    """Its calls that the book does not bill: they are held, or are another system's."""

    @cached_property
    def stretches(self) -> list[Stretch]:
        return list(stretches(self.bill.case, self.period, self.bill.day))

    @property
    def last_day(self) -> date:
        """The last that has passed."""
        return min(self.period.end - ONE_DAY, self.bill.day)

    @cached_property
    def exemptions(self) -> set[str]:
        held = exemptions(self.bill.case.history, self.period.start, self.last_day)
        return {kind for kind, _ in held}

    @cached_property
    def usage(self) -> Usage:
        return self.price(self.calls)

    def price(self, calls: Sequence[Rated]) -> Usage:
        services = [stretch.service for stretch in self.stretches]
        days = (stretch.last_day - ONE_DAY for stretch in self.stretches)
        taken = (x for day in days for x in tariff_plans(self.bill.case.history, day).values())
        return price_usage(
            calls,
            exemptions=self.exemptions,
            lines=max((len(service.lines) for service in services), default=1),
            items={name for service in services for name in service.quantities}
            | {each.item for each in taken},
            unpriced=self.unpriced,
        )


def add_up(sums: Sums, lines: Iterable[BillLine]) -> Sums:
    for line in lines:
        first = sums.get(key := (line.category, line.code, line.regulated))
        sums[key] = _plus(first, line, 1) if first else line
    return sums


def by_period(sums: dict[date | None, Sums], lines: Iterable[BillLine]) -> dict[date | None, Sums]:
    for line in lines:
        add_up(sums.setdefault(line.period, {}), [line])
    return sums


def netted(lines: Iterable[BillLine]) -> list[BillLine]:
    """One for each period and code, without those that come to nothing."""
    sums: dict[tuple[object, ...], BillLine] = {}
    for line in lines:
        first = sums.get(key := (line.period, line.category, line.code, line.regulated))
        sums[key] = _plus(first, line, 1) if first else line
    return list(filter(_says_something, sums.values()))


def negated(line: BillLine) -> BillLine:
    return _plus(line, line, -2)


def squared(should: Iterable[BillLine], billed: Sums) -> list[BillLine]:
    """The lines that bring what was billed to what should have been."""
    wanted = add_up({}, should)
    for key, was in billed.items():
        if key not in wanted:
            wanted[key] = evolve(was, amount=ZERO, quantity=0, seconds=0)
    pairs = ((line, billed.get(key)) for key, line in wanted.items())
    lines = (_difference(line, was) for line, was in pairs if line != was)
    return list(filter(_says_something, lines))


def not_below_zero(lines: Sequence[BillLine], billed: Sums) -> list[BillLine]:
    """Rounded one by one, a period's lines can take off a cent more than they charge."""
    found = list(lines)
    for category in {line.category for line in lines if line.amount < 0}:
        net = total(x.amount for x in (*billed.values(), *lines) if x.category == category)
        if net < 0:
            last = max(n for n, x in enumerate(lines) if x.category == category)
            line = evolve(lines[last], amount=lines[last].amount - net)
            found[last] = as_adjustment(line, billed.get((category, line.code, line.regulated)))
    return list(filter(_says_something, found))


def as_adjustment(change: BillLine, was: BillLine | None) -> BillLine:
    """Its text tells from what to what it brings an earlier line, unless it only adds calls."""
    text = _ADJUSTED.sub("", change.text)
    if was and not (change.category == "usage" and change.quantity > 0):
        text += f", adjusted from {dollars(was.amount)} to {dollars(was.amount + change.amount)}"
    return evolve(change, text=text)


def _says_something(line: BillLine) -> bool:
    return bool(line.amount or (line.category == "usage" and line.quantity))


def _difference(line: BillLine, was: BillLine | None) -> BillLine:
    if was is None:
        return evolve(line, amount=rounded(line.amount))
    change = _plus(line, was, -1)
    # Half a cent is what an earlier rounding left, and would swing back and forth for ever.
    amount = rounded(change.amount) if abs(change.amount) > CENT / 2 else ZERO
    return as_adjustment(evolve(change, amount=amount), was)


def _plus(line: BillLine, other: BillLine, sign: int) -> BillLine:
    return evolve(
        line,
        amount=line.amount + sign * other.amount,
        quantity=line.quantity + sign * other.quantity,
        seconds=line.seconds + sign * other.seconds,
        unregulated=line.unregulated + sign * other.unregulated,
        base=None if line.base is None or other.base is None else line.base + sign * other.base,
    )
