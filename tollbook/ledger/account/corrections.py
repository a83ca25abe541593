"""What a later bill takes back counts as never billed. What it adds is owed only from that bill."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date

from attrs import evolve

from tollbook.domain.account.bills import LEVIES, ONE_TIME, BillIssued, BillLine, Correction
from tollbook.domain.account.standing import Disconnected
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History, day_of
from tollbook.domain.core.money import ZERO, rounded, total
from tollbook.domain.service_order.events import OrderCompleted
from tollbook.ledger.account.open_item import Parts

_NOTHING: Parts = ZERO, ZERO, ZERO
_IN_ARREARS = "usage", "minimum"


def corrections_of(bill: BillIssued, history: History) -> Sequence[Correction]:
    return _inferred(bill, history) if bill.corrections is None else bill.corrections


def restatements(
    bills: Sequence[tuple[date, Sequence[Correction]]], billed: Collection[date]
) -> dict[date, Parts]:
    """By day, what to add to the bills as issued, given the corrections that each bill made.

    Through any day the customer owes the lesser of what had been billed and what should have
    been. So the figures add up to nothing, and none is above zero except on a day with a bill.
    """
    gaps: dict[date, list[Parts]] = {}
    for issued, corrections in bills:
        for each in (each for each in corrections if each.line.category != ONE_TIME):
            gaps.setdefault(each.day, []).append(each.line.parts)
            gaps.setdefault(issued, []).append(_less(_NOTHING, each.line.parts))
    found, gap, level = {}, _NOTHING, _NOTHING
    for day in sorted({*gaps, *billed}):
        gap, before = sum_of([gap, *gaps.get(day, ())]), level
        most = _NOTHING if day in billed else level
        level = min(gap[0], most[0]), min(gap[1], most[1]), min(gap[2], most[2])
        if level != before:
            found[day] = _less(level, before)
    return found


def sum_of(parts: Sequence[Parts]) -> Parts:
    regulated, unregulated, e911 = map(total, zip(_NOTHING, *parts, strict=True))
    return regulated, unregulated, e911


def _less(parts: Parts, other: Parts) -> Parts:
    return parts[0] - other[0], parts[1] - other[1], parts[2] - other[2]


def _inferred(bill: BillIssued, history: History) -> list[Correction]:
    """For a bill of release 1.0.0: what it took off earlier bills because a fact came late."""
    lines = [line for line in bill.lines if line.period]
    if all(line.amount >= 0 for line in lines):
        return []
    bills = history.of(BillIssued)
    earlier = [each for each in bills if each.on < bill.on]
    if not earlier:
        return []
    last = earlier[-1]
    facts = (*history.of(Disconnected), *history.of(OrderCompleted))
    late = [e for e in facts if last.position < e.position < bill.position and e.on <= last.on]
    if not late:
        return []
    fact = min(late, key=day_of)
    told = {_charge(x.line) for b in bills for x in b.corrections or () if x.day < bill.on}
    found = [
        Correction(day, line)
        for line in lines
        if _charge(line) not in told and (day := _belonged_on(line, fact, earlier))
    ]
    returned = {line.code for line in bill.lines if line.category in LEVIES}
    return found + [
        Correction(each.day, levy)
        for each in found
        for levy in _levied_on(each.line, [*earlier, bill])
        if levy.code in returned
    ]


def _levied_on(line: BillLine, bills: Sequence[BillIssued]) -> Iterator[BillLine]:
    """Its share of the levies of the first bill that had its kind of charge for its period."""
    kind = line.period, line.category
    first = next(b for b in bills if any((x.period, x.category) == kind for x in b.lines))
    if line.jurisdiction and (taxed := total(x.amount for x in first.lines if x.jurisdiction)):
        for levy in (x for x in first.lines if x.category in LEVIES):
            yield evolve(levy, amount=rounded(levy.amount * line.amount / taxed))


def _charge(line: BillLine) -> tuple[date | None, str, str]:
    return line.period, line.category, line.code


def _belonged_on(line: BillLine, fact: Event, earlier: Sequence[BillIssued]) -> date | None:
    """The day of the first bill that would have had a line, had the fact been entered on time."""
    assert line.period is not None
    since = [bill for bill in earlier if bill.on >= fact.on]
    if line.category in _IN_ARREARS:
        days = [
            bill.on
            for bill in since
            if any(x.period == line.period and x.category in _IN_ARREARS for x in bill.lines)
        ]
    else:
        days = [fact.on] * isinstance(fact, Disconnected) + [bill.on for bill in since]
    return next((day for day in days if day >= line.period), None)
