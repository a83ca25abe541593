"""Outages that were not credited in time.

It is a finding once a later bill is on record, 30 days have passed, and the credits by then fell
short. A credit that the tariff leaves optional is not asked for. One that came late leaves the
finding, with nothing owed. So does one that a late close backdated, unless the book's own next bill
showed it.
"""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from tollbook.domain.account.bills import Bill, BillIssued
from tollbook.domain.account.entries import ChargeAssessed, ChargePosted, CreditPosted
from tollbook.domain.account.outage import OutageEnded
from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.event import positions
from tollbook.domain.core.money import ZERO, dollars, total
from tollbook.ledger.case import Case
from tollbook.ledger.charges.outage import outage_credits
from tollbook.projections.audit.credits import still_owed
from tollbook.projections.audit.doubt import unproven, unrecorded
from tollbook.projections.audit.finding import Finding, Result, Tested, less, tested
from tollbook.projections.audit.lateness import recorded_late

CODE = "outage-not-credited"
CODES = {CODE: "An outage had not been credited by the next bill, nor within 30 days."}

DAYS_TO_CREDIT = 30


class _Unspent:
    """A credit row does not say what it is for, so any since an outage counts toward it."""

    def __init__(self, case: Case) -> None:
        entries = (*case.history.of(CreditPosted), *case.history.of(ChargePosted))
        self._credits = sorted((entry.on, -entry.effect) for entry in entries if entry.effect < 0)

    def spend(self, most: Decimal, first: date, last: date) -> Decimal:
        left = most
        for n, (on, amount) in enumerate(self._credits):
            if first <= on <= last and (spent := min(left, amount)) > 0:
                self._credits[n], left = (on, amount - spent), left - spent
        return most - left


def check(case: Case, day: date) -> Iterator[Result]:
    if not case.history.of(OutageEnded):
        return
    unspent = _Unspent(case)
    late: list[tuple[OutageEnded, ChargeAssessed, date, Decimal, Decimal]] = []
    for outage, credit in outage_credits(case, [], owed_only=True):
        if not (earned := -credit.amount):
            continue
        bill = next((bill for bill in case.history.of(Bill) if bill.on > outage.on), None)
        last = max(bill.on, add_days(outage.on, DAYS_TO_CREDIT)) if bill else date.max
        posted = case.history.having(ChargeAssessed, "slot", credit.slot)
        given = total(-each.amount for each in posted if _is_in_time(each, last, bill))
        by_book = total(-each.amount for each in posted)
        by_rows = unspent.spend(earned - given, _began(outage), last)
        if (short := earned - given - by_rows) <= 0:
            yield Tested(CODE, outage.on)
        elif last < day:
            late.append((outage, credit, last, short, max(earned - by_book - by_rows, ZERO)))
    # What came late mends a breach only once every outage has had what came in time for it.
    for outage, credit, last, short, owed in late:
        owed = min(owed - unspent.spend(owed, last, day), short)
        sums = less(-credit.amount, "earned", -credit.amount - short, "credited in time")
        finding = Finding(
            account=case.id,
            date=last + ONE_DAY,
            code=CODE,
            clause=credit.clause,
            text=f"The outage that ended on {outage.on} earns a credit of "
            f"{dollars(-credit.amount)}, of which {dollars(short)} had not been given by {last}.",
            amount=short,
            restitution=owed,
            events=positions([outage]),
            base=-credit.amount,
            arithmetic=still_owed(sums, short, short - owed),
        )
        yield from unproven(tested(CODE, outage.on, finding), unrecorded(case, outage.on))


def _began(outage: OutageEnded) -> date:
    return add_days(outage.on, -outage.minutes // 1440)


def _is_in_time(posted: ChargeAssessed, last: date, bill: Bill | None) -> bool:
    """However late a close issues the next bill, a credit that it shows came with that bill."""
    is_on_the_bill = isinstance(bill, BillIssued) and posted.position < bill.position
    return is_on_the_bill or not recorded_late(posted, last)
