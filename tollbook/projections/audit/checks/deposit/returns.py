"""Deposits that came back late or not at all, and their interest.

A deposit may go back by check, or by a credit to an account in service. After disconnection, a
check for the rest shows that what was kept went to the debt.

In service, the deadline is `deposit.refund.audit_allows_days` from the first day on which the
customer qualified. After disconnection it is that of `deposit.settlement`, and there is none if
service was restored in time. Where a dispute may hold the deposit, the days run afresh from the
dispute's end.

`deposit-refund-overdue` and `deposit-not-applied` are dated on the day after the deadline, and
their amount is the principal. The first is found if the deposit was still held then, or lay as a
credit on the closed account, even if it came back later. The second is found if service ended with
a debt at least as large. The restitution is the deposit with its unpaid interest, less the debt
that it must pay, plus the late charges since the deadline that it would have spared. It would have
gone to the oldest bills, among them one whose payment came back later.

Interest may be paid by check or by credit on any day, and each payment may be rounded by itself. A
payment is in full if it reaches to within 30 days of its date, or exactly to the last anniversary
or year's end. If the rate fell with the deposit's age, no year runs while earlier payments still
cover all that is earned.

`deposit-interest-unpaid` applies where the tariff wants interest each year. It is dated twelve
months and 31 days after the last payment in full, and its amount is what that year lacks. A later
lump sum leaves the finding. `deposit-interest-short` is dated on the return, and its amount is the
shortfall.

Where the records begin in mid-life and the rate falls after a deposit's first year, that year may
have been paid ahead. The audit allows the most that this can be: if a disconnection stops interest,
it supposes that service was off on each earlier day that would have lessened it.
"""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.opening import BroughtForward, records_begin
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.event import positions
from tollbook.domain.core.money import ZERO
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import DepositPosted
from tollbook.domain.deposit.holding import Holding
from tollbook.ledger.case import Case
from tollbook.ledger.deposit.interest import held_on
from tollbook.projections.audit.checks.deposit.deadlines import (
    may_be_overdue_in_service,
)
from tollbook.projections.audit.checks.deposit.interest import SHORT, YEARLY, Interest
from tollbook.projections.audit.checks.deposit.overdue import OVERDUE, UNAPPLIED, first_missed
from tollbook.projections.audit.credits import Audited
from tollbook.projections.audit.finding import Finding, Result, Tested, Unchecked

CODES = {
    OVERDUE: "A deposit was not returned by its deadline, or was left on a closed account.",
    UNAPPLIED: "Service ended with a debt, and the deposit was not put to it.",
    SHORT: "A deposit was returned with less interest than it had earned.",
    YEARLY: "Twelve months and 30 days passed without a deposit's interest being paid.",
}


def check(case: Audited, day: date) -> Iterator[Result]:
    if not case.history.of(DepositPosted):
        return
    for holding in Deposit.of(case.history).holdings:
        yield from _of_a_holding(case, holding, day)


def _of_a_holding(case: Audited, holding: Holding, day: date) -> Iterator[Result]:
    """The interest of a year that ends once the deposit is overdue is part of that one wrong."""
    yield from _before_the_records(case, holding, day)
    missed = [each for part in holding.parts() if (each := first_missed(case, holding, part, day))]
    held = [each for each in missed if each.is_held]
    interest, unpaid = Interest(case, holding, day), ZERO
    until = min([day, *(each.deadline.day for each in held)])
    try:
        yield from interest.yearly(until)
    except MissingFigure as missing:
        yield interest.uncomputable(YEARLY, until, missing)
    try:
        if held:
            unpaid = interest.claim()
        else:
            yield from interest.short()
    except MissingFigure as missing:
        yield interest.uncomputable(SHORT, until, missing)
    reports = [each.report(unpaid if held and each is held[0] else ZERO) for each in missed]
    yield from reports
    for code, on in _tested(case, holding, day):
        if not any(each.code == code for each in reports):
            yield Tested(code, on)
    yield from (Tested(each.code, each.date) for each in reports if isinstance(each, Finding))


def _tested(case: Case, holding: Holding, day: date) -> Iterator[tuple[str, date]]:
    """A deposit is tested once its service has ended, or it is old enough to be earned back."""
    since = max(holding.since, records_begin(case.history))
    ended = next((s.event.on for s in case.account.disconnections if s.event.on >= since), None)
    if ended:
        yield UNAPPLIED, ended
    if ended or case.account.disconnection(since) or may_be_overdue_in_service(case, since, day):
        yield OVERDUE, ended or max(lot.until or day for lot in holding.lots)


def _before_the_records(case: Case, holding: Holding, day: date) -> Iterator[Unchecked]:
    forward = case.history.last(BroughtForward, day)
    if forward is None or not held_on(holding, eve := forward.on - ONE_DAY).principal:
        return
    terms, ended = case.tariff.terms(eve).deposit, case.account.disconnection(eve)
    refund = terms.settlement if ended else may_be_overdue_in_service(case, holding.since, day)
    posted = (each for each in case.history.of(DepositPosted) if each.on <= eve)
    events = positions([forward, *posted])
    for code, rule, question in (
        (YEARLY, not forward.interest_since and terms.interest, "its earlier interest was paid"),
        (OVERDUE, refund, "it was due back for what came before"),
    ):
        if rule:
            text = (
                f"The deposit dates from {holding.since} and the records from {forward.on}, so "
                f"they do not show whether {question}."
            )
            yield Unchecked(
                account=case.id,
                date=forward.on,
                code=code,
                clause=rule.clause,
                text=text,
                events=events,
            )
