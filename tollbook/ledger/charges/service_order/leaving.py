"""What a customer owes for giving up a term, a line or an item too soon.

For a term, it is the monthly charges of what is given up, for the rest of the term, less the
promotions that it would have had. A change of plan within a term is no termination, and a later one
is worked out from the new plan. For a minimum period, it is what the bills fell short of a month at
the last rate. Leaving during a demonstration costs no minimum period.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from tollbook.domain.account.entries import ChargeAssessed
from tollbook.domain.account.standing import Disconnected
from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.core.reasons import Reason
from tollbook.domain.service_order.service import Agreement, Item, Line, Service
from tollbook.domain.service_order.steps import Step
from tollbook.ledger.case import Case
from tollbook.ledger.charges.making import charge, unless_unpriced
from tollbook.ledger.service.cycle import Cycle
from tollbook.ledger.service.ending import by_customer, order_reason
from tollbook.ledger.service.monthly import cost_of, monthly_total
from tollbook.ledger.service.periods import MONTH, months_between
from tollbook.ledger.service.savings import Savings
from tollbook.ledger.service.term import term_on
from tollbook.tariffs.prices import Prices
from tollbook.tariffs.schema.billing import Billing
from tollbook.tariffs.schema.service_order import EarlyTermination, Orders

TERMINATION, DISCOUNT = "early-termination", "usage-discount"


Units = Sequence[Line | Item]


def leaving_charges(case: Case, notes: list[Reason]) -> Iterator[ChargeAssessed]:
    """What the carrier ends is not the customer's choice, and costs nothing."""
    for step in (each for each in case.services.steps if each.order.reason is None):
        if removed := step.removed:
            yield from _given_up(case, step, removed, notes)
    for span in case.account.disconnections:
        ended, service = span.event, case.services.on(span.event.on)
        if by_customer(case, ended) and ended.on != span.until and service.started:
            yield from _on_leaving(case, ended, span.until, notes)


def _given_up(
    case: Case, step: Step, removed: Units, notes: list[Reason]
) -> Iterator[ChargeAssessed]:
    """For lines and items that go while the rest stay."""
    day, ref, service = step.done.on, step.order.ref, step.before
    rule = case.tariff.on(day).part(Orders).early_termination
    bound: dict[Agreement | None, list[Line | Item]] = {}
    free: list[Line | Item] = []
    for unit in removed:
        is_bound = rule and rule.charge != DISCOUNT and _is_bound(case, service, unit, day)
        (bound.setdefault(unit.agreement, []) if is_bound else free).append(unit)
    for units in bound.values():
        assert rule is not None
        last_day = term_on(service.only(*units), day, case.tariff).last_day or day
        with unless_unpriced(notes, rule, f"The early termination of order {ref}"):
            monthly = Savings(case, day).cost(service, units, day + ONE_DAY, last_day)
            amount = monthly * months_between(day, last_day)
            text = f"Early termination of what order {ref} gave up, whose term runs to {last_day}"
            yield charge(case, day, TERMINATION, ref, amount, rule, text)
    yield from _minimum_period(case, day, ref, service, free, notes)


def _is_bound(case: Case, service: Service, unit: Line | Item, day: date) -> bool:
    """An item is under the account's term only if its price is by the term or by a contract."""
    if (term_on(unit.agreement or service, day, case.tariff).last_day or day) <= day:
        return False
    if isinstance(unit, Line) or (unit.agreement and not unit.line):
        return True
    prices = case.tariff.on(day).part(Prices)
    offer = prices.items.get(unit.item) or prices.plans.get(unit.item)
    return offer is not None and bool(offer.terms or offer.contract)


def _on_leaving(
    case: Case, ended: Disconnected, restored: date | None, notes: list[Reason]
) -> Iterator[ChargeAssessed]:
    day, service = ended.on, case.services.on(ended.on)
    rule = case.tariff.on(day).part(Orders).early_termination
    if rule and order_reason(case, ended) in rule.excused:
        return
    free: list[Line | Item] = []
    for part in service.parts:
        if rule and day < (term_on(part, day, case.tariff).last_day or day):
            if rule.charge != DISCOUNT and (part.lines or part.items):
                yield from _termination(case, rule, part, day, restored, notes)
        else:
            free += (*part.lines, *part.items)
    if _minimum_ends(case, service, day) <= day:
        later = [each for each in free if each.since != service.started]
        yield from _minimum_period(case, day, "", service, later, notes)


def _termination(
    case: Case,
    rule: EarlyTermination,
    part: Service,
    day: date,
    restored: date | None,
    notes: list[Reason],
) -> Iterator[ChargeAssessed]:
    """A customer who comes back within the term is not made to pay for the same days twice."""
    term = term_on(part, day, case.tariff)
    if not (term.since and term.last_day) or day >= term.last_day:
        return
    with unless_unpriced(notes, rule, f"The early termination of {day}"):
        monthly = monthly_total(case.tariff, part, day)
        monthly = monthly if part.lines else cost_of(case.tariff, part, part.items, day)
        paid_to = _minimum_ends(case, part, day)
        amount, back = (
            _rest_of_term(case, part, monthly, day, max(since, paid_to), term.last_day)
            for since in (day, restored or day)
        )
        text = f"Early termination of the term that runs to {term.last_day}"
        yield charge(case, day, TERMINATION, "", amount, rule, text)
        if restored and restored < term.last_day:
            yield charge(case, restored, "term-resumed", "", -back, rule, "Term agreement resumed")


def _rest_of_term(
    case: Case, part: Service, monthly: Decimal, day: date, since: date, last_day: date
) -> Decimal:
    """Less what assistance and promotions would have taken off those days."""
    off = Savings(case, day).off(case.services.on(day), part.units, since + ONE_DAY, last_day)
    return max(monthly - off, ZERO) * months_between(since, last_day)


def _minimum_ends(case: Case, service: Service, day: date) -> date:
    """Up to this day the final bill charges for the service as a whole."""
    rule = case.tariff.on(day).part(Billing).minimum_period
    return rule.last_day(service.started) if rule and service.started else day


def _minimum_period(
    case: Case, day: date, ref: str, service: Service, units: Units, notes: list[Reason]
) -> Iterator[ChargeAssessed]:
    """Each pays what its bills fell short of a month."""
    if (rule := case.tariff.on(day).part(Orders).minimum_period) is None:
        return
    young: dict[tuple[date, Agreement | None], list[Line | Item]] = {}
    for unit in units:
        if unit.since and day < max(rule.last_day(unit.since), add_days(unit.since, MONTH)):
            young.setdefault((unit.since, unit.agreement), []).append(unit)
    if not young:
        return
    with unless_unpriced(notes, rule, f"The minimum period of what ended on {day}"):
        cycle, savings = Cycle(case), Savings(case, day)
        amount = total(
            savings.cost(service, alike, max(day, since + ONE_DAY))
            * max(MONTH - cycle.days_charged(since, day), 0)
            for (since, _), alike in young.items()
        )
        text = "Rest of the minimum period of a line or item"
        yield charge(case, day, "minimum-period", ref, max(amount / MONTH, ZERO), rule, text)
