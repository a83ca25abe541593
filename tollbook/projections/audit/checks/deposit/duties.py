"""What the carrier owes a depositor in time: a review, and a receipt.

No filing sets a deadline for a review, so the audit allows 30 days from the request. Each finding
is dated on the first day past its deadline. The `amount` of an overdue reduction is the excess that
was kept.
"""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import evolve

from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.event import positions
from tollbook.domain.core.money import ZERO, dollars, total
from tollbook.domain.core.reasons import Reason
from tollbook.domain.deposit.events import DepositEvent
from tollbook.domain.deposit.requests import DepositReviewed, ReceiptRequested, ReviewRequested
from tollbook.ledger.case import Case
from tollbook.ledger.judges.deposit.cover import Cover
from tollbook.ledger.judges.deposit.receipts import receipt_duties
from tollbook.ledger.judges.deposit.review import reduction_condition, review_requested
from tollbook.projections.audit.credits import still_owed
from tollbook.projections.audit.finding import Finding, Result, Tested, Unchecked
from tollbook.tariffs.schema.deposit import Credit

CODES = {
    "deposit-reduction-overdue": "Toll had fallen and a review was asked, but the excess was kept.",
    "deposit-review-unanswered": "A request that obliged the carrier to re-evaluate had no answer.",
    "deposit-receipt-late": "A receipt was not issued in time after the customer asked for one.",
}


def check(case: Case, day: date) -> Iterator[Result]:
    if case.history.of(DepositEvent):
        yield from _reviews(case, day)
        yield from _receipts(case, day)


def _reviews(case: Case, day: date) -> Iterator[Result]:
    at_fault_until = date.min  # asking again about the same excess is no second wrong
    for request in case.history.of(ReviewRequested):
        rule = case.tariff.on(request.on).part(Credit).review
        if rule is None or (deadline := add_days(request.on, rule.audit_allows_days)) >= day:
            continue
        if request.on < at_fault_until or not (review := review_requested(case, request)):
            continue
        held = Cover.of(case.before(request)).cash
        kept = _still_held(case, request, held, deadline)
        decision = case.history.answer_to(DepositReviewed, request.ref)
        yield Tested("deposit-review-unanswered", deadline + ONE_DAY)
        if review.cap is not None:
            yield Tested("deposit-reduction-overdue", deadline + ONE_DAY)
        if review.cap is not None and kept > review.cap:
            reason = reduction_condition(case, review, kept)
            owed = max(_still_held(case, request, held, day) - review.cap, ZERO)
            excess = kept - review.cap
            sums = f"{dollars(kept)} held - {dollars(review.cap)} allowed = {dollars(excess)}"
            yield evolve(
                _missed(case, "deposit-reduction-overdue", deadline, reason),
                amount=excess,
                restitution=owed,
                base=review.cap,
                arithmetic=still_owed(sums, excess, excess - owed),
            )
            at_fault_until = date.max if owed else deadline
        elif kept == held and (decision is None or decision.on > deadline):
            text = f"The request of {request.on} was not answered by {deadline}."
            reason = rule.reason(False, text, [request], request.on)
            yield _missed(case, "deposit-review-unanswered", deadline, reason)


def _still_held(case: Case, request: ReviewRequested, held: Decimal, day: date) -> Decimal:
    """Of what was held at the request, on a later day."""
    later = (e for e in case.history.of(DepositEvent) if request.on <= e.on <= day)
    returned = total(-event.deposit_effect for event in later if event.deposit_effect < 0)
    return min(max(held - returned, ZERO), Cover.of(case.through(day)).cash)


def _receipts(case: Case, day: date) -> Iterator[Result]:
    for duty in receipt_duties(case):
        rule = case.tariff.on(duty.cause.on).part(Credit).receipts
        timed = rule and rule.days_after_request is not None
        if timed and isinstance(duty.cause, ReceiptRequested):
            if duty.reason.met or duty.due < day:
                yield Tested("deposit-receipt-late", duty.due + ONE_DAY)
            if not duty.reason.met and duty.due < day:
                yield _missed(case, "deposit-receipt-late", duty.due, duty.reason)
        elif duty.issued is None:
            yield Unchecked(
                account=case.id,
                date=duty.cause.on,
                code="deposit-receipt-late",
                clause=duty.reason.clause,
                text=duty.reason.text,
                events=positions([duty.cause]),
            )


def _missed(case: Case, code: str, deadline: date, reason: Reason) -> Finding:
    return Finding(
        account=case.id,
        date=deadline + ONE_DAY,
        code=code,
        clause=reason.clause,
        text=reason.text,
        events=reason.events,
    )
