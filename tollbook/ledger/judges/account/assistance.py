"""Who has the assisted service, and the tariff's conditions for what goes with it."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from tollbook.domain.account.assistance import (
    AssistanceCertified,
    AssistanceEnded,
    AssistanceNoticeMailed,
    TollRestricted,
    certification,
)
from tollbook.domain.account.bills import Bill
from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.account.standing import Restored
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.event import Event
from tollbook.domain.core.money import ZERO, dollars
from tollbook.domain.core.reasons import Reason, count
from tollbook.domain.service_order.events import LinkUpCertified, OrderPlaced
from tollbook.domain.service_order.service import Service
from tollbook.domain.service_order.steps import Step
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.case import Case
from tollbook.ledger.service.assistance import assisted, can_be_assisted
from tollbook.ledger.service.premises import is_known, same_premises
from tollbook.tariffs.prices import Prices
from tollbook.tariffs.schema.assistance import Assistance, SoleService


def certification_conditions(case: Case, act: AssistanceCertified) -> Iterator[Reason]:
    if (rule := _rules(case, act.on).service) is None:
        yield Reason("The tariff has no assisted service.", "", met=False)
        return
    service = case.services.on(act.on)
    text = f"{rule.text} is for a residence; this is {service.service_class} service."
    yield rule.reason(service.service_class == "residential", text, on=act.on)
    if service.service_class == "residential" and rule.plans:
        text = f"{rule.text} is for a line with the plan {' or '.join(rule.plans)}."
        yield rule.reason(can_be_assisted(case.tariff, service, act.on), text, on=act.on)
    if sole := _rules(case, act.on).sole_service:
        neighbors = [other.id for other in _at_same_address(case, service, act.on)]
        lines = _line_count(case, service, act.on) + len(neighbors)
        also = f", with account {', '.join(neighbors)}" if neighbors else ""
        text = f"The premises have {count(lines, 'line')}{also}; one is allowed."
        yield sole.reason(lines <= 1, text, on=act.on)
        yield from _barred(sole, set(service.quantities), act.on)


def _barred(rule: SoleService, items: set[str], day: date) -> Iterator[Reason]:
    for item in sorted(items.intersection(rule.barred_items)):
        yield rule.reason(False, f"An assisted service cannot have {item!r}.", on=day)


def ending_conditions(case: Case, act: AssistanceEnded) -> Iterator[Reason]:
    rule, since = _rules(case, act.on).ineligibility_notice, certification(case.history, act.on)
    if rule and since and act.reason.lower() == "ineligible":
        notices = [each for each in case.history.of(AssistanceNoticeMailed) if each.on >= since.on]
        text = f"The customer has {'had' if notices else 'not had'} notice of the lost eligibility."
        yield rule.reason(bool(notices), text, notices, act.on)


def _other_lines(case: Case, day: date) -> list[Case]:
    """The customer's other accounts that have service under this tariff."""
    return [
        other
        for other in case.others_under_its_tariff(day)
        if other.services.on(day).started and not other.account.disconnection(day)
    ]


def _at_same_address(case: Case, service: Service, day: date) -> list[Case]:
    return [
        other
        for other in (_other_lines(case, day) if service.address else ())
        if same_premises(case, service.address, other, other.services.on(day).address)
    ]


def premises_conditions(case: Case, service: Service, act: Event) -> Iterator[Reason]:
    """For an act that brings service to premises, where the customer may have another account."""
    if rule := _rules(case, act.on).sole_service:
        for other in _at_same_address(case, service, act.on):
            if certified := _certified_before(act, case, other):
                text = (
                    f"Account {certified.account} has the assisted service, so {case.id} and "
                    f"{other.id} cannot both have a line at {service.address}."
                )
                yield rule.reason(False, text, [certified], act.on)


def restoring_conditions(case: Case, act: Restored) -> Iterator[Reason]:
    if case.account.disconnection(act.on):
        yield from premises_conditions(case, case.services.on(act.on), act)


def may_share_premises(case: Case, act: AssistanceCertified | AccountOpened) -> Iterator[Reason]:
    """Unmet for each other account that may be beside the assisted one: an address is lacking."""
    if rule := _rules(case, act.on).sole_service:
        is_placed = is_known(case, case.services.on(act.on).address)
        for other in _other_lines(case, act.on):
            certified = isinstance(act, AssistanceCertified) or _certified_before(act, other)
            if certified and not (is_placed and is_known(other, other.services.on(act.on).address)):
                text = f"Of the customer's accounts {case.id} and {other.id}, one is assisted."
                yield rule.reason(False, text, on=act.on)


