"""The conditions for each act in a dispute, and what a resolution leaves to be repaid."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from tollbook.domain.core.money import ZERO, dollars
from tollbook.domain.core.reasons import Reason
from tollbook.domain.dispute.aggregate import Dispute
from tollbook.domain.dispute.events import (
    DisputeClosed,
    DisputeOpened,
    DisputeResolved,
    DisputeStep,
    UndisputedPartSet,
)
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.account.shield import largest_share
from tollbook.ledger.case import Case
from tollbook.ledger.course import Course


def opening_conditions(case: Case, act: DisputeOpened) -> Iterator[Reason]:
    """A late or oral dispute may be recorded. Whether it shields is another matter."""
    if rule := case.tariff.terms(act.on).disputes.record_time_and_place:
        lacking = " and ".join(name for name in ("time", "place") if not getattr(act, name))
        state = f"lacks the {lacking}" if lacking else "has the time and place"
        text = f"The record of dispute {act.ref} {state} of the inquiry."
        yield rule.reason(not lacking, text, on=act.on)


def still_open(case: Case, act: DisputeStep) -> Iterator[Reason]:
    if closed := case.history.answer_to(DisputeClosed, act.of):
        text = f"Dispute {act.of} ended on {closed.on}."
        yield case.tariff.terms(act.on).disputes.reason(False, text, [closed], act.on)


def fallback_conditions(case: Case, act: UndisputedPartSet) -> Iterator[Reason]:
    opened = case.history.answered(act, DisputeOpened, act.of)
    rules = case.tariff.terms(opened.on).disputes
    yield from still_open(case, act)
    if (rule := rules.fallback) is None:
        text = "The tariff lets no part of a disputed charge be asked for while it is in dispute."
        yield rules.reason(False, text, [opened], act.on)
    elif act.basis == "share":
        most = largest_share(opened, rule)
        text = (
            f"{dollars(act.amount)} is asked for; {rule.percent}% of the "
            f"{dollars(opened.amount)} in dispute is {dollars(most)}."
        )
        yield rule.reason(act.amount <= most, text, [opened], act.on)


def unreturned_excess(case: Case, resolved: DisputeResolved, day: date) -> Decimal:
    """What a resolution left overpaid, less what was paid back or went to later charges."""
    course, left = Course(case.through(day)), resolved.amount
    days = {event.on for event in case.history if resolved.on <= event.on <= day}
    for each in sorted({*days, day}):
        if left:
            left = min(left, _credit(course.run_to(each).ledger))
    return left


def _credit(ledger: Ledger) -> Decimal:
    return max(ZERO - ledger.balance, ZERO)


def referral_owed(case: Case, dispute: Dispute) -> Reason | None:
    """An unmet condition, if a dissatisfied customer has yet to be told of the commission."""
    closed = dispute.closed
    if not isinstance(closed, DisputeResolved) or closed.satisfied or dispute.escalated:
        return None
    text = (
        f"The customer does not accept the outcome of dispute {closed.of}, and has not been told "
        "how to complain to the commission."
    )
    rule = case.tariff.terms(closed.on).disputes.escalation
    return rule.reason(False, text, [closed], closed.on) if rule else None
