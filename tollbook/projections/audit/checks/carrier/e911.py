"""E911 fees that reached the county late, in part, or not at all.

A remittance pays the period of its `collected` day, and with any surplus the later ones. A payment
that came back counts as never collected. A shortfall is the county's, so it is no restitution. If
the tariff has `e911-fee` rows and no remittance at all, the matter is unchecked. So are the fees of
an account with no `county`, and those on another system's bill for lines in several counties.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from tollbook.domain.carrier.taxes import E911FeeSet, E911Remitted
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.event import positions
from tollbook.domain.core.money import ZERO, dollars, percent_of, total
from tollbook.ledger.case import Records
from tollbook.projections.audit.finding import Finding, Result, Unchecked, breach, less, tested
from tollbook.projections.billing.remittance import collected_by_month, remittance_due
from tollbook.tariffs.schema.billing import E911, Billing
from tollbook.tariffs.tariff import Tariff

LATE, SHORT = "e911-remittance-late", "e911-remittance-short"
CODES = {
    LATE: "A county was paid its E911 fees after the day they were due.",
    SHORT: "A county was not paid all the E911 fees that were collected for it.",
}

Months = dict[date, Decimal]
"""The cash collected, by the last day of each month."""


def check_book(records: Records, day: date) -> Iterator[Result]:
    for tariff in map(records.tariff, records.values("tariff")):
        facts = tariff.facts.through(day)
        if not facts.of(E911Remitted) and not facts.of(E911FeeSet):
            continue
        if (rule := tariff.on(day).part(Billing).e911) is None:
            continue
        if not (paid := list(facts.of(E911Remitted))):
            if first := next(_collections(records, tariff, day), None):
                text = "E911 fees were collected, and the book holds no remittance of any."
                yield _unchecked(tariff, rule, remittance_due(tariff, *first[:2]), text)
            continue
        for act in paid:
            yield from _in_time(tariff, rule, act)
        counties = defaultdict[str, Months](dict)
        for county, month, cash in _collections(records, tariff, day):
            counties[county][month] = counties[county].get(month, ZERO) + cash
        if unplaced := counties.pop("", None):
            text = f"{dollars(total(unplaced.values()))} was collected for no one known county."
            yield _unchecked(tariff, rule, remittance_due(tariff, "", min(unplaced)), text)
        for county, months in sorted(counties.items()):
            yield from _in_full(
                tariff, rule, county, months, [x for x in paid if x.county == county]
            )


def _collections(
    records: Records, tariff: Tariff, day: date
) -> Iterator[tuple[str, date, Decimal]]:
    """Of each account, those whose remittance was due before the day."""
    for case in records.cases():
        if case.tariff.id == tariff.id and case.opened.on <= day:
            for county, month, cash in collected_by_month(case.through(day)):
                if cash and remittance_due(tariff, county, month) < day:
                    yield county, month, cash


def _in_time(tariff: Tariff, rule: E911, act: E911Remitted) -> Iterator[Result]:
    due = remittance_due(tariff, act.county, act.collected)
    text = f"The fees of {act.county} for {act.collected:%Y-%m} were due by {due}."
    arithmetic = f"{dollars(act.amount)} paid on {act.on}, due on {due}"
    in_time = rule.reason(act.on <= due, text)
    return breach(act, LATE, [in_time], act.amount, base=act.amount, arithmetic=arithmetic)


def _in_full(
    tariff: Tariff, rule: E911, county: str, months: Months, paid: list[E911Remitted]
) -> Iterator[Result]:
    """A remittance pays its own period, and with what is left the later ones. Late is not short."""
    periods = defaultdict[date, Months](dict)
    for month in sorted(months):
        periods[remittance_due(tariff, county, month)][month] = months[month]
    ahead = ZERO
    for due, period in periods.items():
        own = [each for each in paid if remittance_due(tariff, county, each.collected) <= due]
        paid = [each for each in paid if remittance_due(tariff, county, each.collected) > due]
        ahead += total(each.amount for each in own)
        cash, percent = total(period.values()), rule.retained_percent
        kept = max(
            percent_of(cash, percent), total(percent_of(x, percent) for x in period.values())
        )
        finding, owed = None, cash - kept
        if owed > ahead:
            when = " to ".join(dict.fromkeys(f"{m:%Y-%m}" for m in (min(period), max(period))))
            finding = Finding(
                account=tariff.id,
                date=due + ONE_DAY,
                code=SHORT,
                clause=rule.clause,
                text=f"{county} was to have {dollars(owed)} for {when} by {due}, "
                f"and has had {dollars(ahead)}.",
                amount=owed - ahead,
                events=positions(own),
                base=cash,
                arithmetic=f"{less(cash, 'collected', kept, 'retained')}; "
                f"{less(owed, 'due', ahead, 'remitted')}",
            )
        yield from tested(SHORT, due, finding)
        ahead = max(ahead - owed, ZERO)


def _unchecked(tariff: Tariff, rule: E911, due: date, text: str) -> Unchecked:
    return Unchecked(
        account=tariff.id, date=due + ONE_DAY, code=SHORT, clause=rule.clause, text=text
    )
