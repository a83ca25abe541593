"""Whether service may be cut off on a day and, if not, from when."""

from datetime import date

from tollbook.domain.account.standing import NONPAYMENT
from tollbook.domain.core.reasons import all_met
from tollbook.ledger.case import Case
from tollbook.ledger.judges.account.disconnection import CutOffInquiry
from tollbook.projections.eligibility import Eligibility


def can_disconnect(case: Case, day: date, ground: str = NONPAYMENT) -> Eligibility:
    inquiry = CutOffInquiry(case.through(day), ground, day)
    reasons = inquiry.conditions(day)
    eligible = all_met(reasons)
    later = (d for d in inquiry.turning_days(day) if all_met(inquiry.conditions(d)))
    earliest = day if eligible else next(later, None)
    return Eligibility(
        account=case.id, on=day, eligible=eligible, earliest=earliest, reasons=reasons
    )
