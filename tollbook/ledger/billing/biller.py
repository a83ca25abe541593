"""Makes an account's next bill, given its day."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from itertools import count

from attrs import evolve

from tollbook.domain.account.assistance import AssistanceCertified
from tollbook.domain.account.bills import ONE_TIME, Bill, BillIssued
from tollbook.domain.account.taxes import ExemptionGranted
from tollbook.domain.calls.events import RATE_CENTERS
from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.event import Assessment, Event, Voided
from tollbook.domain.core.money import ZERO, rounded, total
from tollbook.ledger.billing.draft import Draft, Month, Sums, add_up, squared
from tollbook.ledger.billing.e911 import CATEGORY as E911
from tollbook.ledger.billing.one_time import OneTime
from tollbook.ledger.billing.queue import CallQueue, PeriodCalls
from tollbook.ledger.billing.steps import BILL_STEPS, LEVIES, month_lines
from tollbook.ledger.calls.account_calls import taken_over
from tollbook.ledger.case import Case
from tollbook.ledger.service.assistance import retroactive_days
from tollbook.ledger.service.periods import Period


class Biller:
    def __init__(self, case: Case, bill_day: int) -> None:
        self._case, self._bill_day = case, bill_day
        self.bills = list(case.history.of(BillIssued))
        self.taken_over = taken_over(case)
        self.one_time = OneTime(self.bills)

    @cached_property
    def queue(self) -> CallQueue:
        return CallQueue(self._case, self._bill_day)

    @cached_property
    def _billed(self) -> dict[date | None, Sums]:
        billed: dict[date | None, Sums] = {}
        for bill in self.bills:
            _note_lines(billed, bill)
        return billed

    @cached_property
    def _refs(self) -> set[str]:
        return {event.ref for event in self._case.history.log if isinstance(event, Bill)}

    def bill(self, day: date, even_if_empty: bool) -> list[Event]:
        """The bill, and the record of the calls that it carries."""
        draft = Draft(self._case, day, self.bills, self._billed)
        before = day + ONE_DAY if draft.final else day
        months = [self._square(draft, period, before) for period in self._open_periods(day, before)]
        for step in BILL_STEPS:
            draft.lines += list(step(draft))
        if not (even_if_empty or draft.lines or self.one_time.first_charge_day()):
            return []
        draft.lines += self.one_time.lines(draft)
        for levy in LEVIES:
            draft.lines += list(levy(draft))
        bill = self._issued(draft, self._payable_from(draft, [calls for _, calls in months]))
        self.bills.append(bill)
        _note_lines(self._billed, bill)
        self.one_time.clear()
        return [bill, *(each for month in months for each in self.queue.bill(bill.ref, *month))]

    def _square(self, draft: Draft, period: Period, before: date) -> tuple[Month, PeriodCalls]:
        calls = self.queue.of(period, before)
        month = Month(draft, period, calls.rated, len(calls.kept))
        billed = self._billed.get(period.start, {})
        if self.taken_over and period.start <= self.taken_over:
            elsewhere = month_lines(Month(Draft(self._case, self.taken_over, (), {}), period))
            billed = add_up(dict(billed), (evolve(x, amount=rounded(x.amount)) for x in elsewhere))
        draft.lines += squared(month_lines(month), billed)
        return month, calls

    def _open_periods(self, day: date, before: date) -> list[Period]:
        """Those whose cost may differ from what was billed. All others are left alone."""
        earliest = self.taken_over or self._case.opened.on
        period = Period.around(max(min(self._changed_days()), earliest), self._bill_day)
        periods = set(self.queue.periods(before))
        while period.start <= day:
            periods.add(period)
            period = Period.around(period.end, self._bill_day)
        return sorted(periods)

    def _changed_days(self) -> Iterator[date]:
        if not self.bills:
            yield date.min
            return
        case, last = self._case, self.bills[-1]
        yield last.on
        if case.history.of(ExemptionGranted):
            yield from (x.period for x in last.lines if x.period and x.category == "usage")
        for event in case.history.log:
            if _is_certification(event) and (
                event.on > last.on or 0 < last.position < event.position
            ):
                yield add_days(event.on, -retroactive_days(case, event.on))
        if last.position:
            calls = (e for s in self.queue.calls.shelves for e in s.log if isinstance(e, Voided))
            for event in (*case.history.log, *case.tariff.facts.log, *calls):
                if event.position > last.position and _may_change_a_bill(event):
                    yield event.on - ONE_DAY

    def _payable_from(self, draft: Draft, months: list[PeriodCalls]) -> date:
        """A further bill for late calls cannot be paid before the book was able to issue it.

        That is when it last learned a fact that may have brought or mended one of them.
        """
        case, late = self._case, {i[0] for calls in months for i, _ in calls.new}
        last = next((bill for bill in reversed(self.bills) if bill.position), None)
        ended = case.account.disconnection(draft.day)
        if not (late and ended and last and ended.on <= last.on):
            return draft.day
        centers = case.records.history("reference", RATE_CENTERS).log
        mends = filter(_may_change_a_bill, (*case.history.log, *case.tariff.facts.log, *centers))
        facts = (*mends, *(self.queue.calls.batches[position] for position in late))
        times = (e.recorded_at for e in facts if e.position > last.position and e.recorded_at)
        return max([draft.day, *(time.astimezone(case.tariff.zone).date() for time in times)])

    def _issued(self, draft: Draft, payable_from: date) -> BillIssued:
        lines = [line for line in draft.lines if line.category != ONE_TIME]
        amount = total(line.amount for line in lines)
        room = max(amount, ZERO)
        e911 = min(max(total(x.amount for x in lines if x.category == E911), ZERO), room)
        unregulated = max(total(line.amount for line in lines if not line.regulated), ZERO)
        shown = (line.code for line in draft.lines if line.category == ONE_TIME)
        return BillIssued(
            on=draft.day,
            account=self._case.id,
            ref=self._ref(draft.day),
            amount=amount,
            due=add_days(payable_from, self._case.tariff.terms(draft.day).due.days),
            unregulated=min(unregulated, room - e911),
            e911=e911,
            toll=min(max(total(line.amount for line in lines if line.toll), ZERO), room),
            carried=(*shown, *self.one_time.keys),
            lines=tuple(draft.lines),
            final=draft.final,
        )

    def _ref(self, day: date) -> str:
        """A voided bill's ref is not used again."""
        stem = f"B{day:%Y%m%d}"
        refs = (stem if n == 1 else f"{stem}-{n}" for n in count(1))
        return next(ref for ref in refs if ref not in self._refs)


def _note_lines(billed: dict[date | None, Sums], bill: BillIssued) -> None:
    for line in bill.lines:
        add_up(billed.setdefault(line.period, {}), [line])


def _is_certification(event: Event) -> bool:
    """Or its void. Either may reach back to the first day of service."""
    return (event.kind if isinstance(event, Voided) else event.topic) == AssistanceCertified.topic


def _may_change_a_bill(event: Event) -> bool:
    """Anything but money: a backdated order, disconnection, exemption, price or void."""
    return isinstance(event, Voided) or not (event.effect or isinstance(event, Assessment))
