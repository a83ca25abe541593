"""Calls that another system billed above their price, alone or over their billing period.

Calls under a bundle, an allowance, an exemption, a volume rate or accumulated time are priced
together, as the bill run would price them. They make one finding a period, dated on the first.
Promotions and an assisted customer's allowance are left out, since a bill may show them apart.

A period runs from bill to bill if that system's `bill` rows keep to one day of the month, and by
the account's `bill_day` if it has no such rows. Otherwise it runs by whichever of the 31 days gives
the smallest excess. If a period began before the account's `brought-forward` day, or has a call of
unknown distance, each call is held only to the most that it can cost alone, and any further excess
is unchecked.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property, partial
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple, TypeVar

from tollbook.domain.account.bills import Bill, BillIssued
from tollbook.domain.account.credit_words import CREDIT_WORDS
from tollbook.domain.account.opening import records_begin
from tollbook.domain.account.taxes import ExemptionGranted
from tollbook.domain.core.dates import ONE_DAY, add_months
from tollbook.domain.core.money import ZERO, from_cents, total
from tollbook.domain.core.reasons import count
from tollbook.ledger.billing.draft import Draft, Month
from tollbook.ledger.calls.account_calls import AccountCalls
from tollbook.ledger.case import Case
from tollbook.ledger.service.cycle import Cycle
from tollbook.ledger.service.periods import Period
from tollbook.projections.audit.checks.billing.excess import Billed
from tollbook.projections.audit.credits import Audited, Credits
from tollbook.projections.audit.doubt import unproven
from tollbook.projections.audit.finding import Result, Tested, Unchecked
from tollbook.tariffs.rating.quote import Held, Rated
from tollbook.tariffs.rating.usage import pooled_cents

CODE = "call-overbilled"
CODES = {CODE: "Another system charged more than the tariff's price for a call or a month's calls."}

_WORDS = CREDIT_WORDS["calls"]
_MAY_HAVE_USED_TIME = ("distance-unknown", "lata-unknown", "unknown-number", "unknown-kind")

T = TypeVar("T")
Periods = Callable[[date], Period]


class _Call(NamedTuple):
    day: date
    position: int
    rated: Rated


class _Verdict(NamedTuple):
    calls: Sequence[_Call]
    billed: Billed
    doubt: str = ""


def check(case: Audited, day: date) -> Iterator[Result]:
    if not case.records.has_any("billed-calls"):
        return
    calls, credits = _Calls(case, day), case.credits
    tested = Counter[date]()
    for judged, billed, doubt in calls.verdicts():
        finding = billed.finding(case.id, CODE, Credits(case) if doubt else credits, _WORDS)
        if finding:
            yield from unproven([finding], doubt)
        if not (finding and doubt):
            tested.update(each.day for each in judged)
    yield from (Tested(CODE, on, acts) for on, acts in tested.items())
    for (reason, clause), days in calls.held.items():
        text = f"{count(len(days), 'billed call')} cannot be rated: {reason}."
        yield Unchecked(account=case.id, date=min(days), code=CODE, clause=clause, text=text)


class _Calls:
    """An account's billed calls through a day."""

    def __init__(self, case: Case, day: date) -> None:
        self._case, self._day, self._calls = case, day, AccountCalls(case)
        self._alone: list[_Call] = []
        self._together: list[_Call] = []
        """Those whose price depends on the rest of their period."""
        self._rest: list[tuple[date, int, Rated | Held]] = []
        """All but those, which may count toward their volume."""
        self._gaps: set[date] = set()
        self.held: dict[tuple[str, str], list[date]] = {}
        for (position, _), call in self._calls.not_carried():
            if call.billed is not None and (on := self._calls.day_of(call)) <= day:
                self._sort(on, position, self._calls.rate(call))
        self._together.sort(key=lambda each: (each.rated.start, each.rated.call.ref))
        self._rest.sort()

    def _sort(self, day: date, position: int, rated: Rated | Held) -> None:
        if isinstance(rated, Rated) and self._depends_on_period(rated):
            self._together.append(_Call(day, position, rated))
            return
        self._rest.append((day, len(self._rest), rated))
        if isinstance(rated, Rated):
            self._alone.append(_Call(day, position, rated))
            return
        if rated.call.billed:
            self.held.setdefault((rated.reason, rated.clause), []).append(day)
        if rated.code in _MAY_HAVE_USED_TIME:
            self._gaps.add(day)

    def _depends_on_period(self, rated: Rated) -> bool:
        timing, kind = rated.quote.timing, rated.quote.kind
        by_time = timing and (timing.rate.pooled or timing.rate.volume)
        exempt = kind.exempt and self._case.history.of(ExemptionGranted)
        return bool(by_time or kind.allowance or exempt)

    def verdicts(self) -> Iterator[_Verdict]:
        """Of the bill days that the account may have had, the one that accuses least counts."""
        yield from map(_by_itself, self._alone)
        readings: list[list[_Verdict]] = []
        for periods in self._cycles() if self._together else ():
            grouped = groupby(self._together, lambda each: periods(each.day))  # noqa: B023
            readings.append([v for p, calls in grouped for v in self._of_period(p, list(calls))])
            if not any(verdict.billed.excess for verdict in readings[-1]):
                break
        yield from min(readings, key=_severity, default=())

    def _cycles(self) -> list[Periods]:
        """Another system's bills show its day, if they keep to one. A final bill shows nothing."""
        case = self._case
        bills = (bill for bill in case.history.of(Bill) if not isinstance(bill, BillIssued))
        days = [bill.on for bill in bills if not case.account.disconnection(bill.on)]
        if case.opened.bill_day and not days:
            return [Cycle(case).period]
        every = range(1, 32)
        fitting = [n for n in every if all(add_months(day, 0, n) == day for day in days)]
        return [partial(Period.around, bill_day=n) for n in fitting or every]

    def _of_period(self, period: Period, calls: list[_Call]) -> Iterator[_Verdict]:
        rest = _within(period, self._rest)
        month = Month(Draft(self._case, min(period.end, self._day)), period, unpriced=rest)
        rated = [each.rated for each in calls]
        price = month.price(rated).total
        if others := _within(period, self._not_billed):
            price = max(price, total(month.price([*others, *rated]).charges[len(others) :]))
        last = period.end - ONE_DAY
        billed = Billed(
            on=calls[0].day,
            what=f"For {period.start} to {last}, {count(len(calls), 'call')} came to",
            amount=total(each.call.billed or ZERO for each in rated),
            price=price,
            clauses=[clause for each in rated for clause in _clauses(each)],
            events=tuple(sorted({each.position for each in calls})),
        )
        if not (billed.excess and (doubt := self._doubt(period))):
            yield _Verdict(calls, billed)
        elif any(each.billed.excess for each in map(_by_itself, calls)):
            yield from map(_by_itself, calls)
        else:
            yield _Verdict(calls, billed, doubt)

    def _doubt(self, period: Period) -> str:
        """Why the period may have had calls that the price leaves out."""
        if max(period.start, self._case.opened.on) < (begin := records_begin(self._case.history)):
            return f"But the calls before {begin} are not known."
        if any(period.start <= day < period.end for day in self._gaps):
            return "But some of the period's calls cannot be rated."
        return ""

    @cached_property
    def _not_billed(self) -> list[tuple[date, int, Rated]]:
        """The account's other calls, which may have used up a bundle first."""
        batches = self._calls.batches.items()
        ids = ((position, n) for position, batch in batches for n in range(len(batch.calls)))
        calls = (call for call in map(self._calls.call, ids) if call and call.billed is None)
        rated = enumerate(map(self._calls.rate, calls))
        return sorted((x.start.date(), n, x) for n, x in rated if isinstance(x, Rated))


