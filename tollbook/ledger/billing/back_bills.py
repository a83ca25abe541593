"""Bills that a close would issue for the past, counted before any is worked out.

The usual cause of very many is a mistyped year, and no issued bill can be removed.
"""

from collections.abc import Iterable, Iterator
from datetime import date

from tollbook.domain.account.bills import BillIssued
from tollbook.domain.core.event import Event
from tollbook.domain.core.reasons import Reason
from tollbook.ledger.billing.days import BillDays
from tollbook.ledger.case import Case

USUAL = 3
"""A first close that issues more says so."""
MOST = 300
"""No close issues more for one account, since no event can ever be removed."""


def too_many_back_bills(case: Case, through: date) -> str:
    """Why the account must not be billed through a day; empty if it may be."""
    if not case.opened.bill_day:
        return ""
    issued = case.history.last(BillIssued, date.max)
    if (through - (issued or case.opened).on).days < MOST:
        return ""  # it has at most one bill a day
    days = BillDays(case)
    due = list(_fixed_days(days, issued.on if issued else days.start, through))
    if len(due) <= MOST:
        return ""
    return (
        f"the account is stopped: a close through {through} would issue {len(due):,} back bills, "
        f"the first on {due[0]}, and at most {MOST} are issued at once. A mistyped year is the "
        f"likely cause: void the opening of {case.opened.on} and record it with the right date. "
        f"If the dates are right, close in steps, beginning with --through {due[MOST - 1]}"
    )


def back_bill_notes(case: Case, required: Iterable[Event]) -> Iterator[Reason]:
    bills = [event for event in required if isinstance(event, BillIssued)]
    if len(bills) > USUAL and not case.history.last(BillIssued, date.max):
        text = (
            f"Its first close issues {len(bills)} back bills, from {bills[0].on} to "
            f"{bills[-1].on}. Check that it opened on {case.opened.on}, and that no other system "
            "has billed those months: a brought-forward row says where the book takes over."
        )
        yield Reason(text, "")


def _fixed_days(days: BillDays, after: date, last: date) -> Iterator[date]:
    while (day := days.fixed_after(after)) and day <= last:
        yield (after := day)
