"""An account's bill days and billing periods, through any change of its bill day."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from operator import itemgetter

from tollbook.domain.account.bills import BillDayChanged, BillIssued
from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.account.routine import recent
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.event import Voided
from tollbook.ledger.case import Case
from tollbook.ledger.service.periods import Period, thirtieths


class Cycle:
    """After a change, the period that was billed ahead runs out, and odd days lead to the next."""

    def __init__(self, case: Case) -> None:
        first, changes = _bill_days(case)
        self.is_steady = not changes
        self._days = [(date.min, first)]
        """Each governs the bills dated after its day."""
        self._joins = [(date.min, first)]
        """Each governs the periods from its day on."""
        for day, bill_day in changes:
            self._joins.append((self.period(self.bill_day_after(day) - ONE_DAY).end, bill_day))
            self._days.append((day, bill_day))

    def bill_day_after(self, day: date) -> date:
        if self.is_steady:
            return Period.around(day, self._days[0][1]).end
        for (since, bill_day), (until, _) in pairwise([*self._days, (date.max, 0)]):
            if (found := Period.around(max(day, since), bill_day).end) <= until:
                return found
        raise AssertionError("the last bill day has no end")

    def billed_ahead_to(self, billed: date) -> date:
        """The next bill day, as a bill of this day expects it."""
        bill_day = next(each for since, each in reversed(self._days) if since < billed)
        return Period.around(billed, bill_day).end

    def period(self, day: date) -> Period:
        if self.is_steady:
            return Period.around(day, self._days[0][1])
        join, bill_day = next(each for each in reversed(self._joins) if each[0] <= day)
        month = Period.around(day, bill_day)
        return month if join <= month.start else Period(join, month.end, is_month=False)

    def periods(self, first: date, until: date) -> Iterator[Period]:
        """From the one that holds `first`, those that start before `until`."""
        period = self.period(first)
        while period.start < until:
            yield period
            period = self.period(period.end)

    def days_charged(self, since: date, last: date) -> int:
        """In thirtieths, for what was put in on one day and taken out on another."""
        first, until = since + ONE_DAY, last + ONE_DAY
        return sum(
            thirtieths((min(each.end, until) - max(each.start, first)).days, each)
            for each in self.periods(first, until)
        )


def _bill_days(case: Case) -> tuple[int, list[tuple[date, int]]]:
    """An opening that replaces another changes the day only after the bills already issued."""
    history = case.history
    first = case.opened.bill_day or case.opened.on.day
    changes = [(each.on, each.bill_day) for each in history.of(BillDayChanged)]
    log = recent(history).log if history.has_held(Voided) else ()
    for replaced in reversed(log):
        if (
            isinstance(replaced, AccountOpened)
            and replaced.bill_day
            and replaced is not case.opened
        ):
            void = next(e for e in log if isinstance(e, Voided) and e.target == replaced.position)
            billed = [
                b.on
                for b in history.of(BillIssued)
                if replaced.position < b.position < void.position
            ]
            if billed and replaced.bill_day != first:
                changes.insert(0, (billed[-1], first))
                first = replaced.bill_day
    return first, sorted(changes, key=itemgetter(0))
