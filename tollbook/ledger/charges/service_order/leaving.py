"""What a customer owes for giving up a term, a line or an item too soon."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import evolve

from tollbook.domain.account.entries import ChargeAssessed
from tollbook.domain.account.standing import AT_CUSTOMERS_REQUEST
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.core.reasons import Reason
from tollbook.domain.service_order.service import Item, Line, Service
from tollbook.ledger.case import Case
from tollbook.ledger.charges.making import charge, unless_unpriced
from tollbook.ledger.charges.service_order.term_discount import discount_enjoyed
from tollbook.ledger.service.monthly import monthly_total
from tollbook.ledger.service.periods import MONTH, months_between
from tollbook.ledger.service.term import term_on
from tollbook.tariffs.schema.billing import Billing
from tollbook.tariffs.schema.service_order import EarlyTermination, Orders

TERMINATION = "early-termination"


def leaving_charges(case: Case, notes: list[Reason]) -> Iterator[ChargeAssessed]:
    """A cut-off by the carrier is not the customer's choice, and costs nothing."""
    steps = case.services.steps
    for step in steps:
        day, order = step.done.on, step.order
        if order.kind in ("remove-line", "remove-item") and order.reason is None:
            yield from _minimum_period(case, day, order.ref, step.before, step.after, notes)
        elif step.before.term and not step.after.term and order.reason is None:
            rule = case.tariff.on(day).part(Orders).early_termination
            if rule and rule.charge == "usage-discount":
                yield from _termination(case, rule, step.before, day, None, notes)
    reasons = {step.order.label: step.order.reason for step in steps}
    for span in case.account.disconnections:
        day, why = span.event.on, reasons.get(span.event.ref)
        service = case.services.on(day)
        if span.event.reason != AT_CUSTOMERS_REQUEST or day == span.until or not service.started:
            continue
        rule = case.tariff.on(day).part(Orders).early_termination
        if rule and why in rule.excused:
            continue
        bound = term_on(service, day, case.tariff).last_day
        if rule and bound and day < bound:
            yield from _termination(case, rule, service, day, span.until, notes)
        elif _minimum_ends(case, service, day) <= day:
            nothing = evolve(service, lines=(), items=())
            yield from _minimum_period(case, day, "", service, nothing, notes)


def _termination(
    case: Case,
    rule: EarlyTermination,
    service: Service,
    day: date,
    restored: date | None,
    notes: list[Reason],
) -> Iterator[ChargeAssessed]:
    """A customer who comes back within the term is not made to pay for the same days twice."""
    term = term_on(service, day, case.tariff)
    if not (term.since and term.last_day) or day >= term.last_day:
        return
    with unless_unpriced(notes, rule, f"The early termination of {day}"):
        if rule.charge == "usage-discount":
            amount = back = discount_enjoyed(case, term.since, day)
        else:
            monthly, paid_to = (
                monthly_total(case.tariff, service, day),
                _minimum_ends(case, service, day),
            )
            amount = monthly * months_between(max(day, paid_to), term.last_day)
            back = monthly * months_between(max(restored or day, paid_to), term.last_day)
        text = f"Early termination of the term that runs to {term.last_day}"
        yield charge(case, day, TERMINATION, "", amount, rule, text)
        if restored and restored < term.last_day:
            yield charge(case, restored, "term-resumed", "", -back, rule, "Term agreement resumed")


def _minimum_ends(case: Case, service: Service, day: date) -> date:
    """Up to this day the final bill charges for the service as a whole."""
    rule = case.tariff.on(day).part(Billing).minimum_period
    return rule.last_day(service.started) if rule and service.started else day


def _minimum_period(
    case: Case, day: date, ref: str, before: Service, after: Service, notes: list[Reason]
) -> Iterator[ChargeAssessed]:
    if (rule := case.tariff.on(day).part(Orders).minimum_period) is None:
        return
    young = [(s, units) for s, units in _removed(before, after) if day < rule.last_day(s)]
    if not young:
        return
    with unless_unpriced(notes, rule, f"The minimum period of what ended on {day}"):
        bare = monthly_total(case.tariff, evolve(before, lines=(), items=()), day)
        amount = total(
            (monthly_total(case.tariff, units, day) - bare) * max(MONTH - (day - since).days, 0)
            for since, units in young
        )
        text = "Rest of the minimum period of a line or item"
        yield charge(case, day, "minimum-period", ref, max(amount / MONTH, ZERO), rule, text)


def _removed(before: Service, after: Service) -> Iterator[tuple[date, Service]]:
    """When each unit that is gone was added, and a service that has nothing else."""
    lines = Counter(x.since for x in before.lines) - Counter(x.since for x in after.lines)
    for since, quantity in lines.items():
        if since:
            yield since, evolve(before, lines=(Line(),) * quantity, items=())
    for (since, name, monthly), quantity in (_items(before) - _items(after)).items():
        if since:
            yield since, evolve(before, lines=(), items=(Item(name, quantity, monthly),))


def _items(service: Service) -> Counter[tuple[date | None, str, Decimal | None]]:
    held: Counter[tuple[date | None, str, Decimal | None]] = Counter()
    for each in service.items:
        held[each.since, each.item, each.monthly] += each.quantity
    return held
