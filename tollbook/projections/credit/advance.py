"""Payment that is asked for before service."""

from collections.abc import Iterator
from decimal import Decimal

from tollbook.domain.bill import Bill
from tollbook.domain.entries import AdvancePaid, PaymentDishonored
from tollbook.domain.money import ZERO, dollars, rounded, total
from tollbook.domain.reasons import Reason
from tollbook.projections.case import Case
from tollbook.tariffs.credit import Credit


def advance_conditions(case: Case, act: AdvancePaid) -> Iterator[Reason]:
    yield advance_allowed(case, act)
    if capped := advance_cap(case, act):
        yield capped[0]


def advance_allowed(case: Case, act: AdvancePaid) -> Reason:
    if (rule := case.tariff.on(act.on).part(Credit).advance) is None:
        text = "The tariff provides for no advance payment."
        return case.tariff.terms(act.on).due.reason(False, text)
    if bills := case.history.of(Bill):
        text = f"Only a new customer pays in advance; this one was billed on {bills[0].on}."
        return rule.reason(False, text, bills[:1], act.on)
    return rule.reason(True, "The customer is new, and has had no bill.", on=act.on)


def advance_cap(case: Case, act: AdvancePaid) -> tuple[Reason, Decimal] | None:
    """The condition, and the part of this payment that is over; None without an estimate."""
    rule, history = case.tariff.on(act.on).part(Credit).advance, case.history
    advances = [act, *reversed(history.of(AdvancePaid))]
    monthly = next((each.monthly for each in advances if each.monthly is not None), None)
    if rule is None or monthly is None:
        return None
    once = next((each.nonrecurring for each in advances if each.nonrecurring), ZERO)
    cap = rounded(monthly * rule.months) + once
    paid = total(e.amount for e in advances if not history.answer_to(PaymentDishonored, e.ref))
    text = (
        f"{dollars(paid)} is paid in advance. The cap is {dollars(cap)}: {rule.months} x "
        f"{dollars(monthly)} a month, plus {dollars(once)} of non-recurring charges."
    )
    return rule.reason(paid <= cap, text, advances, act.on), min(max(paid - cap, ZERO), act.amount)
