"""Monthly charges: in advance, prorated, and for at least the minimum period of service."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise

from tollbook.domain.account.bills import BillLine
from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.service_order.service import Line
from tollbook.ledger.billing.draft import Draft, Month, squared
from tollbook.ledger.case import Case
from tollbook.ledger.service.cycle import Cycle
from tollbook.ledger.service.ending import by_customer
from tollbook.ledger.service.monthly import MonthlyCharge, monthly_charges
from tollbook.ledger.service.periods import MONTH, Stretch, thirtieths
from tollbook.ledger.service.promotions import benefits
from tollbook.ledger.service.savings import ASSISTANCE, Savings, code_of
from tollbook.tariffs.schema.service_order import Orders

RECURRING, MINIMUM_PERIOD = "recurring", "minimum-period"

Part = tuple[Stretch, MonthlyCharge]


def recurring(month: Month) -> Iterator[BillLine]:
    slots: dict[str, list[Part]] = {}
    tariff, apart = month.bill.case.tariff, _changing_by_themselves(month)
    for s in month.stretches:
        for charge in monthly_charges(tariff, s.service, s.first_day, s.priced_on, apart):
            slots.setdefault(charge.slot, []).append((s, charge))
    for parts in slots.values():
        for code, amount in _amounts(month, parts).items():
            yield _line(month, [part for part in parts if part[1].code == code], amount)


def _changing_by_themselves(month: Month) -> frozenset[str]:
    """The keys of the units whose agreement changed, so that each still pays one month in all."""
    if len(month.stretches) < 2:
        return frozenset()
    had = {
        (unit.key, unit.agreement)
        for one, other in pairwise(s.service for s in month.stretches)
        for unit in (*one.beyond(other), *other.beyond(one))
        if unit.agreement or isinstance(unit, Line)
    }
    return frozenset(key for key, times in Counter(key for key, _ in had).items() if times > 1)


def _amounts(month: Month, parts: list[Part]) -> dict[str, Decimal]:
    """Unit by unit: a line that was there all month pays a month, whatever came beside it."""
    amounts: dict[str, Decimal] = {}
    below = 0
    for level in sorted({charge.quantity for _, charge in parts}):
        layer = [part for part in parts if part[1].quantity >= level]
        days = [stretch.days for stretch, _ in layer]
        days[0] += _days_charged(month, layer) - sum(days)
        for (_, charge), charged in zip(layer, days, strict=True):
            amount = charge.price * (level - below) * charged
            amounts[charge.code] = amounts.get(charge.code, ZERO) + amount
        below = level
    return {code: amount / MONTH for code, amount in amounts.items()}


def _days_charged(month: Month, layer: list[Part]) -> int:
    days, period = sum(stretch.days for stretch, _ in layer), month.period
    if not period.is_month:
        return min(days, MONTH)
    if len({(charge.code, charge.price) for _, charge in layer}) == 1 and days == period.days:
        return MONTH
    last = layer[-1][0].last_day
    if month.bill.rules.cancellation_credit and last <= month.bill.day:
        ended = month.bill.case.account.disconnection(last)
        if (
            ended
            and not by_customer(month.bill.case, ended)
            and layer[0][0].first_day == period.start
        ):
            return min(days, MONTH - (period.days - days))
    return min(days, MONTH)


def _line(month: Month, parts: list[Part], amount: Decimal) -> BillLine:
    charge = parts[-1][1]
    whole = thirtieths(sum(stretch.days for stretch, _ in parts), month.period) == MONTH
    clauses = (charge.offer.clause, "" if whole else month.bill.rules.recurring.clause)
    return BillLine(
        text=charge.offer.text,
        amount=amount,
        clause=", ".join(filter(None, clauses)),
        category=RECURRING,
        code=charge.code,
        period=month.period.start,
        first_day=parts[0][0].first_day,
        last_day=parts[-1][0].last_day,
        quantity=max(each.quantity for _, each in parts),
        regulated=charge.offer.regulated,
        jurisdiction=month.bill.jurisdiction,
        provider=charge.offer.provider,
    )


def minimum_period(bill: Draft) -> list[BillLine]:
    key = MINIMUM_PERIOD, MINIMUM_PERIOD, True
    was = bill.billed.get(None, {}).get(key)
    return squared(_rest_of_first_month(bill), {key: was} if was else {})


def _rest_of_first_month(bill: Draft) -> Iterator[BillLine]:
    case, rule = bill.case, bill.rules.minimum_period
    if not (rule and case.account.disconnections):
        return
    if (started := case.services.on(bill.day).started) is None:
        return
    last_day = rule.last_day(started)
    ended = case.account.disconnection(min(max(last_day, add_days(started, MONTH - 1)), bill.day))
    if ended is None or ended.on < started:
        return
    if rule.waived_if_company_cancels and not by_customer(case, ended):
        return
    if ended.on < last_day:
        amount = _unpaid(bill, started, ended.on)
    else:
        amount = _short_month(case, started, ended.on) if rule.months else ZERO
    yield BillLine(
        text="Rest of the minimum period of service",
        amount=max(amount, ZERO),
        clause=rule.clause,
        category=MINIMUM_PERIOD,
        code=MINIMUM_PERIOD,
        first_day=ended.on,
        last_day=max(last_day, ended.on),
        jurisdiction=bill.jurisdiction,
    )


def _unpaid(bill: Draft, started: date, ended: date) -> Decimal:
    """A month at the rate of its last day, less what was charged toward that month."""
    case, day = bill.case, max(ended, started + ONE_DAY)
    shares = Savings(case, ended).shares(case.services.on(ended), day, ended)
    lapsed = {ASSISTANCE, *(each.code for each in benefits(case, ended))}
    lapsed -= {code_of(reduction) for each in shares for reduction in each.off}
    lines = (*(line for sums in bill.billed.values() for line in sums.values()), *bill.lines)
    charged = total(
        line.amount
        for line in lines
        if line.category == RECURRING and line.period and line.period <= ended
        if not (line.tariff or line.code in lapsed)
    )
    return total(each.net for each in shares) - charged + _for_what_went(case, ended)


def _for_what_went(case: Case, ended: date) -> Decimal:
    """What was charged for lines and items that went earlier. They had their own minimum."""
    if case.tariff.on(ended).part(Orders).minimum_period is None:
        return ZERO
    cycle, savings = Cycle(case), Savings(case, ended)
    return total(
        savings.cost(step.before, [unit], step.done.on)
        * cycle.days_charged(unit.since, step.done.on)
        / MONTH
        for step in case.services.steps
        if step.done.on <= ended
        for unit in step.removed
        if unit.since
    )


def _short_month(case: Case, started: date, ended: date) -> Decimal:
    """A first month with February in it is prorated to less than a month, and is a month."""
    shares = Savings(case, ended).shares(case.services.on(ended), ended)
    whole = total(each.net for each in shares if each.unit.since == started)
    return whole * (MONTH - Cycle(case).days_charged(started, ended)) / MONTH
