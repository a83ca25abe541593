"""What a mistake in the directory earns."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from tollbook.domain.account.entries import ChargeAssessed
from tollbook.domain.account.outage import ListingErrorFound
from tollbook.domain.carrier.directory import DirectoryClosed, directories
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.money import ZERO, rounded, total
from tollbook.domain.core.reasons import Reason
from tollbook.ledger.billing.draft import Draft, Month
from tollbook.ledger.billing.recurring import recurring
from tollbook.ledger.case import Case
from tollbook.ledger.charges.making import charge, unless_unpriced
from tollbook.ledger.service.cycle import Cycle
from tollbook.ledger.service.monthly import PLAN, monthly_charges
from tollbook.ledger.service.periods import months_between
from tollbook.tariffs.schema.billing import Billing, ListingErrors


def error_conditions(case: Case, act: ListingErrorFound) -> Iterator[Reason]:
    if (rule := case.tariff.on(act.on).part(Billing).listing_errors) is None:
        yield Reason("The tariff gives no credit for a mistake in a directory.", "", met=False)
    elif act.item:
        ordered = any(case.services.steps_with("item", act.item))
        text = f"{act.item!r} must be a listing service that the account has had."
        yield rule.reason(ordered and act.item in (*rule.charged, *rule.refunded), text, on=act.on)


def error_credits(case: Case, notes: list[Reason]) -> Iterator[ChargeAssessed]:
    """Mistakes in one listing and one issue share one limit."""
    given: dict[tuple[str, date | None], Decimal] = {}
    for act in case.history.of(ListingErrorFound):
        then, rule = case.through(act.on), case.tariff.on(act.on).part(Billing).listing_errors
        unmet = [reason for reason in error_conditions(then, act) if not reason.met]
        if unmet or rule is None:
            notes += unmet
            continue
        with unless_unpriced(notes, rule, f"The credit for listing error {act.ref}", "given"):
            issue = None if act.item in rule.refunded else _in_use(then, act.on)
            limit = _limit(then, act, rule, issue) if issue else _charged_so_far(then, act)
            key = act.item, issue.on if issue else None
            amount = max(limit - given.get(key, ZERO), ZERO)
            if issue and act.amount is not None:
                amount = min(amount, act.amount)
            given[key] = given.get(key, ZERO) + amount
            text = f"Credit for a mistake in the directory, {act.ref}"
            under = rule.refunded.get(act.item, rule)
            yield charge(case, act.on, "listing-error", act.ref, -amount, under, text)


def _in_use(case: Case, day: date) -> DirectoryClosed:
    for issue in directories(case.tariff.facts, case.services.on(day).county):
        if issue.delivered <= day < issue.until:
            return issue
    raise MissingFigure(f"no directory row of {case.tariff.id} covers {day}")


def _limit(
    case: Case, act: ListingErrorFound, rule: ListingErrors, issue: DirectoryClosed
) -> Decimal:
    charges = monthly_charges(case.tariff, case.services.on(act.on), act.on)
    if act.item:
        monthly = total(c.price for c in charges if c.code == f"items.{act.item}")
    else:
        monthly = total(c.price * c.quantity for c in charges if c.slot == PLAN)
        monthly *= rule.percent / 100
    return rounded(monthly * months_between(issue.delivered, issue.until))


def _charged_so_far(case: Case, act: ListingErrorFound) -> Decimal:
    """With the month that is billed in advance."""
    draft, amount = Draft(case, act.on), ZERO
    for period in Cycle(case).periods(case.opened.on, act.on + ONE_DAY):
        lines = recurring(Month(draft, period))
        amount += total(rounded(x.amount) for x in lines if x.code == f"items.{act.item}")
    return amount
