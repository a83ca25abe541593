"""Leaving a term that is for calls: one that pays back its discount, or another tariff's.

The customer leaves it by ending service, by ordering `term=0`, or by removing the last line that
has it. Each term pays back the discount on its own calls. The term of another tariff's plan is paid
for under that tariff's rule, when the plan or the service ends.
"""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from tollbook.domain.account.entries import ChargeAssessed
from tollbook.domain.account.tariff_plans import TariffPlanChanged, tariff_plans
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.reasons import Reason
from tollbook.domain.service_order.service import Line, Service, part_of
from tollbook.ledger.case import Case
from tollbook.ledger.charges.making import charge, unless_unpriced
from tollbook.ledger.charges.service_order.leaving import DISCOUNT, TERMINATION
from tollbook.ledger.charges.service_order.term_discount import discount_enjoyed
from tollbook.ledger.service.ending import by_customer, order_reason
from tollbook.ledger.service.monthly import monthly_total
from tollbook.ledger.service.periods import months_between
from tollbook.ledger.service.tariff_plans import service_under
from tollbook.ledger.service.term import term_on
from tollbook.tariffs.schema.service_order import Orders

_MAY_END_A_TERM = ("change-plan", "change-class", "remove-line")


class _Ending(NamedTuple):
    day: date
    start: date
    """Of the term. Lines whose terms began together have one."""
    part: Service
    reason: str | None = None
    restored: date | None = None


def call_term_charges(case: Case, notes: list[Reason]) -> Iterator[ChargeAssessed]:
    for name in ("", *case.other_tariffs):
        settled: dict[date, date] = {}
        for ending in sorted(_endings(case, name), key=lambda each: each.day):
            yield from _charges(case, name, ending, settled.get(ending.start), notes)
            if not ending.restored:
                settled[ending.start] = ending.day


def _charges(
    case: Case, name: str, ending: _Ending, settled: date | None, notes: list[Reason]
) -> Iterator[ChargeAssessed]:
    """A customer who comes back within the term has back what is not then owed."""
    tariff, day = case.other_tariffs[name] if name else case.tariff, ending.day
    rule, term = tariff.on(day).part(Orders).early_termination, term_on(ending.part, day, tariff)
    if not (rule and term.since and term.last_day and day < term.last_day):
        return
    if ending.reason in rule.excused or not (name or rule.charge == DISCOUNT):
        return
    under, restored = f" under {name}" if name else "", ending.restored
    with unless_unpriced(notes, rule, f"The early termination{under} of {day}"):
        if rule.charge == DISCOUNT:
            since = max(term.since, settled + ONE_DAY) if settled else term.since
            amount = back = discount_enjoyed(case, name, ending.start, since, day)
        else:
            monthly = monthly_total(tariff, ending.part, day)
            amount, back = (
                monthly * months_between(x or day, term.last_day) for x in (day, restored)
            )
        text = f"Early termination of the term{under} that runs to {term.last_day}"
        yield charge(case, day, TERMINATION, "", amount, rule, text)
        if restored and restored < term.last_day:
            yield charge(case, restored, "term-resumed", "", -back, rule, "Term agreement resumed")


def _endings(case: Case, name: str) -> Iterator[_Ending]:
    """A term ends when no line has it any more, unless a new term takes its place."""
    for day in _days_of_choice(case, name):
        if not case.account.disconnection(day - ONE_DAY):
            yield from _ended_on(case, name, day)
    for span in case.account.disconnections:
        if by_customer(case, ended := span.event) and ended.on != span.until:
            for start, part in _by_start(_bound(_service(case, name, ended.on).parts)).items():
                yield _Ending(ended.on, start, part, order_reason(case, ended), span.until)


def _days_of_choice(case: Case, name: str) -> set[date]:
    """An order with a reason is not the customer's choice."""
    if name:
        return {each.on for each in case.history.of(TariffPlanChanged) if each.tariff == name}
    steps = [each for each in case.services.steps if each.asked.kind in _MAY_END_A_TERM]
    return {x.done.on for x in steps} - {x.done.on for x in steps if x.order.reason}


def _ended_on(case: Case, name: str, day: date) -> Iterator[_Ending]:
    was, now = (_service(case, name, each) for each in (day - ONE_DAY, day))
    changed = {part_of(line, frozenset()) for line in was.lines.beyond(now.lines)}
    before = _bound(was.split(among=changed).values())
    starts = {x.term_start for x in before if any(_goes_on(line, now) for line in x.lines)}
    for start, part in _by_start(before).items():
        if start not in starts and not _has_term_of(now, start):
            yield _Ending(day, start, part)


def _has_term_of(service: Service, start: date) -> bool:
    starts = service.lines.by(_own_start)
    return start in starts or (date.min in starts and service.term_start == start)


def _own_start(line: Line) -> date | None:
    return line.agreement.term_start if line.agreement else date.min


def _goes_on(line: Line, now: Service) -> bool:
    return any((each.agreement or now).term for each in now.lines.having("key", line.key))


def _service(case: Case, name: str, day: date) -> Service:
    """As the tariff sees it at the end of a day."""
    service = case.services.on(day)
    if not name:
        return service
    taken = tariff_plans(case.history, day).get(name)
    return service_under(taken, service) if taken else service.only()


def _bound(parts: Iterable[Service]) -> list[Service]:
    """The lines that have a term, by agreement."""
    return [part for part in parts if part.lines and part.term]


def _by_start(parts: list[Service]) -> dict[date, Service]:
    return {part.term_start: part for part in parts if part.term_start}
