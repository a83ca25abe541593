"""The interest that a deposit earned, set beside what was paid on it."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import evolve

from tollbook.domain.account.entries import CreditPosted
from tollbook.domain.core.dates import ONE_DAY, add_days, add_months
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.event import Event, positions
from tollbook.domain.core.money import ZERO, dollars, total
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import DepositAssessment, DepositPosted, DepositReturned
from tollbook.domain.deposit.holding import Holding
from tollbook.ledger.case import Case
from tollbook.ledger.deposit.interest import (
    accruals,
    entitlement,
    held_on,
    interest_due,
    unpaid_interest,
)
from tollbook.projections.audit.credits import unless_credited
from tollbook.projections.audit.finding import Finding, Report, Unchecked
from tollbook.projections.audit.replay import Audited, is_own_movement

SHORT = "deposit-interest-short"
YEARLY = "deposit-interest-unpaid"

DAYS_TO_PAY = 30
"""Yearly interest may wait for the bill that follows the anniversary."""


def interest_reports(case: Audited, holding: Holding) -> Iterator[Report]:
    in_service = holding.principal and not case.account.disconnection(case.day)
    if not in_service:
        return _short(case, holding)
    return _yearly(case, holding) if _is_credited_yearly(case) else _short(case, holding)


def _is_credited_yearly(case: Audited) -> bool:
    """If not, the interest on a part that is returned is due with that part."""
    rule = case.tariff.terms(case.day).deposit.interest
    return rule is None or rule.credited_yearly is not None


def last_return(case: Case, holding: Holding) -> DepositReturned | None:
    """The last that the book did not work out itself."""
    days = {lot.until for lot in holding.lots}
    returns = reversed(case.history.of(DepositReturned))
    return next((each for each in returns if each.on in days and not is_own_movement(each)), None)


def owed_against_deposit(case: Audited, found: Case, since: date, day: date) -> Decimal:
    """What a deposit could lawfully be kept for, given the movements that `found` holds.

    A credit since service ended may be the deposit itself, so it does not lessen the debt.
    """
    applied = total(e.amount for e in found.history.of(DepositAssessment) if e.on <= day)
    credited = total(e.amount for e in case.history.of(CreditPosted) if since <= e.on <= day)
    return max(case.replay.balance_apart_from_deposit(day) - applied + credited, ZERO)


def uncomputable(case: Case, code: str, day: date, missing: MissingFigure) -> Unchecked:
    rule = case.tariff.terms(day).deposit.interest
    return Unchecked(
        account=case.id,
        date=day,
        code=code,
        clause=rule.clause if rule else "",
        text=f"The deposit's interest cannot be worked out: {missing}.",
        events=_posted(case, day),
    )


def _posted(case: Case, day: date, *others: Event) -> tuple[int, ...]:
    return positions([*(e for e in case.history.of(DepositPosted) if e.on <= day), *others])


def _short(case: Audited, holding: Holding) -> Iterator[Report]:
    if (last := last_return(case, holding)) is None:
        return
    try:
        yield from _short_on(case, holding, last)
    except MissingFigure as missing:
        yield uncomputable(case, SHORT, last.on, missing)


def _short_on(case: Audited, holding: Holding, last: DepositReturned) -> Iterator[Report]:
    found, day = case.as_found_by(last), last.on
    then = next(h for h in Deposit.of(found.history).holdings if h.since == holding.since)
    rule, ended = case.tariff.terms(day).deposit.interest, case.account.disconnection(day)
    if rule is None or any(lot.until is not None and lot.until > day for lot in then.lots):
        return
    kept = ZERO
    if then.principal and ended is None and not rule.credited_yearly:
        then = evolve(then, lots=tuple(lot for lot in then.lots if lot.until))
    elif left := then.principal:
        # What was not paid out went to the unpaid balance, and the interest may have too.
        if ended is None or (kept := owed_against_deposit(case, found, ended.on, day) - left) < 0:
            return
        then = then.returning(left, max(ended.on, *(lot.since for lot in then.lots)))
    earned = accruals(case, then, day)
    if (short := entitlement(earned) - then.interest_paid - kept) <= 0:
        return
    to_balance = f" and {dollars(kept)} could go to the balance" if kept else ""
    finding = Finding(
        account=case.id,
        date=day,
        code=SHORT,
        clause=rule.clause,
        text=(
            f"The deposit earned {dollars(entitlement(earned))}, of which "
            f"{dollars(then.interest_paid)} was paid{to_balance}: {' + '.join(map(str, earned))}."
        ),
        amount=short,
        restitution=min(short, unpaid_interest(case, holding, day)),
        events=_posted(case, day, last),
    )
    yield unless_credited(case, finding, min(day, add_months(holding.since, 12)), "interest")


def _anniversaries(holding: Holding, last: date) -> list[date]:
    """Of each separately required deposit, while any of it was held."""
    days = {
        day
        for part in holding.parts()
        for years in range(1, last.year - part.since.year + 1)
        if held_on(part, day := add_months(part.since, 12 * years)).principal
    }
    return sorted(days)


def _yearly(case: Audited, holding: Holding) -> Iterator[Report]:
    """Interest paid at any time counts, and goes to the oldest anniversary first."""
    accounted_for = holding.interest_paid
    for anniversary in _anniversaries(holding, case.day):
        if (overdue := add_days(anniversary, DAYS_TO_PAY) + ONE_DAY) > case.day:
            return
        rule = case.tariff.terms(anniversary).deposit.interest
        if rule is None or rule.credited_yearly is None:
            continue
        try:
            earned = interest_due(
                case, evolve(held_on(holding, anniversary), interest_paid=ZERO), anniversary
            )
        except MissingFigure as missing:
            yield uncomputable(case, YEARLY, overdue, missing)
            return
        if (unpaid := earned - accounted_for) > 0:
            accounted_for = earned
            finding = Finding(
                account=case.id,
                date=overdue,
                code=YEARLY,
                clause=rule.credited_yearly.clause,
                text=(
                    f"{dollars(unpaid)} of interest fell due on the deposit's anniversary, "
                    f"{anniversary}, and has been neither paid nor credited."
                ),
                amount=unpaid,
                restitution=unpaid,
                events=_posted(case, anniversary),
            )
            yield unless_credited(case, finding, anniversary, "interest")
