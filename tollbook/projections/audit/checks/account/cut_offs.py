"""Suspensions and disconnections, judged as the commands would have judged them.

The finding is dated on the act. The act is unchecked if the tariff does not know its `reason`, or
if it is an imported row that was lawful only before the same day's payments, credits or disputes.
"""

from collections.abc import Iterator
from datetime import date

from attrs import evolve

from tollbook.domain.account.bills import Bill, BillIssued
from tollbook.domain.account.entries import CreditPosted, Tendered
from tollbook.domain.account.opening import BroughtForward, records_begin
from tollbook.domain.account.standing import (
    ContactAttempted,
    CutOff,
    Disconnected,
    NoticeMailed,
    ServiceBlocked,
)
from tollbook.domain.core.dates import add_months
from tollbook.domain.core.event import Event, positions
from tollbook.domain.core.reasons import Reason, all_met
from tollbook.domain.dispute.events import DisputeEvent
from tollbook.ledger.case import Case
from tollbook.ledger.judges.account.disconnection import Act, cut_off_conditions
from tollbook.projections.audit.finding import Result, Tested, Unchecked, finding_of
from tollbook.projections.audit.past import with_arrears_billed
from tollbook.projections.audit.recorded import Recorded

CODES = {
    "disconnection-unlawful": (
        "Service was blocked, suspended or disconnected without a ground or without due notice."
    ),
}


def check(case: Case, day: date) -> Iterator[Result]:
    for block in case.history.of(ServiceBlocked):
        yield from _judge(case, block)
    if not case.history.of(CutOff):
        return
    # A row that repeats a disconnection cuts nobody off, and is not among the changes.
    for act in case.account.changes:
        if isinstance(act, CutOff):
            yield from _judge(case, act)


def _judge(case: Case, act: Act) -> Iterator[Result]:
    code, before = "disconnection-unlawful", _before(case, act, act.position)
    conditions = _kindest(before, act)
    if act.reason not in case.tariff.terms(act.on).disconnection:
        doubt = " ".join(reason.text for reason in conditions)
    else:
        doubt = "" if all_met(conditions) else _doubt(case, before, act)
    if doubt:
        yield Unchecked(
            account=case.id, date=act.on, code=code, clause="", text=doubt, events=positions([act])
        )
        return
    yield Tested(code, act.on)
    if finding := finding_of(act, code, conditions):
        done = "disconnected" if isinstance(act, Disconnected) else "suspended"
        what = (
            f"{act.service} service was blocked"
            if isinstance(act, ServiceBlocked)
            else f"service was {done}"
        )
        yield evolve(finding, text=f"{what.capitalize()}. {finding.text}")


def _kindest(before: Case, act: Act) -> tuple[Reason, ...]:
    """Under the book's own practice, which its commands follow, or else on the recorded ledger."""
    conditions = cut_off_conditions(before, act)
    return conditions if all_met(conditions) else cut_off_conditions(before, act, Recorded)


def _doubt(case: Case, before: Case, act: Act) -> str:
    """The log shows what a command found, but not what came before an imported row."""
    readings = [before]
    if act.source != act.row:
        readings.append(first := _before(case, act, 0))
        if all_met(_kindest(first, act)):
            return (
                "It was lawful only if it came before the day's other facts, and rows bear no time."
            )
    begins = records_begin(case.history)
    if begins > case.opened.on and (
        act.on < begins or any(all_met(_kindest(_with_a_past(r, act), act)) for r in readings)
    ):
        return f"It hangs on what fell due, or was mailed, before the records begin on {begins}."
    return ""


def _with_a_past(case: Case, act: Act) -> Case:
    """As if the arrears brought forward were long due, and notice of the act had been given."""
    (forward,) = case.history.of(BroughtForward)
    mailed = add_months(forward.on, -6)
    past = (
        NoticeMailed(on=mailed, account=case.id, reason=act.reason),
        ContactAttempted(on=mailed, account=case.id),
    )
    return with_arrears_billed(case, add_months(mailed, -6)).plus(past)


def _before(case: Case, act: Act, position: int) -> Case:
    """A day's facts sort ahead of its cut-offs, although those past a position followed one."""
    is_final = case.account.disconnection(act.on) is not None

    def follows(event: Event) -> bool:
        if isinstance(event, Bill):
            return is_final and _is_final_credit(event)
        return (
            isinstance(event, Tendered | CreditPosted | DisputeEvent) and event.position > position
        )

    kept = [e for e in case.before(act).history if not (e.on == act.on and follows(e))]
    return case.having(kept)


def _is_final_credit(event: Event) -> bool:
    """Another system's bill does not say whether it is the last, so it may be."""
    is_regular = isinstance(event, BillIssued) and not event.final
    return isinstance(event, Bill) and event.amount < 0 and not is_regular
