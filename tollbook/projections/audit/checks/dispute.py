"""How disputes were recorded, what was asked for meanwhile, and how they ended.

Where the tariff wants a dispute's time and place, a row with only one is a finding, and one with
neither is unchecked. An overpayment is a finding if it is still on the account after the
resolution's `due` day, and unchecked if there is no such day. One that later charges use up counts
as repaid.
"""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.bills import BillIssued
from tollbook.domain.account.entries import OverpaymentRefunded
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.event import positions
from tollbook.domain.core.history import History
from tollbook.domain.core.money import dollars
from tollbook.domain.dispute.aggregate import Dispute
from tollbook.domain.dispute.events import DisputeOpened, DisputeResolved, UndisputedPartSet
from tollbook.ledger.case import Case
from tollbook.ledger.judges import dispute as dispute_rules
from tollbook.ledger.judges.account import money
from tollbook.projections.audit.doubt import unproven, unrecorded
from tollbook.projections.audit.finding import (
    Finding,
    Result,
    Tested,
    Unchecked,
    breach,
    doubt,
    finding_of,
    less,
)

CODES = {
    "dispute-unrecorded": "A dispute was recorded without the time or the place of the inquiry.",
    "dispute-fallback-excess": "More of a disputed charge was asked for than the tariff allows.",
    "dispute-not-referred": "A dissatisfied customer was not told of the commission.",
    "dispute-excess-unpaid": "What a customer overpaid on a disputed bill was not repaid in time.",
    "refund-over-credit": "More was paid back than the account's credit balance.",
}


def check(case: Case, day: date) -> Iterator[Result]:
    for dispute in case.disputes:
        yield from _recorded(case, dispute.opened)
        if asked := dispute.undisputed:
            yield from _fallback(case, asked)
        if isinstance(closed := dispute.closed, DisputeResolved):
            yield from _referred(case, dispute, closed, day)
            yield from _repaid(case, closed, day)
    for refund in case.history.of(OverpaymentRefunded):
        yield from _within_credit(case, refund)


def _recorded(case: Case, opened: DisputeOpened) -> Iterator[Result]:
    """A row with neither column may come from a system that keeps them elsewhere."""
    conditions = dispute_rules.opening_conditions(case, opened)
    if opened.time or opened.place or opened.override:
        yield from breach(opened, "dispute-unrecorded", conditions)
    elif found := finding_of(opened, "dispute-unrecorded", conditions):
        yield doubt(found, "But the row may come from a system that keeps both elsewhere.")


def _referred(case: Case, dispute: Dispute, closed: DisputeResolved, day: date) -> Iterator[Result]:
    if day > closed.on and (owed := dispute_rules.referral_owed(case, dispute)):
        yield from unproven(
            breach(closed, "dispute-not-referred", [owed]), unrecorded(case, closed.on)
        )
    elif dispute.escalated and case.tariff.terms(closed.on).disputes.escalation:
        yield Tested("dispute-not-referred", closed.on)


def _fallback(case: Case, asked: UndisputedPartSet) -> Iterator[Result]:
    conditions = dispute_rules.fallback_conditions(case.before(asked), asked)
    return breach(asked, "dispute-fallback-excess", conditions)


def _repaid(case: Case, resolved: DisputeResolved, day: date) -> Iterator[Result]:
    """A filing that only says "promptly" sets no day, so only the carrier's own can be missed."""
    rule, due = case.tariff.terms(resolved.on).disputes.repay_excess, resolved.due
    if rule is None or (due and day <= due):
        return
    if not (excess := dispute_rules.unreturned_excess(case, resolved, due or day)):
        if due:
            yield Tested("dispute-excess-unpaid", resolved.on)
        return
    what = f"{dollars(excess)} overpaid in dispute {resolved.of}"
    if due:
        yield Tested("dispute-excess-unpaid", due + ONE_DAY)
        yield Finding(
            account=case.id,
            date=due + ONE_DAY,
            code="dispute-excess-unpaid",
            clause=rule.clause,
            text=f"{what} was not returned by {due}, the day that the carrier had named.",
            amount=excess,
            restitution=dispute_rules.unreturned_excess(case, resolved, day),
            base=resolved.amount,
            arithmetic=less(resolved.amount, "won", resolved.amount - excess, "repaid or set off"),
            events=positions([resolved]),
        )
    else:
        yield Unchecked(
            account=case.id,
            date=resolved.on,
            code="dispute-excess-unpaid",
            clause=rule.clause,
            text=f"{what} is still on the account, and no day for its repayment is recorded.",
            events=positions([resolved]),
        )


def _within_credit(case: Case, refund: OverpaymentRefunded) -> Iterator[Result]:
    """Rows bear no time, so whatever the day credits counts as before its refunds."""
    before = case.before(refund)
    rest = case.history.events[len(before.history.events) :]
    credited = before.plus(event for event in rest if event.on == refund.on and event.effect < 0)
    conditions = money.refund_conditions(_as_billed(credited, refund), refund)
    return breach(refund, "refund-over-credit", conditions)


def _as_billed(case: Case, refund: OverpaymentRefunded) -> Case:
    """A later close may date a bill before the refund, whose credit it had not yet used up."""
    later = (bill for bill in case.history.of(BillIssued) if bill.position > refund.position)
    if not (unissued := {bill.ref for bill in later if bill.amount > 0}):
        return case
    kept = [
        event
        for event in case.history
        if not (isinstance(event, BillIssued) and event.ref in unissued)
        or case.history.answers_to(DisputeOpened, event.ref)
    ]
    return Case(case.opened, History(case.id, kept), case.tariff, case.records)
