"""Monthly charges: in advance, prorated, and for at least the minimum period of service."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise

from attrs import define

from tollbook.domain.account.bills import BillLine
from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.service_order.service import ACCOUNTS_PART, Agreement, Line, PartName, part_of
from tollbook.ledger.billing.draft import Draft, Month, squared
from tollbook.ledger.case import Case
from tollbook.ledger.service.cycle import Cycle
from tollbook.ledger.service.ending import by_customer
from tollbook.ledger.service.monthly import MonthlyCharge, charges_of_parts
from tollbook.ledger.service.periods import MONTH, Stretch, thirtieths
from tollbook.ledger.service.promotions import benefits
from tollbook.ledger.service.savings import ASSISTANCE, Savings, code_of
from tollbook.ledger.service.term import term_on
from tollbook.tariffs.schema.service_order import Orders
from tollbook.tariffs.tariff import Tariff

RECURRING, MINIMUM_PERIOD = "recurring", "minimum-period"


@define
class _Run:
    """Days in a row for which one charge stood."""

    charge: MonthlyCharge
    first_day: date
    last_day: date

    @property
    def days(self) -> int:
        return (self.last_day - self.first_day).days + 1


def recurring(month: Month) -> Iterator[BillLine]:
    slots: dict[str, list[_Run]] = {}
    for run in _runs(month):
        slots.setdefault(run.charge.slot, []).append(run)
    for runs in slots.values():
        for code, amount in _amounts(month, runs).items():
            yield _line(month, [run for run in runs if run.charge.code == code], amount)


def _runs(month: Month) -> list[_Run]:
    """Each stretch prices again only the parts of the service that may cost something else."""
    tariff, apart = month.bill.case.tariff, _changing_by_themselves(month)
    runs, going = list[_Run](), dict[PartName, list[_Run]]()
    for before, now in zip((None, *month.stretches), month.stretches, strict=False):
        changed = _changed(tariff, before, now, apart) if before else None
        for name in tuple(going) if changed is None else changed:
            for run in going.pop(name, ()):
                run.last_day = before.last_day if before else run.last_day
        parts = now.service.split(apart, changed)
        for name, each in charges_of_parts(
            tariff, now.service, parts, now.first_day, now.priced_on
        ):
            runs.append(run := _Run(each, now.first_day, month.stretches[-1].last_day))
            going.setdefault(name, []).append(run)
    return runs


def _changed(
    tariff: Tariff, before: Stretch, now: Stretch, apart: frozenset[str]
) -> set[PartName] | None:
    """None for all."""
    was, service = before.service, now.service
    if (
        before.last_day + ONE_DAY != now.first_day
        or tariff.on(before.priced_on) is not tariff.on(now.priced_on)
        or (was.service_class, was.agreement) != (service.service_class, service.agreement)
    ):
        return None
    units = *was.beyond(service), *service.beyond(was)
    turned: set[Agreement | None] = set(now.turned)
    if term_on(was, before.first_day, tariff) != term_on(service, now.first_day, tariff):
        turned.add(None)
    names = (*service.lines.by(part_of, apart), *service.items.by(part_of, apart)) if apart else ()
    return {
        ACCOUNTS_PART,
        *was.leading(apart),
        *service.leading(apart),
        *(part_of(unit, apart) for unit in units),
        *((agreement, "") for agreement in now.turned),
        *(name for name in names if name[0] in turned),
    }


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


def _amounts(month: Month, runs: list[_Run]) -> dict[str, Decimal]:
    """Unit by unit: a line that was there all month pays a month, whatever came beside it."""
    amounts: dict[str, Decimal] = {}
    below = 0
    for level in sorted({run.charge.quantity for run in runs}):
        layer = [run for run in runs if run.charge.quantity >= level]
        days = [run.days for run in layer]
        days[0] += _days_charged(month, layer) - sum(days)
        for charge, charged in zip((run.charge for run in layer), days, strict=True):
            amount = charge.price * (level - below) * charged
            amounts[charge.code] = amounts.get(charge.code, ZERO) + amount
        below = level
    return {code: amount / MONTH for code, amount in amounts.items()}


def _days_charged(month: Month, layer: list[_Run]) -> int:
    days, period = sum(run.days for run in layer), month.period
    if not period.is_month:
        return min(days, MONTH)
    if len({(run.charge.code, run.charge.price) for run in layer}) == 1 and days == period.days:
        return MONTH
    last = layer[-1].last_day
    if month.bill.rules.cancellation_credit and last <= month.bill.day:
        ended = month.bill.case.account.disconnection(last)
        if ended and not by_customer(month.bill.case, ended) and layer[0].first_day == period.start:
            return min(days, MONTH - (period.days - days))
    return min(days, MONTH)


def _line(month: Month, runs: list[_Run], amount: Decimal) -> BillLine:
    charge = runs[-1].charge
    whole = thirtieths(sum(run.days for run in runs), month.period) == MONTH
    clauses = (charge.offer.clause, "" if whole else month.bill.rules.recurring.clause)
    return BillLine(
        text=charge.offer.text,
        amount=amount,
        clause=", ".join(filter(None, clauses)),
        category=RECURRING,
        code=charge.code,
        period=month.period.start,
        first_day=runs[0].first_day,
        last_day=runs[-1].last_day,
        quantity=max(run.charge.quantity for run in runs),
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
