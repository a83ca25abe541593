"""Whether a deposit must be re-evaluated, and what must then go back."""

from datetime import date

from tollbook.ledger.case import Case
from tollbook.ledger.judges.deposit.review import DepositReview, review_on

__all__ = ["DepositReview", "deposit_review"]


def deposit_review(case: Case, day: date) -> DepositReview:
    return review_on(case.through(day), day)
