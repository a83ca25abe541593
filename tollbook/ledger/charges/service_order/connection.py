"""Connection, installation and restoral charges, and what waives them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby, pairwise

from attrs import evolve

from tollbook.domain.account.entries import FOR_RESTORAL, ChargeAssessed
from tollbook.domain.account.standing import NONPAYMENT, CutOff, Restored
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.core.reasons import Reason
from tollbook.domain.service_order.events import LinkUpCertified
from tollbook.domain.service_order.service import Service
from tollbook.domain.service_order.steps import Step
from tollbook.ledger.case import Case
from tollbook.ledger.charges.making import charge
from tollbook.ledger.service.promotions import Benefit, benefits, covers
from tollbook.ledger.service.term import term_on
from tollbook.tariffs.edition import Edition
from tollbook.tariffs.prices import Offer, Prices
from tollbook.tariffs.schema.assistance import Assistance
from tollbook.tariffs.schema.promotions import Promotions
from tollbook.tariffs.schema.rule import Rule
from tollbook.tariffs.schema.service_order import ConnectionCharge, Orders


def connection_charges(
    case: Case, steps: Iterable[Step], notes: list[Reason]
) -> Iterator[ChargeAssessed]:
    spent: set[str] = set()
    for _, group in groupby(steps, lambda step: step.order.ref):
        of_the_order = list(group)
        if _is_free(case, last := of_the_order[-1]):
            continue
        charges = list(order_charges(case, of_the_order, notes))
        yield from charges
        if left := total(each.amount for each in charges):
            off = list(_promotions(case, of_the_order, left, spent))
            yield from off
            yield from _link_up(case, last, left + total(each.amount for each in off))


def _is_free(case: Case, step: Step) -> bool:
    edition, reason = case.tariff.on(step.done.on), step.order.reason
    if reason in ("assistance", "change-back"):
        return edition.part(Assistance).free_changes is not None
    excused = edition.part(Orders).excused
    return reason == "misuse" or (excused is not None and reason in excused.reasons)


def order_charges(
    case: Case, steps: Sequence[Step], notes: list[Reason]
) -> Iterator[ChargeAssessed]:
    """For the steps of one order. What goes by the order is charged once."""
    charged = {rule.instead_of for step in steps for rule in _drawn(case, step).values()}
    for step in steps:
        asked, day, ref, part = step.asked, step.done.on, step.order.ref, step.concerned
        offer, units = _installed(_priced_by(case, part, day).part(Prices), step)
        price = offer.installation if offer else ZERO
        if offer and offer.contract:
            price = asked.installation or ZERO
            if asked.installation is None:
                notes.append(offer.reason(False, f"Order {ref} gives no installation price."))
        elif offer and (asked.monthly, asked.installation) != (None, None):
            text = f"Order {ref} gives a price, but {offer.text} has the tariff's."
            notes.append(offer.reason(False, text))
        if offer and price:
            text = f"Installation of {offer.text}{_times(units)}, order {ref}"
            name = "" if asked is step.order else f".{asked.item or part.plan}"
            made = charge(case, day, f"installation{name}", ref, price * units, offer, text)
            yield made if offer.regulated else evolve(made, part="unregulated")
        lines = units if (offer is None or offer.per == "line") and not price else 0
        for name, rule in _drawn(case, step).items():
            times = lines if rule.per == "line" else int(name not in charged)
            charged.add(name)
            text = f"{rule.text}{_times(times)}, order {ref}"
            yield charge(case, day, f"connection.{name}", ref, rule.amount * times, rule, text)


def _drawn(case: Case, step: Step) -> dict[str, ConnectionCharge]:
    part = step.concerned
    return {
        name: rule
        for name, rule in _priced_by(case, part, step.done.on).part(Orders).charges.items()
        if step.asked.kind in rule.kinds and part.service_class in rule.classes
    }


def _priced_by(case: Case, service: Service, day: date) -> Edition:
    today, since = case.tariff.on(day), term_on(service, day, case.tariff).since
    if not (since and today.part(Prices).fixed_for_term):
        return today
    then = case.tariff.on(since).part(Prices)
    known = {"", *then.plans, *then.items}
    was_offered = known.issuperset([service.plan, *service.quantities])
    return case.tariff.on(since) if was_offered else today


def _installed(prices: Prices, step: Step) -> tuple[Offer | None, int]:
    """What a step puts in, and how many."""
    asked = step.asked
    if asked.kind == "add-item":
        return prices.items.get(asked.item) or prices.plans.get(asked.item), asked.quantity
    if asked.kind not in ("install", "add-line"):
        return None, 0
    name = step.concerned.plan or prices.default_plan
    if (plan := prices.plans.get(name)) and plan.per == "account":
        had = (each or prices.default_plan for each in step.before.plans)
        return plan, int(name not in had)
    return plan, len(step.after.lines) - len(step.before.lines)


def _times(units: int) -> str:
    return f" ({units})" if units > 1 else ""


def _promotions(
    case: Case, steps: Sequence[Step], left: Decimal, spent: set[str]
) -> Iterator[ChargeAssessed]:
    step = steps[-1]
    day, ref = step.done.on, step.order.ref
    once = case.tariff.on(day).part(Promotions).once_per_customer
    for benefit in benefits(case, day):
        promotion = benefit.promotion
        if (
            promotion.reduces("nonrecurring")
            and benefit.first <= day
            and step.order.on <= benefit.last
            and (covered := [each for each in steps if _is_for(case, benefit, each)])
            and not (once and promotion.ref in spent)
        ):
            base = min(total(each.amount for each in order_charges(case, covered, [])), left)
            spent.add(promotion.ref)
            kind, text = f"promotion.{promotion.ref}", f"Promotion: {promotion.title}, order {ref}"
            off = charge(case, day, kind, ref, -promotion.discount(base), Rule(clause=""), text)
            left += off.amount
            yield off


def _is_for(case: Case, benefit: Benefit, step: Step) -> bool:
    asked, part = step.asked, step.concerned
    if asked.kind == "add-item" and benefit.promotion.plan == asked.item:
        part = evolve(part, plan=asked.item)
    if benefit.line:
        first = (
            ""
            if asked.kind.startswith("add-")
            else next((x.number for x in part.lines if x.number), "")
        )
        unit = part.unit(asked.new_line or asked.line or first)
        if not (unit and benefit.reaches(unit)):
            return False
    is_its_item = benefit.promotion.item in ("", asked.item)
    return is_its_item and covers(benefit.promotion, case.tariff, part)


def _link_up(case: Case, step: Step, left: Decimal) -> Iterator[ChargeAssessed]:
    ref = step.order.ref
    if certified := case.history.answer_to(LinkUpCertified, ref):
        day = max(certified.on, step.done.on)
        if rule := case.tariff.on(day).part(Assistance).link_up:
            yield charge(case, day, "link-up", ref, -left, rule, f"{rule.text} waiver, order {ref}")


def restoral_charges(case: Case) -> Iterator[tuple[Step | None, ChargeAssessed]]:
    """Each with its order, if it had one. An order that is excused comes to nothing."""
    orders = {s.order.label: s for s in case.services.steps if s.order.kind == "restoral"}
    for cut, restored in pairwise(case.account.changes):
        if not (isinstance(restored, Restored) and isinstance(cut, CutOff)):
            continue
        day, step = restored.on, orders.get(restored.ref)
        rule = case.tariff.on(day).part(Orders).restoral
        if rule and cut.reason == NONPAYMENT:
            amount = rule.amount + (_reinstallation(case, day) if rule.installation else ZERO)
            amount = ZERO if step and _is_free(case, step) else amount
            yield step, charge(case, day, FOR_RESTORAL, "", amount, rule, "Restoral of service")


def _reinstallation(case: Case, day: date) -> Decimal:
    service, prices = case.services.on(day), case.tariff.on(day).part(Prices)
    offers = prices.plans | prices.items
    units = [(offers.get(name), quantity) for name, quantity in service.quantities.items()]
    lines = Counter[str]()
    for name, number in service.plans.items():
        lines[name or prices.default_plan] += number
    for name, number in lines.items():
        if plan := prices.plans.get(name):
            units.append((plan, number if plan.per == "line" else 1))
    return total(offer.installation * quantity for offer, quantity in units if offer)
