"""Promotions beyond their limits, and changes of rates or terms without notice.

Each edition of a tariff is compared with the one before. A notice that came too late is a finding,
and a change with no notice in the book is unchecked.
"""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.choices import Enrolled
from tollbook.domain.carrier.promotions import PromotionAnnounced
from tollbook.ledger.case import Case, Records
from tollbook.ledger.judges.account.enrollment import enrollment_conditions
from tollbook.ledger.judges.promotions import promotion_conditions
from tollbook.projections.audit.checks.carrier.verdict import on_tariff
from tollbook.projections.audit.finding import (
    Result,
    breach,
)
from tollbook.projections.carrier.rate_changes import revisions, usf_changes

CODES = {
    "enrollment-unlawful": "An account took a promotion that was not open to it.",
    "promotion-unlawful": "A promotion was too long, repeated too soon or announced too late.",
    "rate-notice-short": "Rates or terms changed before the notice of it had run.",
}


def check(case: Case, day: date) -> Iterator[Result]:
    for act in case.history.of(Enrolled):
        yield from breach(act, "enrollment-unlawful", enrollment_conditions(case.before(act), act))


def check_book(records: Records, day: date) -> Iterator[Result]:
    for tariff in map(records.tariff, records.values("tariff")):
        for act in tariff.facts.of(PromotionAnnounced):
            if act.on <= day:
                yield from breach(act, "promotion-unlawful", promotion_conditions(tariff, act))
        for change in (*revisions(tariff), *usf_changes(tariff)):
            if change.day <= day:
                # With no notice in the book, one may still have been sent.
                yield from on_tariff(
                    tariff, change.day, "rate-notice-short", change.reason, is_known=change.noticed
                )
