"""What the carrier has billed or collected on behalf of others."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import groupby

from attrs import evolve, frozen

from tollbook.domain.account.bills import USF, Bill, BillIssued
from tollbook.domain.account.entries import PaymentDishonored, PaymentReceived
from tollbook.domain.account.taxes import refusal_in_force
from tollbook.domain.carrier.taxes import E911FeeSet, E911Remitted
from tollbook.domain.core.dates import ONE_DAY, add_months
from tollbook.domain.core.history import day_of
from tollbook.domain.core.money import ZERO, percent_of, total
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.billing.e911 import CATEGORY as E911
from tollbook.ledger.billing.e911 import lines_by_county
from tollbook.ledger.case import Case
from tollbook.tariffs.prices import Prices
from tollbook.tariffs.schema.billing import Billing
from tollbook.tariffs.tariff import Tariff


@frozen(kw_only=True)
class UsfBilled:
    """One kind of universal service fee on one month's bills under one tariff."""

    month: str
    tariff: str
    kind: str
    bills: int
    base: Decimal
    amount: Decimal


@frozen(kw_only=True)
class CountyRemittance:
    """One county's E911 fees for a month: billed, collected, retained and due to it."""

    tariff: str
    county: str
    billed: Decimal
    collected: Decimal
    retained: Decimal
    remittance: Decimal
    due: date
    disbursed: Decimal
    """What the county was paid on these days, mostly for earlier ones."""
    refusing: tuple[str, ...]
    """The accounts that refuse the fee, which the county is to be told of."""
    clause: str


def usf_billed(cases: Iterable[Case], first: date, last: date) -> list[UsfBilled]:
    """By the month of the bills' dates."""
    sums: dict[tuple[str, str, str], tuple[int, Decimal, Decimal]] = {}
    for case in cases:
        for bill in case.history.of(BillIssued):
            for line in bill.lines if first <= bill.on <= last else ():
                if line.category == USF:
                    key = (
                        f"{bill.on:%Y-%m}",
                        line.tariff or case.tariff.id,
                        line.code.rpartition(" ")[2],
                    )
                    bills, base, amount = sums.get(key, (0, ZERO, ZERO))
                    sums[key] = bills + 1, base + (line.base or ZERO), amount + line.amount
    return [
        UsfBilled(month=month, tariff=tariff, kind=kind, bills=bills, base=base, amount=amount)
        for (month, tariff, kind), (bills, base, amount) in sorted(sums.items())
    ]


def e911_remittances(cases: Iterable[Case], first: date, last: date) -> list[CountyRemittance]:
    """For the fees collected on these days. A payment that is returned comes off in its turn."""
    billed: dict[tuple[str, str], Decimal] = {}
    collected: dict[tuple[str, str], Decimal] = {}
    refusing: dict[tuple[str, str], list[str]] = {}
    tariffs: dict[str, Tariff] = {}
    for case in cases:
        if case.tariff.on(last).part(Billing).e911 is None:
            continue
        tariffs[case.tariff.id] = case.tariff
        for bill in case.history.of(Bill):
            for county, amount in _by_county(case, bill) if first <= bill.on <= last else ():
                key = case.tariff.id, county
                billed[key] = billed.get(key, ZERO) + amount
        for sign, day in ((1, last), (-1, first - ONE_DAY)):
            for county, amount in _collected(case, day):
                key = case.tariff.id, county
                collected[key] = collected.get(key, ZERO) + sign * amount
        if refusal_in_force(case.history, last) and not case.account.disconnection(first):
            for county in _counties(case, last) - {""}:
                refusing.setdefault((case.tariff.id, county), []).append(case.id)
    return [
        _remittance(
            tariffs[key[0]],
            key[1],
            (first, last),
            billed.get(key, ZERO),
            collected.get(key, ZERO),
            refusing.get(key, []),
        )
        for key in sorted({*billed, *collected, *refusing})
    ]


def _collected(case: Case, day: date) -> Iterator[tuple[str, Decimal]]:
    """All the cash that had paid the fee by the end of a day, by county. No credit counts."""
    if any(bill.e911 for bill in case.history.of(Bill) if bill.on <= day):
        yield from _in_ledger(Ledger.at(case, day))


