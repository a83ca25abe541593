"""Who may take a promotion."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.choices import Enrolled
from tollbook.domain.carrier.promotions import PromotionAnnounced, last_day_of
from tollbook.domain.core.event import Event
from tollbook.domain.core.reasons import Reason
from tollbook.domain.service_order.service import Service
from tollbook.ledger.case import Case
from tollbook.ledger.service.plans import part_for, plan_of
from tollbook.ledger.service.promotions import Benefit, benefits, covers
from tollbook.tariffs.prices import Prices
from tollbook.tariffs.schema.promotions import Promotions


def enrollment_conditions(case: Case, act: Enrolled) -> Iterator[Reason]:
    facts = case.tariff.facts
    if (promotion := facts.find(PromotionAnnounced, act.promotion)) is None:
        yield Reason(f"{case.tariff.id} has no promotion {act.promotion}.", "", met=False)
        return
    last, service = last_day_of(promotion, facts, act.on), case.services.on(act.on)
    text = f"{promotion.title} is offered from {promotion.first_day} to {last}."
    yield Reason(text, "", promotion.first_day <= act.on <= last)
    if offered := promotion.service_class:
        yield Reason(f"It is for {offered} service.", "", offered == service.service_class)
    if promotion.kind != "gift":
        for part in part_for(case.tariff, service, [act.line], act.on).parts:
            yield from _beside_plan(case, part, promotion, act)
    if rule := case.tariff.on(act.on).part(Promotions).once_per_customer:
        taken = [
            each
            for other in (case, *case.others_under_its_tariff(act.on))
            for each in other.history.of(Enrolled)
            if each.promotion == act.promotion and (other is case or _came_before(each, act))
            if _plans(other, each.line, act.on) & _plans(case, act.line, act.on)
        ]
        where = f"already, on account {taken[0].account}" if taken else "for the first time"
        yield rule.reason(not taken, f"The customer takes it {where}.", taken, act.on)


def plan_conditions(case: Case, service: Service, act: Event) -> Iterator[Reason]:
    """For a plan that is taken while a promotion still reduces what each month costs."""
    for each in benefits(case, act.on):
        reduces = each.promotion.reduces("monthly") or each.promotion.reduces("usage")
        if reduces and act.on < each.last and (not each.line or _has_its_plan(service, each)):
            yield from _beside_plan(case, service, each.promotion, act)


def _has_its_plan(service: Service, benefit: Benefit) -> bool:
    lines = (line for key in benefit.keys for line in service.lines.having("key", key))
    return any((line.agreement or service).plan == service.plan for line in lines)


def _plans(case: Case, number: str, day: date) -> set[str]:
    parts = part_for(case.tariff, case.services.on(day), [number], day).parts
    return {plan_of(case.tariff, part, day) for part in parts}


def _beside_plan(
    case: Case, service: Service, promotion: PromotionAnnounced, act: Event
) -> Iterator[Reason]:
    plan = case.tariff.on(act.on).part(Prices).plans.get(plan_of(case.tariff, service, act.on))
    if plan and plan.no_discounts and covers(promotion, case.tariff, service):
        text = f"{plan.text} cannot be had together with a discount, such as {promotion.title}."
        yield plan.no_discounts.reason(False, text, [promotion], act.on)


def _came_before(other: Enrolled, act: Enrolled) -> bool:
    return other.on < act.on or not act.position or other.position < act.position
