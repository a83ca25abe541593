"""Makes an account's next bill: what the bills should have carried, less what they did."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import count

from attrs import evolve

from tollbook.domain.account.bills import (
    CREDITED,
    ONE_TIME,
    USF,
    Bill,
    BillIssued,
    BillLine,
    Correction,
    unworded,
)
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.event import Event
from tollbook.domain.core.money import ZERO, total
from tollbook.ledger.account.corrections import sum_of
from tollbook.ledger.billing.days import BillDays
from tollbook.ledger.billing.draft import as_adjustment, by_period, negated, netted
from tollbook.ledger.billing.e911 import unless_refused
from tollbook.ledger.billing.levying import Levying
from tollbook.ledger.billing.one_time import OneTime
from tollbook.ledger.billing.queue import CallQueue
from tollbook.ledger.billing.reckoning import WORKED_OUT_LAST, Reckoning
from tollbook.ledger.case import Case
from tollbook.ledger.checkpoint import Checkpoint, Rest

_ORDER = {ONE_TIME: 1, CREDITED: 2, USF: 3, "tax": 4}
"""Of a bill's lines, after those for service."""


class Biller:
    def __init__(self, case: Case, days: BillDays) -> None:
        self._case, self._days = case, days
        self.bills = list(days.history.of(BillIssued))
        self.one_time = OneTime(case, self.bills, days.settled)
        self._through = days.start
        self._owing: dict[date, list[BillLine]] = {}
        """By day: what its bill should have carried, and no bill has."""

    @cached_property
    def queue(self) -> CallQueue:
        return CallQueue(self._case, self._days.cycle, self._days.resumed)

    @cached_property
    def _recorded(self) -> dict[date, list[BillLine]]:
        """The lines of the bills in the log, under the days to which they belong."""
        lines: dict[date, list[BillLine]] = {}
        for bill in self._days.history.of(BillIssued):
            lines.setdefault(bill.on, []).extend(x for x in bill.lines if x.category != ONE_TIME)
            for each in bill.corrections or ():
                if each.line.category != ONE_TIME:
                    lines.setdefault(each.day, []).append(each.line)
                    lines[bill.on].append(negated(each.line))
        return {day: netted(each) for day, each in lines.items()}

    @cached_property
    def _reckoning(self) -> Reckoning:
        return Reckoning(self._case, self._days, self.queue, self._recorded)

    @cached_property
    def _levying(self) -> Levying:
        return Levying(self._case, self._days, self.queue)

    def _advance(self, last: date) -> None:
        reckoning, due = self._reckoning, set(self._days.between(self._through, last))
        reckoning.advance(last)
        for day in sorted(
            {*due, *(each for each in self._recorded if self._through < each <= last)}
        ):
            service, recorded = reckoning.lines.get(day, ()), self._recorded.get(day, ())
            if day <= self._days.settled:
                self._levying.recall(day, service)
                continue
            if day >= reckoning.since:
                self._owing[day] = [*service, *map(negated, recorded)]
            else:
                self._owing[day] = [negated(x) for x in recorded if x.category in WORKED_OUT_LAST]
            if day in due or service:
                in_service = day in due and not self._case.account.disconnection(day)
                one_time = self.one_time.belonging_to(day)
                for each in self._levying.of_day(day, service, one_time, in_service=in_service):
                    self._owing.setdefault(each.day, []).append(each.line)
        self._through = max(self._through, last)

    def unbilled(self, day: date) -> Decimal:
        """What the bills through a day should have come to, less what they did."""
        self._advance(day)
        later = (each for bill in self.bills if bill.on > day for each in bill.corrections or ())
        lines = [line for on, owing in self._owing.items() if on <= day for line in owing]
        return total(
            line.amount
            for line in (*lines, *(x.line for x in later if x.day <= day))
            if line.category != ONE_TIME
        )

    def bill(
        self,
        day: date,
        payable_from: Callable[[Sequence[Correction]], date],
        *,
        even_if_empty: bool,
    ) -> list[Event]:
        """The bill, and the record of the calls that it carries."""
        self._advance(day)
        own = netted(self._owing.get(day, ()))
        corrections = [
            Correction(on, x)
            for on in sorted(self._owing)
            if on < day
            for x in netted(self._owing[on])
        ]
        corrections = unless_refused(corrections, self._case.history, day)
        lines = self._as_shown(own, [each.line for each in corrections])
        is_empty = not netted(x if x.regulated else evolve(x, regulated=True) for x in lines)
        if is_empty and not (even_if_empty or any(x.amount > 0 for x in self.one_time.unshown())):
            return []
        lines = self._in_order(day, [*lines, *self.one_time.lines(day)])
        payable = payable_from(corrections)
        bill = self._issued(day, lines, [*corrections, *self._carried_too_soon()], payable)
        self.bills.append(bill)
        self._owing, self.one_time.keys = {}, {}
        return [bill, *self.queue.take(bill, self._days.calls_before(day), self._reckoning.months)]

    def checkpoint(self, rest: Rest, through: date) -> Checkpoint | None:
        """None unless the day began a period, and later bills need know only its own lines."""
        day, days, account = rest.day, self._days, self._case.account
        is_plain = days.after(day - ONE_DAY) == day == days.cycle.period(day).start
        if not is_plain or account.disconnection(day) or self._levying.reduces_from(day):
            return None
        since = day
        for bill in self.bills:
            own = (Correction(bill.on, line) for line in bill.lines)
            for each in (*own, *(bill.corrections or ())):
                if each.line.period is None and each.line.category not in WORKED_OUT_LAST:
                    return None
                if each.line.period and each.line.period >= day:
                    since = min(since, bill.on, each.day)
        calls = self.queue.passed(day)
        return Checkpoint(
            rest=rest, since=since, taken_over=days.taken_over, calls=calls, through=through
        )

    def _in_order(self, day: date, lines: list[BillLine]) -> list[BillLine]:
        return sorted(lines, key=lambda x: (_ORDER.get(x.category, 0), self._levying.place(day, x)))

    def _carried_too_soon(self) -> Iterator[Correction]:
        """A one-time charge on a bill that the facts no longer call for waits for the next."""
        since = self._reckoning.since
        for bill in (each for each in self.bills if each.carried and each.on >= since):
            once = [line for line in bill.lines if line.category == ONE_TIME and line.amount > 0]
            if once and self._days.after(bill.on - ONE_DAY) != bill.on:
                earlier = (each for other in self.bills for each in other.corrections or ())
                told = {(each.day, unworded(each.line)) for each in earlier}
                for line in map(negated, once):
                    if (bill.on, unworded(line)) not in told:
                        yield Correction(bill.on, line)

    def _as_shown(self, own: list[BillLine], corrections: list[BillLine]) -> list[BillLine]:
        """One line for each charge, which says how it changes what the customer was billed."""
        if not corrections:
            return own
        billed = by_period({}, (line for bill in self.bills for line in bill.lines))
        return [
            line
            if line.category in WORKED_OUT_LAST
            else as_adjustment(
                line, billed.get(line.period, {}).get((line.category, line.code, line.regulated))
            )
            for line in sorted(netted([*own, *corrections]), key=lambda x: x.period or date.max)
        ]

    def _due(self, day: date, payable_from: date) -> date:
        rules = self._case.under(self._case.tariff.terms(day).due, day)
        return max(self._case.tariff.end(rule, payable_from) for rule in rules)

    def _issued(
        self, day: date, shown: list[BillLine], corrections: list[Correction], payable_from: date
    ) -> BillIssued:
        lines = [line for line in shown if line.category != ONE_TIME]
        amount = total(line.amount for line in lines)
        room = max(amount, ZERO)
        _, unregulated, e911 = sum_of([line.parts for line in lines])
        unregulated, e911 = max(unregulated, ZERO), min(max(e911, ZERO), room)
        return BillIssued(
            on=day,
            account=self._case.id,
            ref=self._ref(day),
            amount=amount,
            due=self._due(day, payable_from),
            unregulated=min(unregulated, room - e911),
            e911=e911,
            toll=min(max(total(line.amount for line in lines if line.toll), ZERO), room),
            carried=(*(x.code for x in shown if x.category == ONE_TIME), *self.one_time.keys),
            lines=tuple(shown),
            final=self._case.account.disconnection(day) is not None,
            corrections=tuple(corrections),
        )

    @cached_property
    def _used_refs(self) -> set[str]:
        """A voided bill's ref is not used again."""
        return {e.ref for e in self._days.history.log if isinstance(e, Bill)}

    def _ref(self, day: date) -> str:
        stem = f"B{day.isoformat().replace('-', '')}"
        refs = (stem if n == 1 else f"{stem}-{n}" for n in count(1))
        return next(ref for ref in refs if ref not in self._used_refs)
