"""Guarantors who were not released in time."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.event import positions
from tollbook.domain.core.history import History
from tollbook.domain.core.money import dollars
from tollbook.domain.deposit.events import GuaranteeGiven, GuaranteeReleased
from tollbook.ledger.case import Case
from tollbook.ledger.course import Course
from tollbook.ledger.deposit.moves import guarantee_releases
from tollbook.projections.audit.finding import Finding

CODES = {"guarantee-release-overdue": "A guarantor was not released after earning it."}


def check(case: Case, day: date) -> Iterator[Finding]:
    guarantees = case.history.of(GuaranteeGiven)
    earned = _release_days(case, day) if guarantees else {}
    for guarantee in guarantees:
        since = earned.get(guarantee.ref)
        if since is None or (rule := case.tariff.terms(since).deposit.refund) is None:
            continue
        deadline = add_days(since, rule.audit_allows_days)
        release = case.history.answer_to(GuaranteeReleased, guarantee.ref)
        if deadline < (release.on if release else day):
            yield Finding(
                account=case.id,
                date=deadline + ONE_DAY,
                code="guarantee-release-overdue",
                clause=rule.clause,
                text=(
                    f"Guarantee {guarantee.ref} for {dollars(guarantee.amount)} was due for "
                    f"release on {since}, and still stood on {deadline}."
                ),
                amount=guarantee.amount,
                events=positions([guarantee]),
            )


def _release_days(case: Case, last: date) -> dict[str, date]:
    """By the guarantee's ref. Recorded releases are left out, so that a late one shows."""
    unreleased = [event for event in case.history if not isinstance(event, GuaranteeReleased)]
    course = Course(Case(case.opened, History(case.id, unreleased), case.tariff, case.records))
    days: dict[str, date] = {}
    while (day := course.next_day()) and day <= last:
        course.run_to(day)
        for release in guarantee_releases(course.ledger, course.deposit):
            days.setdefault(release.of, day)
    return days
