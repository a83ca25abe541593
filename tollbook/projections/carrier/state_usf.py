"""The state universal service fund: limits on its recovery, and what was paid and recovered."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise

from attrs import frozen

from tollbook.domain.carrier.usf import UsfContributionPaid, UsfFactorSet
from tollbook.domain.core.dates import add_months
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.reasons import Reason
from tollbook.projections.billing.remittance import UsfBilled
from tollbook.projections.carrier.rate_changes import recovery_factor, usf_change_days
from tollbook.tariffs.schema.promotions import Promotions
from tollbook.tariffs.tariff import Tariff


@frozen(kw_only=True)
class UsfMonth:
    """One month's payments into the state fund, beside what customers were billed for it."""

    tariff: str
    month: str
    paid: Decimal
    recovered: Decimal
    """On the book's own bills."""
    over_recovered: Decimal
    """All that was recovered through this month, less all that was paid."""


def usf_months(tariff: Tariff, billed: list[UsfBilled], day: date) -> Iterator[UsfMonth]:
    paid: defaultdict[str, Decimal] = defaultdict(lambda: ZERO)
    for contribution in tariff.facts.through(day).of(UsfContributionPaid):
        paid[f"{contribution.on:%Y-%m}"] += contribution.amount
    recovered = {
        b.month: b.amount for b in billed if (b.tariff, b.kind) == (tariff.id, "state-usf")
    }
    over = ZERO
    for month in sorted({*paid, *recovered}):
        amount = recovered.get(month, ZERO)
        over += amount - paid[month]
        yield UsfMonth(
            tariff=tariff.id, month=month, paid=paid[month], recovered=amount, over_recovered=over
        )


def excesses(tariff: Tariff) -> Iterator[tuple[date, Reason]]:
    """Each day from which customers pay a higher factor than the carrier is known to."""
    days = {*usf_change_days(tariff), *(each.on for each in tariff.facts.of(UsfFactorSet))}
    was_above = False
    for day in sorted(days):
        rule = tariff.on(day).part(Promotions).state_usf_cap
        ours, approved = recovery_factor(tariff, day), tariff.facts.last(UsfFactorSet, day)
        if not (rule and ours and approved and ours > approved.percent):
            was_above = False
        elif not was_above:
            was_above = True
            text = f"The recovery factor is {ours}%, and the commission's is {approved.percent}%."
            yield day, rule.reason(False, text, [approved], day)


def early_revisions(tariff: Tariff) -> Iterator[tuple[date, Reason]]:
    """Each change of the recovery factor that came too soon after the one before."""
    for before, day in pairwise(usf_change_days(tariff)):
        rule = tariff.on(day).part(Promotions).state_usf_revisions
        if rule is None or add_months(before, rule.months) <= day:
            continue
        text = f"The recovery factor was revised on {before} and again on {day}"
        if not _factor_changed(tariff, before, day):
            why = f"within {rule.months} months, with no change of the commission's recorded"
            yield day, rule.reason(False, f"{text}, {why}.", on=day)
        elif _quarter(before) == _quarter(day):
            yield day, rule.reason(False, f"{text}, in one quarter.", on=day)


def _factor_changed(tariff: Tariff, after: date, day: date) -> bool:
    was = tariff.facts.last(UsfFactorSet, after)
    since = (each for each in tariff.facts.of(UsfFactorSet) if after < each.on <= day)
    return any(was is None or each.percent != was.percent for each in since)


def _quarter(day: date) -> tuple[int, int]:
    return day.year, (day.month - 1) // 3