def _certified_before(act: Event, *cases: Case) -> AssistanceCertified | None:
    """Of recorded acts on one day, the certification counts as the later, and is judged itself."""
    for each in (certification(x.history, act.on) for x in cases if assisted(x, act.on)):
        if each and (each.on < act.on or not act.position):
            return each
    return None


def _line_count(case: Case, service: Service, day: date) -> int:
    """A plan that is ordered as an item is a line too."""
    plans = case.tariff.on(day).part(Prices).plans
    return len(service.lines) + sum(n for name, n in service.quantities.items() if name in plans)


def assisted_order_conditions(case: Case, steps: Sequence[Step]) -> Iterator[Reason]:
    order, day, service = steps[0].order, steps[0].done.on, steps[0].before
    rules = _rules(case, day)
    certifications = case.history.of(AssistanceCertified)
    stays = assisted(case, day) and can_be_assisted(case.tariff, steps[-1].after, day)
    if rules.sole_service and stays:
        lines = _line_count(case, steps[-1].after, day)
        if lines > max(_line_count(case, service, day), 1):
            text = "No other line may be provided beside an assisted service."
            yield rules.sole_service.reason(False, text, certifications[-1:], day)
        if added := {step.asked.item for step in steps if step.asked.kind == "add-item"}:
            yield from _barred(rules.sole_service, added, day)
    if order.reason == "assistance":
        fits = order.kind in ("change-plan", "change-class") and bool(rules.free_changes)
        text = "Only a change of plan or class, to or from an assisted service, has this reason."
        yield Reason(text, rules.free_changes.clause if rules.free_changes else "", fits)
    if order.reason == "change-back":
        yield _change_back(case, order)


def _change_back(case: Case, order: OrderPlaced) -> Reason:
    """It counts from the customer's request, whenever that is carried out."""
    rule, first = _rules(case, order.on).change_back, case.history.of(AssistanceCertified)[:1]
    if not (rule and first):
        return Reason("There is no assisted service to change back from.", "", met=False)
    last_day, was = case.tariff.end(rule, first[0].on), case.services.on(first[0].on - ONE_DAY).plan
    text = f"The customer may go back to the plan {was!r} until {last_day}."
    return rule.reason(order.on <= last_day and order.plan == was, text, first, order.on)


def link_up_conditions(case: Case, act: LinkUpCertified) -> Iterator[Reason]:
    rule, order = _rules(case, act.on).link_up, case.history.find(OrderPlaced, act.of)
    if rule is None or order is None:
        yield Reason("The tariff waives no charges for a low income.", "", met=False)
        return
    service = case.if_completed(order, act.on)[-1].after
    fits = order.kind in ("install", "move") and service.service_class == "residential"
    text = f"{rule.text} is for installing or moving a single residential line."
    yield rule.reason(fits and len(service.lines) == 1, text, [order], act.on)
    text = "A dependent qualifies only from the age that the tariff sets."
    yield rule.reason(act.senior or not act.dependent, text, on=act.on)


def restriction_conditions(case: Case, act: TollRestricted) -> Iterator[Reason]:
    rules = _rules(case, act.on)
    rule = rules.imposed_restriction if act.imposed else rules.deposit_waiver or rules.service
    if rule is None:
        yield Reason("The tariff provides for no such toll restriction.", "", met=False)
        return
    text = "Toll restriction is only for a customer with the assisted service."
    yield rule.reason(assisted(case, act.on), text, on=act.on)
    if act.imposed and (least := rules.imposed_restriction):
        toll, _ = delinquent_toll(case, act.on)
        text = (
            f"{dollars(toll)} of toll is shown to be delinquent; it takes {dollars(least.amount)}."
        )
        yield least.reason(toll >= least.amount, text, on=act.on)


def delinquent_toll(case: Case, day: date) -> tuple[Decimal, Decimal]:
    """What certainly is, and what may be because its bill does not give the toll.

    A part payment is taken to have paid toll first, which favours the customer.
    """
    ledger, known, unknown = Ledger.at(case, day), ZERO, ZERO
    for item in ledger.bills:
        if isinstance(bill := item.event, Bill) and (unpaid := ledger.exposed(item)):
            if bill.toll is None:
                unknown += unpaid
            else:
                known += min(
                    max(bill.toll - (bill.new_charges - item.unpaid), ZERO), bill.toll, unpaid
                )
    return known, unknown


def _rules(case: Case, day: date) -> Assistance:
    return case.tariff.on(day).part(Assistance)
