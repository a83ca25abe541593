"""Calls, in arrears, and the minimum that they must come to."""

from collections.abc import Iterator
from decimal import Decimal

from attrs import evolve

from tollbook.domain.account.bills import BillLine
from tollbook.domain.account.opening import records_begin
from tollbook.domain.account.outage import OutageEnded
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.service_order.service import own_plan
from tollbook.ledger.billing.draft import Month
from tollbook.ledger.billing.other_tariffs import months_under_others, named
from tollbook.ledger.billing.toward_minimum import priced_otherwise, priced_under
from tollbook.ledger.case import Case
from tollbook.ledger.service.monthly import monthly_charges
from tollbook.ledger.service.outages import Outage, credit_rule, units_by_day
from tollbook.ledger.service.periods import MONTH, Stretch, thirtieths
from tollbook.tariffs.prices import Prices
from tollbook.tariffs.rating.usage import UsageLine
from tollbook.tariffs.schema.billing import Billing


def usage(month: Month) -> Iterator[BillLine]:
    if month.calls:
        yield from (_line(month, each) for each in month.usage.lines)
        if month.usage.credits:
            earlier = month.price(month.calls[: month.billed_calls])
            yield from (_line(month, each) for each in earlier.credits)


def _line(month: Month, line: UsageLine) -> BillLine:
    made = BillLine(
        text=line.text,
        amount=line.amount,
        clause=line.clause,
        category="usage",
        code=f"{line.category} {line.jurisdiction} {line.clause} {line.text}",
        period=month.period.start,
        first_day=month.period.start,
        last_day=month.last_day,
        quantity=line.calls,
        seconds=line.seconds,
        toll=line.toll,
        jurisdiction=line.jurisdiction,
    )
    return named(made, month.bill.case, line.tariff, month.bill.day)


def minimum(month: Month) -> Iterator[BillLine]:
    """Due once the period, or the service, has ended, if the records hold all its calls."""
    if month.period.end > month.bill.day and not month.bill.final:
        return
    case = month.bill.case
    if max(month.period.start, case.opened.on) < records_begin(case.history):
        return
    under = [("", month), *months_under_others(month)]
    for tariff, seen in [each for each in under if _has_shared_minimum(each[1])][:1] or under:
        by_plan: dict[str, list[Stretch]] = {}
        for stretch in seen.stretches:
            parts = stretch.service.split(among=stretch.service.leading()).values()
            for plan, part in {x.plan: x for x in [*parts][::-1] if x.lines}.items():
                own = stretch if part is stretch.service else evolve(stretch, service=part)
                by_plan.setdefault(plan, []).append(own)
        for stretches in by_plan.values():
            lines = _shortfall(seen, month, tariff, stretches, alone=len(by_plan) == 1)
            yield from (named(line, case, tariff, month.bill.day) for line in lines)


def _has_shared_minimum(month: Month) -> bool:
    """Then no other tariff's applies."""
    for stretch in month.stretches:
        prices = month.bill.case.tariff.on(stretch.priced_on).part(Prices)
        parts = stretch.service.sample(own_plan).parts
        plans = (prices.plans.get(x.plan or prices.default_plan) for x in parts)
        if any(plan and plan.minimum and plan.minimum.shared for plan in plans):
            return True
    return False


def _shortfall(
    month: Month, own: Month, tariff: str, stretches: list[Stretch], alone: bool
) -> Iterator[BillLine]:
    case, first = month.bill.case, stretches[0]
    service, prices = first.service, case.tariff.on(first.priced_on).part(Prices)
    plan = prices.plan(service.plan, service.service_class)
    if plan.minimum is None:
        return
    days = thirtieths(sum(stretch.days for stretch in stretches), month.period)
    name = service.plan or prices.default_plan
    calls = list(priced_under(own, tariff, "" if alone else name))
    if plan.minimum.shared:
        calls += priced_otherwise(own, tariff, name, prices)
    whole = prices.minimum(plan, sum(seconds for seconds, _ in calls) * MONTH // (60 * days))
    counted = total(charge for _, charge in calls) + _monthly_counted(month, stretches)
    least = whole * days / MONTH - _outage_credit(month, own.bill.case, stretches, whole)
    yield BillLine(
        text=f"{plan.text}, rest of the minimum charge",
        amount=max(least - counted, ZERO),
        clause=plan.minimum.clause,
        category="minimum",
        code=f"plans.{name}",
        period=month.period.start,
        first_day=first.first_day,
        last_day=stretches[-1].last_day,
        toll=True,
        jurisdiction=month.bill.jurisdiction,
    )


def _monthly_counted(month: Month, stretches: list[Stretch]) -> Decimal:
    codes = {
        charge.code
        for s in stretches
        for charge in monthly_charges(month.bill.case.tariff, s.service, s.first_day, s.priced_on)
        if charge.offer.counts_toward_minimum
    }
    return total(line.amount for line in month.lines if line.code in codes)


def _outage_credit(month: Month, own: Case, stretches: list[Stretch], whole: Decimal) -> Decimal:
    """An outage that names the monthly charge affected has had its whole credit on its own day."""
    case, credit = month.bill.case, ZERO
    for outage in case.history.of(OutageEnded):
        filed, rule = case.tariff.on(outage.on).part(Billing).outage, credit_rule(case, outage)
        if outage.monthly is not None or not month.period.start <= outage.on <= month.bill.day:
            continue
        if filed and rule and (filed.against_minimum or rule.against_minimum) and rule.formula:
            out = Outage(own, outage)
            for day, units in units_by_day(outage, rule.formula).items():
                for s in (s for s in stretches if s.first_day <= day <= s.last_day):
                    share = out.share_of(s.service.lines, day)
                    credit += whole * units * share / rule.formula.divisor
    return credit
