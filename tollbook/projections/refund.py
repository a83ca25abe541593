"""Whether a deposit is due back."""

from datetime import date

from tollbook.domain.dates import add_months
from tollbook.domain.deposit import DepositPosted
from tollbook.domain.money import dollars
from tollbook.domain.reasons import Reason, all_met
from tollbook.projections.case import Case
from tollbook.projections.course import Course
from tollbook.projections.refund_rules import refund_conditions
from tollbook.projections.verdict import Eligibility


def can_refund(case: Case, day: date) -> Eligibility:
    course = Course(case.through(day)).run_to(day)
    reasons = _conditions(course)
    eligible = all_met(reasons)
    earliest = day if eligible else _earliest(course)
    return Eligibility(
        account=case.id, on=day, eligible=eligible, earliest=earliest, reasons=reasons
    )


def _conditions(course: Course) -> tuple[Reason, ...]:
    terms = course.case.tariff.terms(course.ledger.day).deposit
    rule, holding = terms.refund or terms.settlement, course.deposit.held
    if holding is None:
        return (rule.reason(False, "No deposit is held."),)
    posted = (e for e in course.case.history.of(DepositPosted) if e.on >= holding.since)
    held = rule.reason(True, f"A deposit of {dollars(holding.principal)} is held.", posted)
    return (held, *refund_conditions(course.ledger, holding.since))


def _earliest(course: Course) -> date | None:
    """Every mark against the customer has dropped out within the rule's months of its last."""
    rule = course.case.tariff.terms(course.ledger.day).deposit.refund
    if course.deposit.held is None:
        return None
    last_change = max(course.ledger.day, *course.case.tariff.change_days())
    horizon = add_months(last_change, 2 * (rule.months if rule else 12) + 2)
    while (day := course.next_day()) and day <= horizon:
        if all_met(_conditions(course.run_to(day))):
            return day
    return None
