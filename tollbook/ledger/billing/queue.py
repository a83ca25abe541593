"""The calls that wait for a bill, and those that earlier bills carried."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal

from tollbook.domain.account.bills import BillIssued
from tollbook.domain.calls.events import CallId, CallsBilled
from tollbook.domain.core.event import Voided
from tollbook.ledger.billing.draft import Month
from tollbook.ledger.calls.account_calls import AccountCalls, carry
from tollbook.ledger.case import Case
from tollbook.ledger.checkpoint import CallsPassed, Checkpoint
from tollbook.ledger.service.cycle import Cycle
from tollbook.ledger.service.periods import Period
from tollbook.tariffs.rating.call import Call
from tollbook.tariffs.rating.quote import Held, Rated, in_cents

CALLS_PER_EVENT = 5000
LONGEST_PERIOD = timedelta(days=31)

Entry = tuple[CallId, Rated]


def day_begun(entry: Entry) -> date:
    return entry[1].start.date()


def _in_order(entry: Entry) -> tuple[datetime, str, CallId]:
    return entry[1].start, entry[1].call.ref, entry[0]


class CallQueue:
    def __init__(self, case: Case, cycle: Cycle, resumed: Checkpoint | None = None) -> None:
        self.calls = AccountCalls(case, resumed)
        self._case, self._cycle = case, cycle
        self._waiting: dict[Period, list[Entry]] = {}
        self._carried: dict[date, list[Entry]] = {}
        """Under the first day of the period in which a bill had them. Rated when first needed."""
        self._withdrawn: dict[date, list[CallId]] = {}
        self._unpriced: dict[date, list[tuple[CallId, Call]]] = {}
        """By day, those that are held or are another system's."""
        entries = []
        for call_id, outcome in self.calls.unbilled():
            if isinstance(outcome, Rated):
                entries.append((call_id, outcome))
            else:
                self._set_aside(call_id, outcome.call)
        for each in self.calls.billed_elsewhere():
            self._set_aside(*each)
        entries.sort(key=_in_order)
        while entries:
            period = cycle.period(day_begun(entries[0]))
            end = bisect_left(entries, period.end, 1, key=day_begun)
            self._waiting[period], entries = entries[:end], entries[end:]

    def _set_aside(self, call_id: CallId, call: Call) -> None:
        self._unpriced.setdefault(self.calls.day_of(call), []).append((call_id, call))

    def unpriced(self, period: Period, before: date) -> list[Rated | Held]:
        """The rest of the calls that `of` gives, which a shared minimum or volume counts."""
        self._kept(period)
        days = sorted(
            day for day in self._unpriced if period.start <= day < min(period.end, before)
        )
        return [self.calls.rate(call) for day in days for _, call in self._unpriced[day]]

    def days_unpriced(self, position: int) -> Iterator[date]:
        """Of such calls that were recorded after a position."""
        for day, calls in self._unpriced.items():
            if any(call_id[0] > position for call_id, _ in calls):
                yield day

    def days_waiting(self, before: date) -> list[date]:
        """In each period, the day of the first call that waits, if it is before this day."""
        return [day for calls in self._waiting.values() if (day := day_begun(calls[0])) < before]

    def answered(self) -> Iterator[Entry]:
        """Those that wait, earliest first."""
        return (each for calls in self._waiting.values() for each in calls if each[1].call.seconds)

    def arrival(self) -> datetime | None:
        """When the book first had one of the calls that wait."""
        times = (self.calls.batches[position].recorded_at for (position, _), _ in self.answered())
        return min(filter(None, times), default=None)

    def of(self, period: Period, before: date) -> list[Entry]:
        """A period's calls that were begun before a day, billed or not, earliest first."""
        calls = self._waiting.get(period, [])
        if kept := self._kept(period):
            calls = sorted((*kept, *calls), key=_in_order)
        return calls[: bisect_left(calls, before, key=day_begun)]

    @property
    def _may_have_moved(self) -> bool:
        return not self._cycle.is_steady or self._case.history.has_held(Voided)

    def passed(self, day: date) -> CallsPassed:
        """Those that no bill for the period of a day, or for a later one, looks at."""
        return self.calls.passed(day - LONGEST_PERIOD if self._may_have_moved else day)

    def _kept(self, period: Period) -> list[Entry]:
        """A change of bill day that came late leaves calls under periods that are gone."""
        if not self.calls.carried:
            return []
        starts = [period.start]
        if self._may_have_moved:
            near = period.start - LONGEST_PERIOD
            starts = [start for start in self.calls.carried if near < start < period.end]
        kept = (entry for start in starts for entry in self._carried_in(start))
        return [entry for entry in kept if period.start <= day_begun(entry) < period.end]

    def _carried_in(self, start: date) -> list[Entry]:
        if start not in self._carried:
            self._carried[start] = []
            for call_id in self.calls.carried.get(start, ()):
                call = self.calls.call(call_id)
                if call and isinstance(rated := self.calls.rate(call), Rated):
                    self._carried[start].append((call_id, rated))
                else:
                    self._withdrawn.setdefault(start, []).append(call_id)
                    if call:
                        self._set_aside(call_id, call)
        return self._carried[start]

    def take(
        self, bill: BillIssued, before: date, months: Mapping[Period, Month]
    ) -> Iterator[CallsBilled]:
        """Takes the calls begun before a day off the queue, and those that no longer stand."""
        rows: dict[date, list[tuple[int, int, int, int]]] = {}
        for period, waiting in list(self._waiting.items()):
            if new := waiting[: bisect_left(waiting, before, key=day_begun)]:
                charges = _charges(months[period], self._kept(period), new)
                rows[period.start] = [
                    (position, index, rated.seconds, in_cents(charge))
                    for ((position, index), rated), charge in zip(new, charges, strict=True)
                ]
                self._carried_in(period.start).extend(new)
                if not (rest := waiting[len(new) :]):
                    del self._waiting[period]
                else:
                    self._waiting[period] = rest
        withdrawn, self._withdrawn = self._withdrawn, {}
        for start in sorted({*rows, *withdrawn}):
            added, gone = rows.get(start, []), withdrawn.get(start, [])
            for n in range(0, max(len(added), len(gone)), CALLS_PER_EVENT):
                billed = CallsBilled(
                    on=bill.on,
                    account=bill.account,
                    of=bill.ref,
                    period=start,
                    calls=tuple(added[n : n + CALLS_PER_EVENT]),
                    withdrawn=tuple(gone[n : n + CALLS_PER_EVENT]),
                )
                carry(self.calls.carried, billed)
                yield billed


def _charges(month: Month, kept: list[Entry], new: list[Entry]) -> Sequence[Decimal]:
    """A late call is shown as taking what is left of a bundle."""
    usage = month.price([rated for _, rated in (*kept, *new)]) if kept else month.usage
    return usage.charges[len(kept) : len(kept) + len(new)]
