"""Security that was asked of the wrong customer, or that is too large.

A finding is dated on the row. Its `amount` is the row's, or the excess over the cap. Where a figure
that the log lacks could raise the cap, the deposit is unchecked.
"""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import evolve

from tollbook.domain.account.entries import ChargePosted
from tollbook.domain.account.opening import records_begin
from tollbook.domain.core.dates import FIRST_DAY, add_days
from tollbook.domain.core.event import Event, positions
from tollbook.domain.core.money import ZERO, dollars
from tollbook.domain.deposit.events import (
    DepositEvent,
    DepositPosted,
    DepositReturned,
    GuaranteeGiven,
)
from tollbook.ledger.case import Case
from tollbook.ledger.course import Course
from tollbook.ledger.judges.deposit.cap import cap_condition, cap_for
from tollbook.ledger.judges.deposit.cover import Cover, Taking
from tollbook.ledger.judges.deposit.record import is_applicant
from tollbook.ledger.judges.deposit.requirement import permission
from tollbook.projections.audit.checks.deposit.deadlines import after_disconnections
from tollbook.projections.audit.credits import still_owed
from tollbook.projections.audit.finding import (
    Finding,
    Result,
    Tested,
    Unchecked,
    breach,
    doubt,
    finding_of,
)
from tollbook.projections.audit.recorded import Recorded
from tollbook.tariffs.schema.deposit import Credit

OVER_CAP, NOT_ALLOWED = "deposit-over-cap", "deposit-not-allowed"
CODES = {
    OVER_CAP: "A deposit, with earlier installments and guarantees, is above the cap.",
    NOT_ALLOWED: (
        "Security was required of an exempt applicant, of a customer who gave no ground, "
        "or in a form that the tariff lacks."
    ),
}


def check(case: Case, day: date) -> Iterator[Result]:
    acts = [event for event in case.history.of(DepositEvent) if isinstance(event, Taking)]
    cash_now = _cash_held(case, day) if acts else ZERO
    reported = security = ZERO
    for act in acts:
        before = case.before(act)
        verdicts = list(_allowed(before, act, cash_now))
        yield from verdicts
        before = before.plus(_in_view(case, act))
        cap, cover = cap_for(before, act), Cover.of(before)
        reported = max(reported - max(security - cover.total, ZERO), ZERO)
        security = cover.total + cover.added_by(act)
        excess = cap.excess(security) - reported
        if any(isinstance(each, Finding) for each in verdicts) or not cover.added_by(act):
            continue
        if cap.certain and cap.amount is not None and excess > 0:
            kept = max(cap.excess(min(security, cash_now)) - reported, ZERO)
            earlier = f" - {dollars(reported)} found earlier" if reported else ""
            sums = f"{dollars(security)} - {dollars(cap.amount)}{earlier} = {dollars(excess)}"
            sums = still_owed(sums, excess, max(excess - kept, ZERO))
            conditions = [cap_condition(before, act)]
            yield from breach(
                act, OVER_CAP, conditions, excess, kept, base=cap.amount, arithmetic=sums
            )
            reported += excess
        elif not cap.certain and (cap.amount is None or excess > 0):
            yield Unchecked(
                account=case.id,
                date=act.on,
                code=OVER_CAP,
                clause=cap.reason.clause,
                text=f"{cap.reason.text} The log lacks the estimate behind {dollars(security)}.",
                events=positions([act]),
            )
        elif cap.amount is not None:
            yield Tested(OVER_CAP, act.on)


def _cash_held(case: Case, day: date) -> Decimal:
    """A disconnection settles it only from the deadline on, when keeping it is another finding."""
    due = [each.events[0] for each in after_disconnections(case, FIRST_DAY) if each.day < day]
    brief = [span.event for span in case.account.disconnections if span.event not in due]
    return Cover.of(case.having(e for e in case.history if e not in brief) if brief else case).cash


def _allowed(before: Case, act: Taking, cash_now: Decimal) -> Iterator[Result]:
    if not (conditions := list(permission(before, act))):
        return
    amount = Cover.of(before).added_by(act) or act.amount
    held = ZERO if isinstance(act, GuaranteeGiven) else min(amount, cash_now)
    wrong = finding_of(act, NOT_ALLOWED, conditions, amount, held)
    if wrong and (why := _may_have_had_a_ground(before, act, wrong)):
        yield doubt(wrong, why)
        return
    yield Tested(NOT_ALLOWED, act.on)
    if wrong:
        sums = f"{dollars(amount)} of security - nothing allowed; {dollars(held)} is held in cash."
        yield evolve(wrong, base=act.amount, arithmetic=sums)


def _may_have_had_a_ground(before: Case, act: Taking, wrong: Finding) -> str:
    """Why the records cannot show that a present customer gave none."""
    if act.override or isinstance(act, GuaranteeGiven) or is_applicant(before, act.on):
        return ""
    rules = before.under(before.tariff.on(act.on).part(Credit).present_customer, act.on)
    if not any(rule.clause in wrong.clause for rule in rules):
        return ""
    if (begins := records_begin(before.history)) > before.opened.on:
        return f"The ground may lie before the records begin, on {begins}."
    if isinstance(act, DepositPosted) and not Cover.of(before).was_demanded:
        return "The log does not show when the deposit was demanded."
    kept, own = (len(days(before).run_to(act.on).ledger.overdue) for days in (Recorded, Course))
    return "More bills were late if payments went to fees first." if kept > own else ""


def _in_view(case: Case, act: Taking) -> list[Event]:
    """What follows an act in the log, but the carrier knew: that day's return, coming charges."""
    last = add_days(act.on, case.tariff.on(act.on).part(Credit).collection_days)
    return [
        event
        for event in case.history.events[case.history.rank(act) :]
        if (isinstance(event, DepositReturned) and event.on == act.on)
        or (isinstance(event, ChargePosted) and event.on <= last)
    ]
