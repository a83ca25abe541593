"""The limits on a promotion, who may take it, and for which days it then counts."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.dates import ONE_DAY, add_days
from tollbook.domain.promotion import Enrolled, PromotionAnnounced, last_day_of
from tollbook.domain.reasons import Reason, count
from tollbook.domain.service import Service
from tollbook.projections.case import Case
from tollbook.tariffs.prices import Prices
from tollbook.tariffs.promotions import Promotions
from tollbook.tariffs.tariff import Tariff

Span = tuple[date, date]
"""A first and a last day."""


def promotion_conditions(tariff: Tariff, act: PromotionAnnounced) -> Iterator[Reason]:
    rules = tariff.on(act.on).part(Promotions)
    if rules.notice and not (act.kind == "demonstration" and rules.demonstration):
        days = rules.notice.days_for(act.competitive)
        earliest = add_days(act.on, days)
        text = f"With {count(days, 'day')} of notice, it may begin on {earliest} at the earliest."
        yield rules.notice.reason(earliest <= act.first_day, text, on=act.on)
    yield from _offers(tariff, act)
    limit = (rules.demonstration if act.kind == "demonstration" else None) or rules.length
    if limit is None:
        return
    runs = _runs(tariff, act)
    first, last = next(run for run in runs if run[0] <= act.first_day <= run[1])
    text = f"It runs from {first} to {last}, and may run to {limit.last_day(first)}."
    yield limit.reason(last <= limit.last_day(first), text, on=act.on)
    if rules.pause:
        for began, ended in runs:
            if limit.last_day(began) <= ended < first:
                again = add_days(ended, rules.pause.days + 1)
                text = f"It ran its full length to {ended}, and may be offered again from {again}."
                yield rules.pause.reason(again <= first, text, on=act.on)


def _offers(tariff: Tariff, act: PromotionAnnounced) -> Iterator[Reason]:
    prices = tariff.on(act.first_day).part(Prices)
    for name, known in ((act.plan, prices.plans), (act.item, prices.items | prices.plans)):
        if name and name not in known:
            yield Reason(f"The tariff does not offer {name!r}.", "", met=False)


def _runs(tariff: Tariff, act: PromotionAnnounced) -> list[Span]:
    """The unbroken spans of a promotion and of those with its name that were announced before."""
    spans = [(act.first_day, act.last_day)]
    for other in tariff.facts.of(PromotionAnnounced):
        if other.ref == act.ref or other.on > act.on:
            break
        if other.title.casefold() == act.title.casefold():
            spans.append((other.first_day, last_day_of(other, tariff.facts, act.on)))
    runs: list[Span] = []
    for first, last in sorted(span for span in spans if span[0] <= span[1]):
        if runs and first <= runs[-1][1] + ONE_DAY:
            runs[-1] = runs[-1][0], max(last, runs[-1][1])
        else:
            runs.append((first, last))
    return runs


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
    if rule := case.tariff.on(act.on).part(Promotions).once_per_customer:
        taken = [
            each
            for other in case.other_accounts(act.on)
            if other.tariff.id == case.tariff.id
            and plan_of(case.tariff, other.services.on(act.on), act.on)
            == plan_of(case.tariff, service, act.on)
            for each in other.history.of(Enrolled)
            if each.promotion == act.promotion and _came_before(each, act)
        ]
        where = f"already, on account {taken[0].account}" if taken else "for the first time"
        yield rule.reason(not taken, f"The customer takes it {where}.", taken, act.on)


def _came_before(other: Enrolled, act: Enrolled) -> bool:
    return other.on < act.on or not act.position or other.position < act.position


def plan_of(tariff: Tariff, service: Service, day: date) -> str:
    return service.plan or tariff.on(day).part(Prices).default_plan


def covers(promotion: PromotionAnnounced, tariff: Tariff, service: Service) -> bool:
    plan = plan_of(tariff, service, promotion.first_day)
    return promotion.plan in ("", plan) and promotion.service_class in (None, service.service_class)


def benefits(case: Case, today: date) -> Iterator[tuple[PromotionAnnounced, Span]]:
    """Each promotion that the account has taken, and its days as they stand on `today`."""
    facts = case.tariff.facts
    for enrolled in case.history.of(Enrolled):
        promotion = facts.find(PromotionAnnounced, enrolled.promotion)
        if promotion and max(enrolled.on, promotion.on) <= today:
            first = max(enrolled.on, promotion.first_day)
            yield promotion, (first, last_day_of(promotion, facts, today))
