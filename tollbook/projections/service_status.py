"""An account's service on a day, and a tariff's promotions."""

from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import frozen

from tollbook.domain.assistance import certification, toll_restriction
from tollbook.domain.billing_address import billing_address
from tollbook.domain.equipment import EquipmentDelivered, EquipmentReturned
from tollbook.domain.pay_per_call import is_unblocked
from tollbook.domain.promotion import PromotionAnnounced, last_day_of
from tollbook.domain.service import Item, Line
from tollbook.domain.service_order import OPENING_ORDER, ServiceOrder
from tollbook.projections.billing.term import term_on
from tollbook.projections.case import Case
from tollbook.projections.equipment import return_by
from tollbook.projections.order_charges.changes import due_date
from tollbook.projections.promotions import benefits
from tollbook.tariffs.prices import Prices
from tollbook.tariffs.tariff import Tariff


@frozen
class OrderStatus:
    ref: str
    kind: str
    status: str
    placed: date
    closed: date | None
    due: date | None


@frozen
class EquipmentStatus:
    ref: str
    name: str
    return_by: date | None


@frozen(kw_only=True)
class ServiceStatus:
    account: str
    on: date
    status: Literal["applied", "active", "suspended", "disconnected"]
    service_class: str
    plan: str
    started: date | None
    address: str
    billing_address: str
    """Empty if bills go where notices do."""
    term: int
    """The months of the agreement that binds the customer, or 0."""
    term_ends: date | None
    term_notice: date | None
    lines: tuple[Line, ...]
    items: tuple[Item, ...]
    orders: tuple[OrderStatus, ...]
    equipment: tuple[EquipmentStatus, ...]
    """What the customer has not given back."""
    pay_per_call_unblocked: bool
    assisted_since: date | None
    toll_restriction: Literal["chosen", "imposed"] | None
    promotions: tuple[str, ...]


def service_status(case: Case, day: date) -> ServiceStatus:
    case = case.through(day)
    service, status = case.services.on(day), case.account.status(day)
    term = term_on(service, day, case.tariff)
    certified, blocked = certification(case.history, day), toll_restriction(case.history, day)
    return ServiceStatus(
        account=case.id,
        on=day,
        status="applied" if status == "active" and not service.started else status,
        service_class=service.service_class,
        plan=service.plan or case.tariff.on(day).part(Prices).default_plan,
        started=service.started,
        address=service.address,
        billing_address=billing_address(case.history, day),
        term=term.months if term.last_day else 0,
        term_ends=term.last_day,
        term_notice=service.term_notice,
        lines=service.lines,
        items=service.items,
        orders=tuple(
            OrderStatus(
                o.placed.ref,
                o.placed.kind,
                o.status,
                o.placed.on,
                o.closed.on if o.closed else None,
                due_date(case, o.placed)[0],
            )
            for o in ServiceOrder.all(case.history)
            if o.placed.ref != OPENING_ORDER
        ),
        equipment=tuple(
            EquipmentStatus(each.ref, each.name, return_by(case, day))
            for each in case.history.of(EquipmentDelivered)
            if not case.history.answer_to(EquipmentReturned, each.ref)
        ),
        pay_per_call_unblocked=is_unblocked(case.history, day),
        assisted_since=certified.on if certified else None,
        toll_restriction=("imposed" if blocked.imposed else "chosen") if blocked else None,
        promotions=tuple(p.ref for p, (first, last) in benefits(case, day) if first <= day <= last),
    )


@frozen(kw_only=True)
class PromotionStatus:
    tariff: str
    ref: str
    name: str
    kind: str
    state: Literal["announced", "running", "ended"]
    first_day: date
    last_day: date
    percent: Decimal | None
    amount: Decimal | None
    plan: str
    item: str


def promotion_statuses(tariff: Tariff, day: date) -> list[PromotionStatus]:
    announced = (each for each in tariff.facts.of(PromotionAnnounced) if each.on <= day)
    return [_status(each, last_day_of(each, tariff.facts, day), day) for each in announced]


def _status(promotion: PromotionAnnounced, last_day: date, day: date) -> PromotionStatus:
    begun = promotion.first_day <= day
    return PromotionStatus(
        tariff=promotion.tariff,
        ref=promotion.ref,
        name=promotion.title,
        kind=promotion.kind,
        state="ended" if last_day < day else "running" if begun else "announced",
        first_day=promotion.first_day,
        last_day=last_day,
        percent=promotion.percent,
        amount=promotion.amount,
        plan=promotion.plan,
        item=promotion.item,
    )
