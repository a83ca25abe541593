"""The calls that wait for a bill, and those that earlier bills carried."""

from collections.abc import Iterator
from datetime import date, datetime

from attrs import frozen

from tollbook.domain.calls.events import CallId, CallsBilled
from tollbook.domain.core.money import to_cents
from tollbook.ledger.billing.draft import Month
from tollbook.ledger.calls.account_calls import AccountCalls, carry
from tollbook.ledger.case import Case
from tollbook.ledger.service.periods import Period
from tollbook.tariffs.rating.quote import Rated

CALLS_PER_EVENT = 5000

Entry = tuple[CallId, Rated]


@frozen
class PeriodCalls:
    kept: list[Entry]
    """Billed before. They come first, so that a late call takes what is left of a bundle."""
    new: list[Entry]
    withdrawn: list[CallId]

    @property
    def rated(self) -> list[Rated]:
        return [rated for _, rated in (*self.kept, *self.new)]


class CallQueue:
    def __init__(self, case: Case, bill_day: int) -> None:
        self.calls = AccountCalls(case)
        self._waiting: dict[Period, list[Entry]] = {}
        entries = [(i, rated) for i, rated in self.calls.unbilled() if isinstance(rated, Rated)]
        period = None
        for entry in sorted(entries, key=lambda each: (each[1].start, each[1].call.ref, each[0])):
            if period is None or entry[1].start.date() >= period.end:
                period = Period.around(entry[1].start.date(), bill_day)
            self._waiting.setdefault(period, []).append(entry)

    def periods(self, before: date) -> list[Period]:
        """Those with a call begun before this day that waits."""
        return [p for p, calls in self._waiting.items() if calls[0][1].start.date() < before]

    def answered(self) -> Iterator[Entry]:
        """Those that wait, earliest first."""
        return (each for calls in self._waiting.values() for each in calls if each[1].call.seconds)

    def arrival(self) -> datetime | None:
        """When the book first had one of the calls that wait."""
        times = (self.calls.batches[position].recorded_at for (position, _), _ in self.answered())
        return min(filter(None, times), default=None)

    def of(self, period: Period, before: date) -> PeriodCalls:
        kept, withdrawn = [], []
        for call_id in self.calls.carried.get(period.start, ()):
            call = self.calls.call(call_id)
            if call and isinstance(rated := self.calls.rate(call), Rated):
                kept.append((call_id, rated))
            else:
                withdrawn.append(call_id)
        new = [each for each in self._waiting.get(period, ()) if each[1].start.date() < before]
        return PeriodCalls(kept, new, withdrawn)

    def bill(self, ref: str, month: Month, calls: PeriodCalls) -> Iterator[CallsBilled]:
        """Takes the new calls off the queue."""
        if not (calls.new or calls.withdrawn):
            return
        charges = month.usage.charges[len(calls.kept) :]
        rows = [
            (*call_id, rated.seconds, to_cents(charge))
            for (call_id, rated), charge in zip(calls.new, charges, strict=True)
        ]
        if rest := self._waiting.get(month.period, [])[len(rows) :]:
            self._waiting[month.period] = rest
        else:
            self._waiting.pop(month.period, None)
        for n in range(0, max(len(rows), len(calls.withdrawn)), CALLS_PER_EVENT):
            billed = CallsBilled(
                on=month.bill.day,
                account=month.bill.case.id,
                of=ref,
                period=month.period.start,
                calls=tuple(rows[n : n + CALLS_PER_EVENT]),
                withdrawn=tuple(calls.withdrawn[n : n + CALLS_PER_EVENT]),
            )
            carry(self.calls.carried, billed)
            yield billed
