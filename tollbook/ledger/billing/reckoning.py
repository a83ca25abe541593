"""What each bill should have charged for service, on the facts now known.

Bills that no later fact can have changed are read from the log. The rest are worked out again, in
order, as if every fact had been entered on its day.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from attrs import evolve

from tollbook.domain.account.assistance import AssistanceCertified
from tollbook.domain.account.bills import CREDITED, LEVIES, ONE_TIME, BillIssued, BillLine
from tollbook.domain.account.outage import OutageEnded
from tollbook.domain.account.tariff_plans import TariffPlanTaken
from tollbook.domain.account.taxes import ExemptionGranted
from tollbook.domain.carrier.tariff import RateSet
from tollbook.domain.carrier.taxes import TaxSet
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.event import Assessment, Event, Voided
from tollbook.domain.core.money import rounded
from tollbook.ledger.billing.days import BillDays
from tollbook.ledger.billing.draft import Draft, Month, add_up, by_period, not_below_zero, squared
from tollbook.ledger.billing.queue import CallQueue, day_begun
from tollbook.ledger.billing.steps import BILL_STEPS, month_lines
from tollbook.ledger.case import Case
from tollbook.ledger.checkpoint import OutOfReach
from tollbook.ledger.service.assistance import retroactive_to
from tollbook.ledger.service.periods import Period

WORKED_OUT_LAST = (ONE_TIME, CREDITED, *LEVIES)


class Reckoning:
    def __init__(
        self,
        case: Case,
        days: BillDays,
        queue: CallQueue,
        recorded: Mapping[date, Sequence[BillLine]],
    ) -> None:
        """`recorded` has the lines of the bills issued, under the days to which they belong."""
        self._case, self._days, self._queue, self._recorded = case, days, queue, recorded
        self.since = min(_changed_days(case, days, queue))
        """The bills from this day on are worked out again."""
        if days.resumed and self.since <= days.settled:
            raise OutOfReach
        self.lines: dict[date, Sequence[BillLine]] = {
            day: [line for line in recorded[day] if line.category not in WORKED_OUT_LAST]
            for day in sorted(recorded)
            if day < self.since
        }
        self.months: dict[Period, Month] = {}
        """Each period as it was last worked out."""
        self._billed = by_period({}, (line for lines in self.lines.values() for line in lines))
        self._last = days.start
        for day in days.between(days.start, max(self.since, days.start + ONE_DAY) - ONE_DAY):
            self.lines.setdefault(day, [])
            self._last = day

    def advance(self, last: date) -> None:
        for day in self._days.between(self._last, last):
            draft = Draft(self._case, day, self.lines, self._billed)
            for period in self._open_periods(day):
                self._square(draft, period)
            for step in BILL_STEPS:
                if (lines := list(step(draft))) and self._days.resumed:
                    raise OutOfReach  # such a line may hang on any earlier bill
                draft.lines += lines
            self.lines[day], self._last = draft.lines, day
            by_period(self._billed, draft.lines)

    def _square(self, draft: Draft, period: Period) -> None:
        if period.start < self._days.settled:
            raise OutOfReach
        calls = self._queue.of(period, self._days.calls_before(draft.day))
        earlier = bisect_left(calls, self._days.calls_before(self._last), key=day_begun)
        self.months[period] = month = Month(draft, period, [rated for _, rated in calls], earlier)
        month.unpriced = self._queue.unpriced(period, self._days.calls_before(draft.day))
        billed, taken_over = self._billed.get(period.start, {}), self._days.taken_over
        if taken_over and period.start <= taken_over:
            theirs = Month(Draft(self._case, taken_over), period, unpriced=month.unpriced)
            elsewhere = month_lines(theirs)
            billed = add_up(dict(billed), (evolve(x, amount=rounded(x.amount)) for x in elsewhere))
        draft.lines += not_below_zero(squared(month_lines(month), billed), billed)

    def _open_periods(self, day: date) -> list[Period]:
        """Those whose cost may differ from what the bill before had them at."""
        case, cycle, last = self._case, self._days.cycle, self._last
        first = last
        for certified in case.history.of(AssistanceCertified):
            if last < certified.on <= day:
                first = min(first, retroactive_to(case, certified.on) or first)
        for outage in case.history.of(OutageEnded):
            if last < outage.on <= day:
                first = min(first, outage.first_day)
        first = max(first, self._days.taken_over or case.opened.on)
        periods = set(cycle.periods(first, cycle.billed_ahead_to(day)))
        before = self.lines.get(last, ())
        starts = [line.period for line in before if line.period and line.period > day]
        if case.history.of(ExemptionGranted):
            starts += (line.period for line in before if line.category == "usage" and line.period)
        if last == self._days.start:
            starts += self._queue.days_waiting(last + ONE_DAY)
        # A bill of release 1.0.0 does not say which of its lines correct an earlier one.
        recorded = (x for on, lines in self._recorded.items() if last < on <= day for x in lines)
        starts += (line.period for line in recorded if line.period and line.period < first)
        return sorted(periods.union(map(cycle.period, starts)))


def _changed_days(case: Case, days: BillDays, queue: CallQueue) -> Iterator[date]:
    """Of the facts that the last bill did not know."""
    if not (bills := days.history.of(BillIssued)):
        yield date.min
        return
    yield bills[-1].on + ONE_DAY
    for day in queue.days_waiting(date.max):
        yield day if day < days.calls_before(day) else day + ONE_DAY
    yield from queue.days_unpriced(bills[-1].position)
    voids = (e for shelf in queue.calls.shelves for e in shelf.log if isinstance(e, Voided))
    plans = queue.calls.placing.plans.log
    facts = [
        (event, event.on) for event in (*days.history.log, *case.tariff.facts.log, *voids, *plans)
    ]
    for taken in case.history.of(TariffPlanTaken):
        facts += ((x, max(x.on, taken.on)) for x in case.other_tariffs[taken.tariff].facts.log)
    for event, day in facts:
        if (
            event.position > bills[-1].position
            and may_change_a_bill(event)
            and not isinstance(event, TaxSet | RateSet)
        ):
            yield day


def may_change_a_bill(event: Event) -> bool:
    """Anything but money: a backdated order, disconnection, exemption, price or void."""
    return isinstance(event, Voided) or not (event.effect or isinstance(event, Assessment))