def collected_by_month(case: Case) -> Iterator[tuple[str, date, Decimal]]:
    """By county and the last day of each month, in one pass over the ledger.

    A payment that came back counts as never collected, since a carrier may withhold its fee.
    """
    if not any(bill.e911 for bill in case.history.of(Bill)):
        return
    case = _as_never_paid(case)
    ledger, before = Ledger.at(case, case.history.events[0].on - ONE_DAY), dict[str, Decimal]()
    amending = {event.on for event, _ in ledger.amendments.recorded()}
    days = [(day, list(events)) for day, events in groupby(case.history, day_of)]
    for month, its_days in groupby(days, lambda each: add_months(each[0], 0, 31)):
        for day, events in its_days:
            if day in amending:
                ledger = Ledger.at(case, day)
            else:
                ledger.skip_to(day)
                ledger.post(events)
                ledger.settle()
        now = dict(_in_ledger(ledger))
        yield from ((name, month, now[name] - before.get(name, ZERO)) for name in now)
        before = now


def _as_never_paid(case: Case) -> Case:
    """With each return dated on the day of its payment."""
    history = case.history
    if not history.of(PaymentDishonored):
        return case
    events = [
        evolve(event, on=paid.on)
        if isinstance(event, PaymentDishonored)
        and (paid := history.find(PaymentReceived, event.of))
        else event
        for event in history
    ]
    return case.having(events)


def _in_ledger(ledger: Ledger) -> Iterator[tuple[str, Decimal]]:
    case, by_bill = ledger.case, ledger.e911_collected
    bills = [bill for bill in case.history.of(Bill) if bill.on <= ledger.day]
    billed: defaultdict[str, Decimal] = defaultdict(lambda: ZERO)
    paid = defaultdict[str, Decimal](lambda: ZERO)
    for bill in bills:
        cash = by_bill.get(bill.ref, ZERO)
        for county, amount in _by_county(case, bill):
            billed[county] += amount
            paid[county] += (part := min(cash, max(amount, ZERO)))
            cash -= part
    yield from ((county, max(min(paid[county], amount), ZERO)) for county, amount in billed.items())


def _by_county(case: Case, bill: Bill) -> list[tuple[str, Decimal]]:
    if isinstance(bill, BillIssued):
        return [(line.code, line.amount) for line in bill.lines if line.category == E911]
    if not bill.e911:
        return []
    # Another system's bill does not say how its fee is shared among several counties.
    county, *others = _counties(case, bill.on) or {case.services.on(bill.on).county}
    return [("" if others else county, bill.e911)]


def _counties(case: Case, day: date) -> set[str]:
    prices = case.tariff.on(day).part(Prices)
    return {county for county, _ in lines_by_county(prices, case.services.on(day))}


def remittance_due(tariff: Tariff, county: str, collected: date) -> date:
    """The last business day of the month after those that are remitted together."""
    fees = [f for f in tariff.facts.of(E911FeeSet) if f.county == county and f.on <= collected]
    months = fees[-1].remit_months if fees else 1
    due = add_months(collected, -collected.month % months + 1, 31)
    while not tariff.on(collected).heading.holidays.is_working_day(due):
        due -= ONE_DAY
    return due


def _remittance(
    tariff: Tariff,
    county: str,
    days: tuple[date, date],
    billed: Decimal,
    collected: Decimal,
    refusing: list[str],
) -> CountyRemittance:
    first, last = days
    rule = tariff.on(last).part(Billing).e911
    assert rule is not None
    retained = percent_of(collected, rule.retained_percent)
    paid = (each for each in tariff.facts.of(E911Remitted) if first <= each.on <= last)
    return CountyRemittance(
        tariff=tariff.id,
        county=county,
        billed=billed,
        collected=collected,
        retained=retained,
        remittance=collected - retained,
        due=remittance_due(tariff, county, last),
        disbursed=total(each.amount for each in paid if each.county == county),
        refusing=tuple(refusing),
        clause=rule.clause,
    )
