"""Orders that were carried out against the tariff, or not carried out in time."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.opening import ApplicationTaken
from tollbook.domain.account.premises import EquipmentCostDemanded
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.event import positions
from tollbook.domain.service_order.events import (
    OPENING_ORDER,
    OrderCancelled,
    OrderClosed,
    OrderCompleted,
    OrderExtended,
    OrderPlaced,
)
from tollbook.ledger.case import Case
from tollbook.ledger.judges.account.equipment import demand_conditions
from tollbook.ledger.judges.service_order import (
    MISUSE,
    completion_conditions,
    disconnection_notice,
    opening_conditions,
)
from tollbook.projections.audit.doubt import unproven, unrecorded
from tollbook.projections.audit.finding import (
    Finding,
    Result,
    Tested,
    breach,
    unauthorized,
)

CODES = {
    "disconnect-order-late": "Service went on past the day that the customer's request set.",
    "equipment-cost-unlawful": "Equipment was charged for although it was not late or damaged.",
    "order-unlawful": "An opening or a completed order did not meet a condition.",
}


def check(case: Case, day: date) -> Iterator[Result]:
    if not isinstance(opened := case.opened, ApplicationTaken):
        yield from breach(opened, "order-unlawful", opening_conditions(case, opened))
    for act in case.history.of(EquipmentCostDemanded):
        conditions = demand_conditions(case.before(act), act)
        yield from unauthorized(act, "equipment-cost-unlawful", conditions, act.amount)
    for placed in case.history.of(OrderPlaced):
        if placed.ref != OPENING_ORDER:
            closed = case.history.answer_to(OrderClosed, placed.ref)
            if isinstance(closed, OrderCompleted):
                yield from _completion(case, placed, closed)
            if not isinstance(closed, OrderCancelled):
                yield from _ended_in_time(case, placed, closed, day)


def _completion(case: Case, order: OrderPlaced, done: OrderCompleted) -> Iterator[Result]:
    before, further = case.before(done), case.history.answers_to(OrderExtended, done.of)
    entered_later = further[len(before.history.answers_to(OrderExtended, done.of)) :]
    conditions = completion_conditions(before.plus(entered_later), done, case.services.on(done.on))
    doubt = unrecorded(case, date.min) if order.reason in (MISUSE, "change-back") else ""
    return unproven(breach(done, "order-unlawful", conditions), doubt)


def _ended_in_time(
    case: Case, placed: OrderPlaced, closed: OrderClosed | None, day: date
) -> Iterator[Result]:
    if not (rule := disconnection_notice(case, placed)):
        return
    last_day = case.tariff.end(rule, placed.on)
    if (closed and closed.on <= last_day) or case.account.disconnection(last_day):
        yield Tested("disconnect-order-late", placed.on)
    elif last_day < day:
        yield Tested("disconnect-order-late", last_day + ONE_DAY)
        yield Finding(
            account=case.id,
            date=last_day + ONE_DAY,
            code="disconnect-order-late",
            clause=rule.clause,
            text=f"The request of {placed.on} ended service on {last_day}, but it went on.",
            events=positions([placed]),
        )
