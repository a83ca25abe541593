"""The county E911 fee on a bill."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import ROUND_UP, Decimal

from attrs import evolve

from tollbook.domain.account.bills import BillLine, Correction
from tollbook.domain.account.taxes import E911 as EXEMPT
from tollbook.domain.account.taxes import E911Refused, refusal_in_force
from tollbook.domain.carrier.taxes import E911FeeSet, e911_fee
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.history import History
from tollbook.domain.core.money import rounded
from tollbook.domain.service_order.service import Item, Line, Service, own_plan, quantity_of
from tollbook.ledger.billing.draft import Month, netted
from tollbook.ledger.service.periods import MONTH, Stretch, thirtieths
from tollbook.ledger.service.plans import ordered_lines
from tollbook.tariffs.prices import Prices
from tollbook.tariffs.schema.billing import E911

CATEGORY = "e911"


def e911(month: Month) -> Iterator[BillLine]:
    """Whole for a part month, on the most lines that each county had in it.

    Only the odd days after a change of bill day are prorated, or a month would pay twice.
    """
    if (rule := month.bill.rules.e911) is None or not month.stretches:
        return
    if refusal := _refusal(month):
        # What was billed before it is dealt with on its day, and nothing is billed afterwards.
        earlier = (
            x for day, lines in month.bill.earlier.items() if day < refusal.on for x in lines
        )
        start = month.period.start
        yield from (line for line in earlier if (line.category, line.period) == (CATEGORY, start))
    elif EXEMPT not in month.exemptions:
        lines: dict[str, BillLine] = {}
        for stretch in month.stretches:
            for line in _lines(month, rule, stretch):
                if line.code not in lines or line.quantity > lines[line.code].quantity:
                    lines[line.code] = line
        share = Decimal(thirtieths(month.period.days, month.period)) / MONTH
        yield from (evolve(line, amount=line.amount * share) for line in lines.values())


def unless_refused(corrections: list[Correction], history: History, day: date) -> list[Correction]:
    """A fee that no bill had carried by the day of a refusal is not billed afterwards."""
    if (refusal := history.last(E911Refused, day)) is None:
        return corrections
    fees = [x for x in corrections if x.line.category == CATEGORY and x.day < refusal.on]
    added = {(line.period, line.code) for line in netted(x.line for x in fees) if line.amount > 0}
    return [x for x in corrections if x not in fees or (x.line.period, x.line.code) not in added]


def _refusal(month: Month) -> E911Refused | None:
    history, first = month.bill.case.history, min(month.stretches[0].first_day, month.bill.day)
    later = (each for each in history.of(E911Refused) if first < each.on <= month.bill.day)
    return refusal_in_force(history, first) or next(later, None)


def lines_by_county(prices: Prices, service: Service) -> Counter[tuple[str, bool]]:
    """Those that have dial tone, by their own county and by whether they are Centrex."""
    count = Counter[tuple[str, bool]]()
    for (county, own), lines in service.lines.by(_county_and_plan).items():
        plan = prices.plans.get((service.plan if own is None else own) or prices.default_plan)
        if plan is None or plan.per == "line":
            count[county, bool(plan and plan.centrex)] += len(lines)
    for (county, name), items in ordered_lines(prices, service).by(_county_and_name).items():
        count[county, prices.plans[name].centrex] += quantity_of(items)
    return count


def _county_and_plan(line: Line) -> tuple[str, str | None]:
    return line.county, own_plan(line)


def _county_and_name(item: Item) -> tuple[str, str]:
    return item.county, item.item


def _lines(month: Month, rule: E911, stretch: Stretch) -> Iterator[BillLine]:
    service, tariff = stretch.service, month.bill.case.tariff
    prices = tariff.on(stretch.priced_on).part(Prices)
    count = lines_by_county(prices, service)
    for county in sorted({county for county, _ in count if county}):
        day = stretch.priced_on
        fee = e911_fee(tariff.facts, county, service.service_class, day, rule.notice_days)
        if fee is None:
            raise MissingFigure(
                f"{tariff.id} {rule.clause} needs the E911 fee of {county} for {day}: import an "
                f"e911-fee row with tariff={tariff.id} and county={county} (amount=0 for none)"
            )
        yield BillLine(
            text=f"{rule.text}, {county.replace('-', ' ').title()}",
            amount=_county_fee(rule, fee, count[county, False], count[county, True]),
            clause=rule.clause,
            category=CATEGORY,
            code=county,
            period=month.period.start,
            first_day=month.stretches[0].first_day,
            last_day=month.stretches[-1].last_day,
            quantity=count[county, False] + count[county, True],
        )


def _county_fee(rule: E911, fee: E911FeeSet, lines: int, centrex: int) -> Decimal:
    in_full = min(centrex, fee.full_fee_lines)
    share = rounded(fee.amount / rule.centrex_lines, ROUND_UP)
    return (lines + in_full) * fee.amount + (centrex - in_full) * share
