"""The most security that may be held.

Cash, guarantees and what is required but not yet posted add up against it. Non-recurring charges
are the row's `nonrecurring`, else the `charge` rows around that day. Where a figure that the log
lacks could raise the cap, the command goes through and the audit reports the deposit as unchecked.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from attrs import evolve, frozen

from tollbook.domain.account.bills import Bill
from tollbook.domain.account.entries import ChargePosted
from tollbook.domain.account.opening import ApplicationTaken
from tollbook.domain.core.dates import add_days, within_months
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.event import Event
from tollbook.domain.core.money import ZERO, dollars, rounded, total
from tollbook.domain.core.reasons import Reason, count
from tollbook.domain.deposit.requests import DepositRequired
from tollbook.domain.service_order.events import OPENING_ORDER, OrderPlaced
from tollbook.ledger.case import Case
from tollbook.ledger.figures import Figures
from tollbook.ledger.judges.deposit.cover import Cover, Taking
from tollbook.ledger.judges.deposit.record import holder_since, is_applicant
from tollbook.tariffs.schema.deposit import Credit
from tollbook.tariffs.schema.rule import cited
from tollbook.tariffs.schema.terms import DepositCap

_A_YEAR = "a year's estimated charges"


@frozen
class Estimate:
    """A month's charges, unrounded, and where the figure comes from."""

    monthly: Decimal
    source: str = "as estimated"
    binding: bool = True
    events: Sequence[Event] = ()


@frozen
class Cap:
    reason: Reason
    amount: Decimal | None = None
    """None where the tariff sets none, or there is no estimate."""
    certain: bool = True
    """False where a figure that the log lacks could make it higher."""

    def excess(self, security: Decimal) -> Decimal:
        return ZERO if self.amount is None else max(security - self.amount, ZERO)


def deposit_cap(
    case: Case, day: date, monthly: Decimal | None, nonrecurring: Decimal | None = None
) -> Cap:
    """The estimates are those given, else those behind the security held, else the log's.

    Where the tariff sets the cap by a customer's bills, only an applicant's may be estimated.
    """
    if not (rules := case.under(filed := case.tariff.terms(day).deposit.cap, day)):
        text = f"The tariff sets no cap for {case.services.on(day).service_class} service."
        return Cap(Reason(text, filed.clause if filed else ""))
    monthly = Cover.of(case).monthly if monthly is None else monthly
    estimate = _average_bill(case, day)
    if monthly is not None and not (estimate and estimate.binding and not is_applicant(case, day)):
        estimate = Estimate(monthly)
    caps = [_under(rule, case, day, estimate, nonrecurring) for rule in rules]
    lowest = min(caps, key=lambda cap: (cap.amount is None, not cap.certain, cap.amount or ZERO))
    texts = [
        lowest.reason.text,
        *(f"It is no lower by {c.reason.clause}." for c in caps if c is not lowest),
    ]
    return evolve(lowest, reason=evolve(lowest.reason, text=" ".join(texts), clause=cited(rules)))


def _under(
    rule: DepositCap, case: Case, day: date, estimate: Estimate | None, once: Decimal | None
) -> Cap:
    needs_estimate = any(each.months or each.percent or each.above for each in rule.each())
    if estimate is None and needs_estimate:
        text = f"The cap is {rule.in_words(_A_YEAR)}, and no estimate is given."
        return Cap(rule.reason(True, text, on=day), certain=False)
    estimate = estimate if estimate and needs_estimate else Estimate(ZERO)
    monthly, certain = estimate.monthly, estimate.binding
    try:
        value = rule.value(figures := Figures(case, day, 12 * monthly, monthly))
    except MissingFigure as missing:
        text = f"The cap is {rule.in_words(_A_YEAR)}, and {missing}."
        return Cap(rule.reason(True, text, on=day), certain=False)
    if value is None:
        return Cap(rule.reason(True, "The cap is not for this account.", on=day))
    month = f"{dollars(rounded(monthly))} a month"
    amount, text = (
        rounded(value),
        rule.narrowed(figures).in_words(f"12 x {month}", month)
        + (rule.limits if rule.exempt else ""),
    )
    text += f", {estimate.source}" if needs_estimate else ""
    if rule.plus_nonrecurring:
        once = Cover.of(case).nonrecurring if once is None else once
        if once is None:
            once, certain = _recent_charges(case, day), certain and not _has_orders(case)
        amount, text = amount + once, f"{text}, plus {dollars(once)} of non-recurring charges"
    reason = rule.reason(True, f"The cap is {dollars(amount)}: {text}.", estimate.events, day)
    return Cap(reason, amount, certain)


def cap_for(case: Case, act: Taking) -> Cap:
    cap = deposit_cap(case, act.on, act.monthly, getattr(act, "nonrecurring", None))
    if act.monthly is None and cap.amount is not None and (cover := Cover.of(case)).monthly is None:
        # Today's average bill says nothing of a deposit that was set before these bills.
        first = act if isinstance(act, DepositRequired) or not cover.events else cover.events[0]
        if is_applicant(case.through(first.on), first.on):
            return evolve(cap, certain=False)
    return cap


def cap_condition(case: Case, act: Taking) -> Reason:
    cap, cover = cap_for(case, act), Cover.of(case)
    security = cover.total + cover.added_by(act)
    if not (cap.certain and cover.added_by(act) and (excess := cap.excess(security))):
        return cap.reason
    text = f"{cap.reason.text} Security of {dollars(security)} is {dollars(excess)} over it."
    return evolve(cap.reason, text=text, met=False)


def toll_of(bill: Bill) -> Decimal:
    return bill.amount - bill.unregulated - bill.e911 if bill.toll is None else bill.toll


def _average_bill(case: Case, day: date) -> Estimate | None:
    if (rule := case.tariff.on(day).part(Credit).average_bill) is None:
        return None
    since = holder_since(case, day)
    bills = [
        bill
        for bill in case.history.of(Bill)
        if bill.on >= since and within_months(bill.on, rule.months, day)
    ]
    if len(bills) < rule.fewest_bills:
        return None
    charges = total(toll_of(bill) if rule.toll_only else bill.amount for bill in bills)
    source = f"the average {'toll ' if rule.toll_only else ''}of {count(len(bills), 'bill')}"
    return Estimate(max(charges, ZERO) / len(bills), source, rule.binding, bills)


def _recent_charges(case: Case, day: date) -> Decimal:
    since = add_days(day, -case.tariff.on(day).part(Credit).collection_days)
    return total(c.amount for c in case.history.of(ChargePosted) if c.on >= since and c.amount > 0)


def _has_orders(case: Case) -> bool:
    """An order brings charges that the carrier could foresee before they were posted."""
    placed = (order.ref != OPENING_ORDER for order in case.history.of(OrderPlaced))
    return isinstance(case.opened, ApplicationTaken) or any(placed)
