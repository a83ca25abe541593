"""How long a printed listing is paid for, and what a mistake in the directory earns."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from tollbook.domain.directory import DirectoryClosed, ListingErrorFound, directories
from tollbook.domain.entries import ChargeAssessed
from tollbook.domain.errors import MissingFigure
from tollbook.domain.money import ZERO, rounded, total
from tollbook.domain.reasons import Reason
from tollbook.domain.service_order import OrderPlaced
from tollbook.projections.billing.draft import Draft, Month
from tollbook.projections.billing.monthly import PLAN, monthly_charges
from tollbook.projections.billing.periods import Period, months_between
from tollbook.projections.billing.recurring import recurring
from tollbook.projections.case import Case
from tollbook.projections.order_charges import charge, unless_unpriced
from tollbook.tariffs.billing import Billing, ListingErrors
from tollbook.tariffs.orders import Orders


def removal_conditions(case: Case, order: OrderPlaced, day: date) -> Iterator[Reason]:
    """A listing that is given up after an issue closed runs until that issue is replaced."""
    rule = case.tariff.on(order.on).part(Orders).printed_listings
    if not (rule and order.kind == "remove-item" and order.item in rule.items) or order.reason:
        return
    service = case.services.on(day)
    issues = directories(case.tariff.facts, service.county)
    if (issue := next((each for each in issues if each.on < order.on), None)) is None:
        return
    left = sum(each.quantity for each in service.items if each.item == order.item) - order.quantity
    if left < _printed(case, order.item, issue):
        text = f"The listing is in the issue that closed on {issue.on}, and runs to {issue.until}."
        yield rule.reason(issue.until <= day, text, [issue], order.on)


def _printed(case: Case, item: str, issue: DirectoryClosed) -> int:
    orders = (s.order for s in case.services.steps if s.order.on <= issue.on)
    signs = {"add-item": 1, "remove-item": -1}
    return sum(signs.get(o.kind, 0) * o.quantity for o in orders if o.item == item)


def error_conditions(case: Case, act: ListingErrorFound) -> Iterator[Reason]:
    if (rule := case.tariff.on(act.on).part(Billing).listing_errors) is None:
        yield Reason("The tariff gives no credit for a mistake in a directory.", "", met=False)
    elif act.item:
        ordered = any(step.order.item == act.item for step in case.services.steps)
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
    draft, amount = Draft(case, act.on, (), {}), ZERO
    bill_day = case.opened.bill_day or case.opened.on.day
    period = Period.around(case.opened.on, bill_day)
    while period.start <= act.on:
        lines = recurring(Month(draft, period))
        amount += total(rounded(x.amount) for x in lines if x.code == f"items.{act.item}")
        period = Period.around(period.end, bill_day)
    return amount
