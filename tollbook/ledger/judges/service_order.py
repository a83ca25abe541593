"""The tariff's conditions for placing and completing an order."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import partial

from tollbook.domain.account.choices import PayPerCallUnblocked
from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.account.standing import NoticeMailed
from tollbook.domain.carrier.directory import DirectoryClosed, directories
from tollbook.domain.core.errors import InvalidValue, NotFound
from tollbook.domain.core.event import Event
from tollbook.domain.core.reasons import Reason
from tollbook.domain.service_order.events import (
    OrderClosed,
    OrderCompleted,
    OrderExtended,
    OrderItem,
    OrderPlaced,
)
from tollbook.domain.service_order.service import Item, Line, Service
from tollbook.domain.service_order.steps import Step
from tollbook.ledger.case import Case
from tollbook.ledger.judges.account.assistance import assisted_order_conditions, premises_conditions
from tollbook.ledger.judges.account.enrollment import plan_conditions
from tollbook.ledger.judges.needs import needs_conditions
from tollbook.ledger.service.term import term_on
from tollbook.tariffs.prices import Offer, Prices
from tollbook.tariffs.schema.period import TimeLimit
from tollbook.tariffs.schema.service_order import Orders


def removal_conditions(case: Case, step: Step) -> Iterator[Reason]:
    """A listing that is given up after an issue closed runs until that issue is replaced."""
    order, asked, day = step.order, step.asked, step.done.on
    rule = case.tariff.on(order.on).part(Orders).printed_listings
    if not (rule and asked.kind == "remove-item" and asked.item in rule.items) or order.reason:
        return
    issues = directories(case.tariff.facts, step.before.county)
    if (issue := next((each for each in issues if each.on < order.on), None)) is None:
        return
    left = step.after.quantities[asked.item]
    if left < _printed(case, asked.item, issue):
        text = f"The listing is in the issue that closed on {issue.on}, and runs to {issue.until}."
        yield rule.reason(issue.until <= day, text, [issue], order.on)


def _printed(case: Case, item: str, issue: DirectoryClosed) -> int:
    orders = (s.asked for s in case.services.steps_with("item", item) if s.asked.on <= issue.on)
    signs = {"add-item": 1, "remove-item": -1}
    return sum(signs.get(o.kind, 0) * o.quantity for o in orders)


MISUSE = "misuse"

_SETS_PLAN = ("install", "change-plan", "change-class")
_BRINGS_A_LINE = ("install", "add-line", "move")


def opening_conditions(case: Case, act: AccountOpened) -> Iterator[Reason]:
    """It reports service that may be far older, so a plan that is unknown or withdrawn passes."""
    service = Service(service_class=act.service_class, plan=act.plan, address=act.address)
    if act.plan and (plan := case.tariff.on(act.on).part(Prices).plans.get(act.plan)):
        classes = " and ".join(plan.classes)
        text = f"{plan.text} is for {classes} service, and the account is {act.service_class}."
        yield plan.reason(act.service_class in plan.classes, text, on=act.on)
    if act.customer:
        yield from premises_conditions(case, service, act)


def placing_conditions(case: Case, act: OrderPlaced) -> Iterator[Reason]:
    return _open_conditions(case, act, act)


def extending_conditions(case: Case, act: OrderExtended) -> Iterator[Reason]:
    order = case.history.answered(act, OrderPlaced, act.of)
    return _open_conditions(case.plus([act]), order, act)


def _open_conditions(case: Case, order: OrderPlaced, act: Event) -> Iterator[Reason]:
    """What it needs may be on another order that is still open."""
    others = [
        each
        for each in case.history.of(OrderPlaced)
        if each.ref != order.ref and not case.history.answer_to(OrderClosed, each.ref)
    ]
    settled = case.services.on(act.on)
    for each in sorted([*others, order], key=lambda each: each.kind != "install"):
        settled = case.if_completed(each, act.on, settled)[-1].after
    return _conditions(case, case.if_completed(order, act.on), act, settled)


def completion_conditions(
    case: Case, act: OrderCompleted, settled: Service | None = None
) -> Iterator[Reason]:
    """The service may have changed since the order was placed, so it is judged again.

    An audit gives the service at the day's end as `settled`: a day's orders have no sure sequence.
    """
    if (order := case.history.find(OrderPlaced, act.of)) is None:
        return
    steps = case.if_completed(order, act.on)
    yield from _conditions(case, steps, act, settled or steps[-1].after)
    for step in steps:
        yield from removal_conditions(case, step)
    if rule := disconnection_notice(case, order):
        day = case.tariff.end(rule, order.on)
        text = f"Service goes on until {day}, {rule} after the request."
        yield rule.reason(day <= act.on, text, [order], order.on)


def unblocking_conditions(case: Case, act: PayPerCallUnblocked) -> Iterator[Reason]:
    rule = case.tariff.on(act.on).part(Prices).blocked
    text = f"The tariff has {'a' if rule.unblocked_kind else 'no'} block that a customer may lift."
    yield rule.reason(bool(rule.unblocked_kind), text, on=act.on)


def disconnection_notice(case: Case, order: OrderPlaced) -> TimeLimit | None:
    return (
        case.tariff.on(order.on).part(Orders).disconnection if order.kind == "disconnect" else None
    )


def _conditions(case: Case, steps: list[Step], act: Event, settled: Service) -> Iterator[Reason]:
    day, order = act.on, steps[0].order
    for step in steps:
        asked, service = step.asked, step.concerned
        was = step.before.of_number(asked.line) if asked.kind == "change-plan" else step.before
        yield from _offered(case, step)
        if asked.kind in _SETS_PLAN or asked.term is not None:
            yield from _term(case, asked, was, service, day)
        if service.plan != was.plan or asked.kind == "install":
            yield from _open_to_orders(case, order, service.plan)
            yield from plan_conditions(case, service, act)
        if asked.kind in _BRINGS_A_LINE or (
            asked.kind == "restoral" and case.account.disconnection(day)
        ):
            yield from premises_conditions(case, service, act)
        if order.reason == MISUSE and asked is order:
            yield _forfeit(case, order, was, day)
    prices = case.tariff.on(day).part(Prices)
    yield from needs_conditions(prices, steps[0].before, steps[-1].after, settled, day)
    yield from assisted_order_conditions(case, steps)


def _offered(case: Case, step: Step) -> Iterator[Reason]:
    asked, service, day = step.asked, step.concerned, step.done.on
    prices, months = case.tariff.on(day).part(Prices), term_on(service, day, case.tariff).months
    has_own_plan = asked.kind == "add-line" and bool(asked.plan or asked.term is not None)
    if asked.kind in _SETS_PLAN or has_own_plan:
        yield from dict.fromkeys(_all_have_prices(case, step.after, day))
    offer: Offer | None = None
    if asked.kind == "add-item":
        yield _has_price(partial(prices.item, asked.item), service, months)
        offer = prices.items.get(asked.item) or prices.plans.get(asked.item)
    elif asked.kind in ("install", "change-plan") or asked.plan:
        offer = prices.plans.get(service.plan or prices.default_plan)
    if offer and offer.contract and not asked.kind.startswith("remove-"):
        price = asked.monthly if asked.kind == "add-item" else service.monthly
        text = f"{offer.text} is priced case by case, and needs its monthly price."
        yield offer.reason(price is not None, text, on=day)
    elif not asked.kind.startswith("remove-") and (asked.monthly, asked.installation) != (
        None,
        None,
    ):
        yield Reason("Only what is priced case by case can have a contract price.", "", met=False)


def _all_have_prices(case: Case, service: Service, day: date) -> Iterator[Reason]:
    prices = case.tariff.on(day).part(Prices)
    offers = (*prices.plans.items(), *prices.items.items())
    by_term = frozenset(name for name, offer in offers if offer.listed_terms_only)
    for part in service.sample(_priced_as, by_term, prices.default_plan).parts:
        months = term_on(part, day, case.tariff).months
        if part.lines and (part.plan or prices.default_plan):
            yield _has_price(partial(prices.plan, part.plan), part, months)
        for name in part.quantities:
            yield _has_price(partial(prices.item, name), part, months)


def _priced_as(unit: Line | Item, by_term: frozenset[str], default: str) -> tuple[object, ...]:
    """When a term began matters only if it may run out, and nothing is offered without it."""
    item, own = getattr(unit, "item", ""), unit.agreement
    may_lapse = own and own.term_notice and (item or own.plan or default) in by_term
    return item, own and (own if may_lapse else (own.plan, own.term))


def _has_price(find: Callable[[str], Offer], service: Service, months: int) -> Reason:
    try:
        offer = find(service.service_class)
        offer.filed_monthly(months)
    except (NotFound, InvalidValue) as error:
        problem = str(error)
        return Reason(f"{problem[0].upper()}{problem[1:]}.", "", met=False)
    return offer.reason(True, f"{offer.text} is offered for {service.service_class} service.")


def _term(
    case: Case, asked: OrderItem, before: Service, service: Service, day: date
) -> Iterator[Reason]:
    if asked.term is None and asked.kind != "install":
        return
    rules = case.tariff.on(day).part(Orders)
    if service.term and rules.terms:
        text = f"A term is for {' or '.join(map(str, rules.terms.months))} months."
        yield rules.terms.reason(service.term in rules.terms.months, text, on=day)
    bound, rule = term_on(before, day, case.tariff).last_day, rules.early_termination
    if bound and rule and rule.charge == "remaining-months" and asked.kind in _SETS_PLAN:
        lasts = term_on(service, day, case.tariff).last_day or day
        yield rule.reason(lasts >= bound, f"The present term binds until {bound}.", on=day)


def _open_to_orders(case: Case, order: OrderPlaced, plan: str) -> Iterator[Reason]:
    edition = case.tariff.on(order.on)
    plans = edition.part(Prices).plans
    by_forfeit = order.reason == MISUSE and any(x.forfeits_to == plan for x in plans.values())
    if (rule := edition.part(Orders).withdrawn.get(plan)) and not by_forfeit:
        yield rule.reason(False, f"The plan {plan!r} takes no new customers.", on=order.on)
    offer = plans.get(plan)
    for step in case.services.steps_with("reason", MISUSE):
        if offer and offer.forfeits_to and step.before.plan == plan:
            yield offer.reason(False, f"{offer.text} was forfeited on {step.done.on}.", [step.done])


def _forfeit(case: Case, order: OrderPlaced, before: Service, day: date) -> Reason:
    edition = case.tariff.on(day)
    plan, rule = edition.part(Prices).plans.get(before.plan), edition.part(Orders).misuse
    if plan and plan.forfeits_to:
        text = f"A customer who forfeits {plan.text} moves to the plan {plan.forfeits_to!r}."
        return plan.reason(order.plan == plan.forfeits_to, text, on=day)
    if rule and before.plan in rule.plans:
        notices = [each for each in case.history.of(NoticeMailed) if each.reason == MISUSE]
        text = f"The customer has {'had' if notices else 'not had'} notice of the misuse."
        return rule.reason(bool(notices), text, notices, day)
    return Reason(f"The tariff provides for no forfeit of the plan {before.plan!r}.", "", met=False)
