"""The days on which an account is billed."""

from datetime import date
from functools import cached_property

from attrs import evolve

from tollbook.domain.account.taxes import E911Refused
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.errors import InvalidValue, MissingFigure, NotFound
from tollbook.domain.core.event import Event
from tollbook.ledger.billing.biller import Biller
from tollbook.ledger.billing.refusal import Replay, removal
from tollbook.ledger.case import Case
from tollbook.ledger.service.periods import Period


class Schedule:
    """Issues, one by one and in order, the bills that an account's log still lacks."""

    def __init__(self, case: Case, bill_day: int, replay: Replay) -> None:
        self._case, self._bill_day, self._replay = case, bill_day, replay
        self.biller = biller = Biller(case, bill_day)
        last = biller.bills[-1].on if biller.bills else biller.taken_over
        self._after = last or case.opened.on - ONE_DAY
        """Nothing more is issued on or before this day."""
        self._squared = last is None
        """Whether a look since the last bill has found nothing left to bill."""
        self._refusals = sorted({event.on for event in case.history.of(E911Refused)})
        self._started = next((s.started for _, s in case.services.changes if s.started), None)

    def note(self, events: list[Event]) -> None:
        """Each day's facts, one-time charges and fees, before any bill of that day."""
        self.biller.one_time.note(events)

    def next_day(self) -> date | None:
        return min(filter(None, (self._bill_date(), self._refusal_day())), default=None)

    def issue(self, day: date) -> list[Event]:
        """The bill of `next_day()`, if there is anything to bill. Raises MissingFigure."""
        events = self._rest_of_removal(day) if day == self._refusal_day() else []
        self._refusals = [each for each in self._refusals if each > day]
        self.biller.one_time.note(events)
        if day != self._bill_date():
            return events
        started = self._started is not None and self._started <= day
        try:
            issued = self.biller.bill(day, even_if_empty=started and day == self._fixed_day)
        except (NotFound, InvalidValue) as error:
            raise MissingFigure(f"{error}; change the account's plan or items") from None
        self._after, self._squared = day, not issued
        del self._fixed_day
        return [*events, *issued]

    def _bill_date(self) -> date | None:
        return min(filter(None, (self._fixed_day, self._further_day())), default=None)

    def _bill_day_after(self, day: date) -> date:
        return Period.around(day, self._bill_day).end

    @cached_property
    def _fixed_day(self) -> date | None:
        """The next bill day in service, or day of disconnection."""
        spans = self._case.account.disconnections
        days = [s.event.on for s in spans if self._after < s.event.on != s.until]
        if self._started:
            day = self._bill_day_after(max(self._after, self._started))
            for span in spans:
                if span.event.on <= day:
                    if span.until is None:
                        return min(days, default=None)
                    day = max(day, self._bill_day_after(span.until - ONE_DAY))
            days.append(day)
        return min(days, default=None)

    def _further_day(self) -> date | None:
        """After a final bill, the next bill day by which there may be more to bill."""
        account = self._case.account
        if not (account.disconnections and account.disconnection(self._after)):
            return None
        days = [self._next_call_day if self._squared else self._first_look]
        if charged := self.biller.one_time.first_charge_day():
            days.append(charged - ONE_DAY)
        eve = min(filter(None, days), default=None)
        return eve and self._bill_day_after(max(eve, self._after))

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

    def _refusal_day(self) -> date | None:
        """A refusal removes the fees of recorded bills by itself, and cannot see these new ones."""
        if not self._refusals:
            return None
        new = next((bill.on for bill in self.biller.bills if not bill.position), None)
        return new and next((day for day in self._refusals if day > new), None)

    def _rest_of_removal(self, day: date) -> list[Event]:
        new = [bill for bill in self.biller.bills if not bill.position]
        whole = removal(self._case.plus(new), day, self._replay)
        rest = whole.amount - removal(self._case, day, self._replay).amount
        return [evolve(whole, amount=rest)] if rest else []
