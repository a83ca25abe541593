"""Guarantors who were not released in time.

A finding is dated on the first day past the deadline, and its `amount` is the guarantee.
"""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.event import positions
from tollbook.domain.core.money import dollars
from tollbook.domain.core.reasons import count
from tollbook.domain.deposit.events import GuaranteeGiven, GuaranteeReleased
from tollbook.ledger.case import Case
from tollbook.ledger.deposit.moves import binds_guarantors
from tollbook.projections.audit.finding import Finding, Result, tested
from tollbook.projections.audit.lateness import recorded_late
from tollbook.projections.audit.recorded import Recorded

CODE = "guarantee-release-overdue"
CODES = {CODE: "A guarantor was not released after earning it."}


def check(case: Case, day: date) -> Iterator[Result]:
    for guarantee in case.history.of(GuaranteeGiven):
        release = case.history.answer_to(GuaranteeReleased, guarantee.ref)
        yield from tested(
            CODE, release.on if release else day, _late(case, guarantee, release, day)
        )


def _late(
    case: Case, guarantee: GuaranteeGiven, release: GuaranteeReleased | None, day: date
) -> Finding | None:
    recorded = Recorded(case)
    days = recorded.days_due(guarantee.on, day)
    since = next((each for each in days if not binds_guarantors(recorded.ledger)), None)
    if since is None or (rule := case.tariff.terms(since).deposit.refund) is None:
        return None
    deadline = add_days(since, rule.audit_allows_days)
    if deadline >= day or (release and not recorded_late(release, deadline)):
        return None
    return Finding(
        account=case.id,
        date=deadline + ONE_DAY,
        code=CODE,
        clause=rule.clause,
        text=(
            f"Guarantee {guarantee.ref} for {dollars(guarantee.amount)} was due for "
            f"release on {since}, and still stood on {deadline}."
        ),
        amount=guarantee.amount,
        events=positions(filter(None, (guarantee, release))),
        base=guarantee.amount,
        arithmetic=f"{since} + {count(rule.audit_allows_days, 'day')} = {deadline}.",
    )