def _within(period: Period, calls: Sequence[tuple[date, int, T]]) -> list[T]:
    """They are sorted by day, and come back in the order of their numbers."""
    first, end = (bisect_left(calls, day, key=itemgetter(0)) for day in (period.start, period.end))
    return [call for _, _, call in sorted(calls[first:end], key=itemgetter(1))]


def _severity(verdicts: list[_Verdict]) -> tuple[Decimal, Decimal]:
    proven = total(each.billed.excess for each in verdicts if not each.doubt)
    return proven, total(each.billed.excess for each in verdicts)


def _clauses(rated: Rated) -> Iterator[str]:
    yield _cited(rated, rated.clause)
    if (timing := rated.quote.timing) and timing.rate.volume:
        yield _cited(rated, timing.rate.volume.clause)


def _cited(rated: Rated, clause: str) -> str:
    return f"{rated.tariff} {clause}" if rated.tariff else clause


def _by_itself(each: _Call) -> _Verdict:
    """Against the most that it can cost in any period."""
    rated, price = each.rated, each.rated.charge
    if (timing := rated.quote.timing) and timing.rate.accumulated:
        fees = sum(fee.cents for fee in rated.quote.fees(rated.call))
        price = from_cents(pooled_cents(rated, timing, 0) + fees)
    billed = Billed(
        on=each.day,
        what=f"Call {rated.call.ref} to {rated.call.to} was billed at",
        amount=rated.call.billed or ZERO,
        price=price,
        clauses=[_cited(rated, rated.clause)],
        events=(each.position,),
    )
    return _Verdict([each], billed)
