"""Rescheduling, expediting, redesigning and cancelling an order, where the tariff prices them."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.entries import ChargeAssessed
from tollbook.domain.core.dates import add_days
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.reasons import Reason
from tollbook.domain.service_order.events import (
    OrderCancelled,
    OrderChangeRequested,
    OrderPlaced,
    items_of,
)
from tollbook.domain.service_order.steps import Step
from tollbook.ledger.case import Case
from tollbook.ledger.charges.making import charge, unless_unpriced
from tollbook.ledger.service.monthly import monthly_total
from tollbook.ledger.service.periods import months_between
from tollbook.tariffs.prices import unsupplied
from tollbook.tariffs.schema.service_order import Changes, Orders


def change_charges(case: Case, notes: list[Reason]) -> Iterator[ChargeAssessed]:
    for order in case.history.of(OrderPlaced):
        if (rule := _rule(case, order)) is None:
            continue
        for act in case.history.answers_to(OrderChangeRequested, order.ref):
            yield from _priced(case, rule, act.kind, act.on, act.ref, order, notes)
        ended = case.history.answer_to(OrderCancelled, order.ref)
        if ended and not ended.by_company and ended.on > _last_free_day(case, order, rule):
            yield from _priced(case, rule, "cancellation", ended.on, order.ref, order, notes)
        if case.opened.bill_day:
            for step in case.services.steps_with("ref", order.ref):
                yield from _since_due_date(case, step, rule, notes)


def due_date(case: Case, order: OrderPlaced) -> tuple[date | None, bool]:
    """As it now stands, and whether it has refused a request that came too late to move it."""
    due, refused, rule = order.due, False, _rule(case, order)
    for act in case.history.answers_to(OrderChangeRequested, order.ref):
        if rule and due and act.kind == "due-date" and act.on >= add_days(due, -rule.notice_days):
            refused = True
        elif act.due:
            due, refused = act.due, False
    return due, refused


def _rule(case: Case, order: OrderPlaced) -> Changes | None:
    rule = case.tariff.on(order.on).part(Orders).changes
    plan = case.services.on(order.on).plan
    ordered = (each.item or each.plan or plan for each in items_of(order, case.history))
    return rule if rule and any(name in rule.offers for name in ordered) else None


def _priced(
    case: Case,
    rule: Changes,
    kind: str,
    day: date,
    ref: str,
    order: OrderPlaced,
    notes: list[Reason],
) -> Iterator[ChargeAssessed]:
    text = f"The {kind} request on order {order.ref}"
    with unless_unpriced(notes, rule, text):
        if (amount := rule.prices.get(kind)) is None:
            raise MissingFigure(unsupplied("it", f"orders.changes.prices.{kind}"))
        yield charge(case, day, f"order-change.{kind}", ref, amount, rule, text)


def _last_free_day(case: Case, order: OrderPlaced, rule: Changes) -> date:
    holidays = case.tariff.on(order.on).heading.holidays
    return holidays.add_working_days(order.on, rule.free_business_days)


def _since_due_date(
    case: Case, step: Step, rule: Changes, notes: list[Reason]
) -> Iterator[ChargeAssessed]:
    day, ref = step.done.on, step.order.ref
    due, refused = due_date(case, step.order)
    if not (refused and due and due < day):
        return
    with unless_unpriced(notes, rule, f"The time since the due date of order {ref}"):
        monthly = monthly_total(case.tariff, step.after, day)
        if step.before.started:
            monthly -= monthly_total(case.tariff, step.before, day)
        amount = max(monthly, ZERO) * months_between(due, day)
        text = f"Service from the due date of order {ref}, {due}"
        yield charge(case, day, "due-date", ref, amount, rule, text)
