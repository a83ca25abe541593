"""The bills that an account's log still lacks, and when each falls due."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from functools import cached_property, partial

from tollbook.domain.account.bills import BillIssued, Correction
from tollbook.domain.calls.events import RATE_CENTERS
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.errors import InvalidValue, MissingFigure, NotFound
from tollbook.domain.core.event import Event, Voided
from tollbook.domain.core.history import History, day_of
from tollbook.domain.core.money import total
from tollbook.domain.dispute.events import DisputeResolved
from tollbook.ledger.billing.biller import Biller
from tollbook.ledger.billing.days import BillDays
from tollbook.ledger.billing.queue import day_begun
from tollbook.ledger.billing.reckoning import may_change_a_bill
from tollbook.ledger.case import Case
from tollbook.ledger.checkpoint import Checkpoint


class Schedule:
    """Issues them one by one, in order. `today` is the last day of the close that does so."""

    def __init__(self, case: Case, today: date, resumed: Checkpoint | None = None) -> None:
        self._case, self._today = case, today
        self._days = days = BillDays(case, resumed)
        self.biller = biller = Biller(case, days)
        self._after = biller.bills[-1].on if biller.bills else days.start
        """Nothing new is issued on or before this day."""
        self._squared = not (biller.bills or days.taken_over)
        """Whether a look since the last bill has found nothing left to bill."""
        self._struck = _struck_bills(days.history)
        self._again = (
            [day for day in days.between(days.start, self._after) if day in self._struck]
            if self._struck
            else []
        )
        """The days of earlier bills that are to be issued again."""

    def note(self, events: Iterable[Event]) -> None:
        """Each day's facts and one-time charges, before any bill of that day."""
        self.biller.one_time.note(events)

    def next_day(self) -> date | None:
        return min(filter(None, (*self._again, self._fixed_day, self._further_day())), default=None)

    def issue(self, day: date) -> list[Event]:
        """The bill of `next_day()`, if there is anything to bill. Raises MissingFigure."""
        started = self._days.started is not None and self._days.started <= day
        is_due = started and day == self._days.fixed_after(day - ONE_DAY)
        with _as_missing_figure():
            issued = self.biller.bill(day, partial(self._payable_from, day), even_if_empty=is_due)
        if day in self._again:
            self._again.remove(day)
        else:
            self._after, self._squared = day, not issued
            del self._fixed_day
        return issued

    def unbilled(self, day: date) -> Decimal:
        """What a late fact has left the bills through a day short of. Raises MissingFigure."""
        with _as_missing_figure():
            return self.biller.unbilled(day)

    @cached_property
    def _fixed_day(self) -> date | None:
        return self._days.fixed_after(self._after)

    def _further_day(self) -> date | None:
        """After a final bill, the next bill day by which there may be more to bill."""
        account, history, after = self._case.account, self._case.history, self._after
        if not (account.disconnections and account.disconnection(after)):
            return None
        unshown = [(x.first_day, x.amount) for x in self.biller.one_time.unshown() if x.first_day]
        eves = [day - ONE_DAY for day, amount in unshown if amount > 0]
        if self._squared:
            given = (*(day for day, _ in unshown), *map(day_of, history.of(DisputeResolved)))
            eves += (day - ONE_DAY for day in given if day > after)
        look = self._next_call_day if self._squared else self._first_look
        eve = min(filter(None, (look, *eves)), default=None)
        return eve and self._days.cycle.bill_day_after(max(eve, after))

    @property
    def _next_call_day(self) -> date | None:
        days = (rated.start.date() for _, rated in self.biller.queue.answered())
        return next((day for day in days if day > self._after), None)

    @property
    def _first_look(self) -> date:
        return max(self._after, self._calls_came) if self._calls_came else self._after

    @cached_property
    def _calls_came(self) -> date | None:
        """The eve of the day on which late calls came, so that their bill is not born overdue.

        It is counted from the last bill, since a book may be closed well behind the calendar.
        """
        last, arrival = next(reversed(self.biller.bills), None), self.biller.queue.arrival()
        if not (last and last.recorded_at and arrival):
            return None
        return last.on + (arrival.date() - last.recorded_at.date()) - ONE_DAY

    def _payable_from(self, day: date, corrections: Sequence[Correction]) -> date:
        """A bill dated in the past cannot be paid before the book was able to issue it.

        One that is issued again has its full days. A further bill for what came late has them from
        when the book last learned a fact that may have brought it.
        """
        case = self._case
        if void := self._struck.get(day):
            return max(day, self._today, _day_learned(case, void))
        last = next((bill for bill in reversed(self.biller.bills) if bill.position), None)
        ended = case.account.disconnection(day)
        if not (ended and last and ended.on <= last.on):
            return day
        queue, before = self.biller.queue, self._days.calls_before(day)
        batches = {entry[0][0] for entry in queue.answered() if day_begun(entry) < before}
        if not (batches or total(each.line.amount for each in corrections) > 0):
            return day
        centers = case.records.history("reference", RATE_CENTERS).log
        plans = queue.calls.placing.plans.log
        priced = (fact for tariff in case.tariffs for fact in tariff.facts.log)
        mends = filter(may_change_a_bill, (*case.history.log, *priced, *centers, *plans))
        facts = (*mends, *(queue.calls.batches[position] for position in batches))
        return max([day, *(_day_learned(case, e) for e in facts if e.position > last.position)])


def _struck_bills(history: History) -> dict[date, Voided]:
    """The voids of the book's bills that no bill has yet made up for, by the bill's day."""
    bills = history.of(BillIssued)
    last = bills[-1].position if bills else 0
    voids = (e for e in history.log if isinstance(e, Voided) and e.kind == BillIssued.topic)
    standing = {bill.on for bill in bills}
    return {
        e.on: e
        for e in voids
        if e.on not in standing and (e.position > last or e.on > bills[-1].on)
    }


def _day_learned(case: Case, event: Event) -> date:
    return event.recorded_at.astimezone(case.tariff.zone).date() if event.recorded_at else event.on


@contextmanager
def _as_missing_figure() -> Iterator[None]:
    try:
        yield
    except (NotFound, InvalidValue) as error:
        raise MissingFigure(f"{error}; change the account's plan or items") from None
