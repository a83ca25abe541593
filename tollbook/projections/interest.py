"""Interest on a deposit: simple, actual days over 365, rounded once."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import get_args

from attrs import frozen

from tollbook.domain.dates import add_months
from tollbook.domain.deposit import (
    Deposit,
    DepositApplied,
    DepositCredited,
    DepositPosted,
    DepositReturned,
    Holding,
    InterestCredited,
    Lot,
)
from tollbook.domain.event import Event, positions
from tollbook.domain.money import ZERO, dollars, rounded, total
from tollbook.domain.reasons import Reason, count
from tollbook.projections.case import Case
from tollbook.tariffs.terms import DepositRate, Interest

RATE_KINDS = get_args(DepositRate)


@frozen(kw_only=True)
class Accrual:
    """One amount at one rate, from `since` up to but not including `until`."""

    principal: Decimal
    since: date
    until: date
    days: int
    percent: Decimal
    rate: str
    """The kind of supplied rate; empty where the filing gives the percent."""
    estimated: bool = False

    def __str__(self) -> str:
        source = f" ({self.rate}{', estimated' if self.estimated else ''})" if self.rate else ""
        return (
            f"{dollars(self.principal)} x {self.percent}%{source} x {self.days}/365, "
            f"from {self.since} to {self.until}"
        )


@frozen(kw_only=True)
class DepositStatement:
    account: str
    on: date
    principal: Decimal
    interest_accrued: Decimal
    """What would be paid if the deposit were returned that day."""
    interest_paid: Decimal
    applied: Decimal
    """Principal, with the interest then unpaid, that went to the balance."""
    refunded: Decimal
    """Paid out, with interest."""
    guaranteed: Decimal
    accruals: tuple[Accrual, ...]
    reasons: tuple[Reason, ...]


def accruals(case: Case, holding: Holding, day: date) -> list[Accrual]:
    """All that a holding has earned, were what is left of it returned on `day`."""
    return [each for lot in holding.lots for each in _lot_accruals(case, holding, lot, day)]


def entitlement(earned: list[Accrual]) -> Decimal:
    return rounded(total(each.principal * each.percent * each.days for each in earned) / 36500)


def unpaid_interest(case: Case, holding: Holding, day: date) -> Decimal:
    return max(entitlement(accruals(case, holding, day)) - holding.interest_paid, ZERO)


def _lot_accruals(case: Case, holding: Holding, lot: Lot, day: date) -> Iterator[Accrual]:
    returned = lot.until or day
    gaps = case.account.disconnections
    edges = {
        *case.tariff.change_days(*RATE_KINDS),
        *(span.event.on for span in gaps),
        *(span.until for span in gaps if span.until),
    }
    inner = sorted(edge for edge in edges if lot.since < edge < returned)
    for since, until in pairwise((lot.since, *inner, returned)):
        rule = case.tariff.terms(since).deposit.interest
        if rule is None or since == until or (returned - holding.since).days <= rule.free_days:
            continue
        if rule.ends_at_disconnection and case.account.disconnection(since):
            continue
        kind = _rate_kind(rule, over_a_year=returned > add_months(holding.since, 12))
        supplied = case.tariff.rate_set(kind, since)
        yield Accrual(
            principal=lot.amount,
            since=since,
            until=until,
            days=(until - since).days,
            percent=(
                case.tariff.required_rate(kind, since, rule.clause)
                if rule.percent is None
                else rule.percent
            ),
            rate=kind,
            estimated=bool(supplied and supplied.estimated),
        )


def _rate_kind(rule: Interest, over_a_year: bool) -> str:
    return (over_a_year and rule.rate_after_a_year) or rule.rate or ""


def deposit_statement(case: Case, day: date) -> DepositStatement:
    case = case.through(day)
    deposit = Deposit.of(case.history)
    earned = [accruals(case, holding, day) for holding in deposit.holdings]
    reasons = [
        reason
        for holding, accrued in zip(deposit.holdings, earned, strict=True)
        for reason in _explain(case, holding, accrued, day)
    ]
    return DepositStatement(
        account=case.id,
        on=day,
        principal=deposit.principal,
        interest_accrued=total(unpaid_interest(case, each, day) for each in deposit.holdings),
        interest_paid=total(holding.interest_paid for holding in deposit.holdings),
        applied=total(-event.effect for event in deposit.movements if _is_application(event)),
        refunded=total(
            event.amount + event.interest
            for event in deposit.movements
            if isinstance(event, DepositReturned) and not _is_application(event)
        ),
        guaranteed=total(guarantee.amount for guarantee in deposit.guarantees),
        accruals=tuple(each for accrued in earned for each in accrued),
        reasons=tuple(reasons) or (Reason("No deposit has been posted.", ""),),
    )


def _is_application(event: Event) -> bool:
    if isinstance(event, InterestCredited):
        return event.kind == "applied"
    return isinstance(event, DepositApplied | DepositCredited)


def _explain(case: Case, holding: Holding, earned: list[Accrual], day: date) -> Iterator[Reason]:
    days = {lot.since for lot in holding.lots}
    posted = [event for event in case.history.of(DepositPosted) if event.on in days]
    rule = case.tariff.terms(day).deposit.interest
    if rule is None:
        yield Reason("The tariff files no interest on deposits.", "", events=positions(posted))
    elif not earned and rule.free_days:
        text = f"None is owed on a deposit held {count(rule.free_days, 'day')} or less."
        yield rule.reason(True, text, posted, day)
    else:
        sums = " + ".join(map(str, earned)) or "No day has earned yet"
        text = (
            f"{sums}: {dollars(entitlement(earned))} in all, "
            f"of which {dollars(holding.interest_paid)} has been paid."
        )
        rates = filter(None, (case.tariff.rate_set(each.rate, each.since) for each in earned))
        yield rule.reason(True, text, [*posted, *rates], day)
