"""The re-evaluation of a deposit after toll charges have fallen."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.account.bills import Bill
from tollbook.domain.core.dates import add_months, within_months
from tollbook.domain.core.money import ZERO, dollars, rounded, total
from tollbook.domain.core.reasons import Reason, all_met, count
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.requests import DepositReviewed, ReviewRequested
from tollbook.ledger.case import Case
from tollbook.ledger.judges.deposit.cap import deposit_cap, toll_of
from tollbook.ledger.judges.deposit.cover import Cover
from tollbook.ledger.judges.deposit.record import holder_since
from tollbook.tariffs.schema.deposit import Credit, Review


@frozen(kw_only=True)
class DepositReview:
    """Whether toll has fallen enough for a deposit to be re-evaluated. It is true if so."""

    account: str
    on: date
    eligible: bool
    """Whether a written request on that day obliges the carrier to re-evaluate."""
    monthly: Decimal | None = None
    """The average toll of the months looked at."""
    cap: Decimal | None = None
    excess: Decimal = ZERO
    """What must then be paid back."""
    reasons: tuple[Reason, ...]

    def __bool__(self) -> bool:
        return self.eligible


def review_requested(case: Case, request: ReviewRequested) -> DepositReview:
    return review_on(case.before(request), request.on)


def decision_conditions(case: Case, decision: DepositReviewed) -> Iterator[Reason]:
    review = review_requested(case, case.history.answered(decision, ReviewRequested, decision.of))
    if review.eligible:
        yield reduction_condition(case, review, Cover.of(case).cash - decision.amount)


def reduction_condition(case: Case, review: DepositReview, kept: Decimal) -> Reason:
    clause = review.reasons[0].clause
    if review.cap is None:
        return Reason("No cap applies, so the carrier decides how much to keep.", clause)
    text = (
        f"Toll had fallen to {dollars(review.monthly or ZERO)} a month by {review.on}, which "
        f"allows {dollars(review.cap)}; {dollars(kept)} is kept."
    )
    return Reason(text, clause, kept <= review.cap, events=review.reasons[-1].events)


def review_on(case: Case, day: date) -> DepositReview:
    if (rule := case.tariff.on(day).part(Credit).review) is None:
        reason = Reason("The tariff provides for no re-evaluation of a deposit.", "", met=False)
        return DepositReview(account=case.id, on=day, eligible=False, reasons=(reason,))
    bills = [bill for bill in case.history.of(Bill) if within_months(bill.on, rule.months, day)]
    reasons = tuple(_conditions(case, rule, day, bills))
    if not all_met(reasons):
        return DepositReview(account=case.id, on=day, eligible=False, reasons=reasons)
    cap = deposit_cap(case, day, _average(bills))
    return DepositReview(
        account=case.id,
        on=day,
        eligible=True,
        monthly=rounded(_average(bills)),
        cap=cap.amount,
        excess=cap.excess(Cover.of(case).cash),
        reasons=reasons,
    )


def _conditions(case: Case, rule: Review, day: date, bills: list[Bill]) -> Iterator[Reason]:
    cover, holding = Cover.of(case), Deposit.of(case.history).held
    if holding is None or not cover.cash:
        yield rule.reason(False, "No deposit is held.", on=day)
        return
    ripe = add_months(holding.since, rule.months)
    text = f"Held since {holding.since}; {rule.months} months are complete on {ripe}."
    yield rule.reason(ripe <= day, text, on=day)
    if len(bills) < rule.months:
        text = f"The last {rule.months} months have only {count(len(bills), 'bill')}."
        yield rule.reason(False, text, bills, day)
        return
    before = max(_earlier_levels(case, rule, bills[0].on, cover), default=None)
    if before is None:
        yield rule.reason(False, "No estimate or earlier bill shows what toll once was.", on=day)
        return
    text = (
        f"Toll averaged {dollars(rounded(_average(bills)))} over {rule.months} months, against "
        f"{dollars(rounded(before))} before; it must have fallen by {rule.percent}%."
    )
    yield rule.reason(_average(bills) * 100 <= before * (100 - rule.percent), text, bills, day)


def _earlier_levels(case: Case, rule: Review, fall: date, cover: Cover) -> Iterator[Decimal]:
    """The toll of each run of months since the last review. The estimate stands in for a run."""
    reviews = (e.on for e in case.history.of(DepositReviewed) if e.monthly is not None)
    since = max([holder_since(case, fall), *reviews])
    bills = [bill for bill in case.history.of(Bill) if since <= bill.on < fall]
    if cover.monthly is not None and len(bills) < rule.months:
        yield cover.monthly
    for first in range(max(len(bills) - rule.months + 1, bool(bills))):
        yield _average(bills[first : first + rule.months])


def _average(bills: Sequence[Bill]) -> Decimal:
    return max(total(map(toll_of, bills)), ZERO) / len(bills)
