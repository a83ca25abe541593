"""The conditions for changing a line's toll carrier, and for freezing it."""

from collections.abc import Iterator, Sequence
from datetime import date

from attrs import evolve

from tollbook.domain.carrier.toll_carriers import (
    CarrierIntentReceived,
)
from tollbook.domain.core.reasons import Reason, all_met
from tollbook.domain.presubscription.events import (
    Choice,
    PicChanged,
    PicFrozen,
    PicOrdered,
    PicUnfrozen,
    ScopedEvent,
    SwitchbackRequested,
    waiting_orders,
)
from tollbook.domain.presubscription.lines import Standing
from tollbook.ledger.case import Case
from tollbook.ledger.presubscription.carriers import last_word, rules_on, withdrawal_of
from tollbook.ledger.presubscription.lines import is_awaited, lines_concerned

METHODS = {
    "direct": "the customer's own request",
    "loa": "a letter of agency",
    "electronic": "an electronic authorization",
    "tpv": "a third party's verification",
    "none": "no verification",
}
_TELEMARKETING = ("electronic", "tpv")


def change_conditions(case: Case, act: Choice) -> Iterator[Reason]:
    for judge in (has_a_line, not_frozen, verified, carrier_takes_part, not_outranked):
        yield from judge(case, act)


def has_a_line(case: Case, act: Choice, day: date | None = None) -> Iterator[Reason]:
    """A choice may also be made with the order for its line."""
    day, rules = day or act.on, rules_on(case, day or act.on)
    if not (lines_concerned(case, act, day) or is_awaited(case, act.line, day)):
        line = f"line {act.line}" if act.line else "line"
        rule = rules.change_charge or rules.verification
        text = f"{case.id} has no {line} in service on {day}."
        yield Reason(text, rule.clause if rule else "", met=False)


def verified(case: Case, act: Choice) -> Iterator[Reason]:
    if act.method == "direct" or (rule := rules_on(case, act.on).verification) is None:
        return
    what, act = f"The order {act.ref} for carrier {act.carrier}", _as_ordered(case, act)
    if (order := _order_behind(case, act)) and not _is_for(order, act):
        line = f" of {order.line}" if order.line else ""
        text = f"{what} was authorized for carrier {order.carrier}, as {order.scope} carrier{line}."
        yield rule.reason(False, text, [order])
    if act.authorized and act.authorized > act.on:
        yield rule.reason(False, f"{what} was not authorized until {act.authorized}.")
    else:
        yield rule.reason(act.method != "none", f"{what} has {METHODS[act.method]}.")
    yield from letter_in_time(case, act)


def _order_behind(case: Case, act: Choice) -> PicOrdered | None:
    """The order on whose authorization a change rests. One with a later date has its own."""
    order = case.history.find(PicOrdered, act.ref)
    if order and act.method in (order.method, "none") and order.method != "none":
        return order if (act.authorized or order.authorized) <= order.authorized else None
    return None


def _as_ordered(case: Case, act: Choice) -> Choice:
    """A change need not repeat how and when its order was authorized."""
    if (order := _order_behind(case, act)) is None:
        return act
    return evolve(act, method=order.method, authorized=order.authorized)


def _is_for(order: PicOrdered, act: Choice) -> bool:
    is_its_line = not (order.line and act.line) or order.line == act.line
    return is_its_line and (order.carrier, order.scope) == (act.carrier, act.scope)


def letter_in_time(case: Case, act: Choice) -> Iterator[Reason]:
    rule, act = rules_on(case, act.on).letter_of_agency, _as_ordered(case, act)
    if rule is None or act.method != "loa" or act.authorized is None:
        return
    if may_be_excepted(case, act) and (several := _has_several(case, act.on)):
        text = f"A multi-{several} business under a term agreement has no time limit."
        yield rule.reason(True, text)
        return
    order = case.history.find(PicOrdered, act.ref)
    submitted = (order or act).on
    last_day = case.tariff.end(rule, act.authorized)
    text = f"The letter of {act.authorized} was good through {last_day}, and came on {submitted}."
    yield rule.reason(submitted <= last_day, text, [order] if order else [])


def _has_several(case: Case, day: date) -> str:
    """Another business account in service is another location."""
    if len(case.services.on(day).lines) > 1 or len(Standing.of(case.history).lines) > 1:
        return "line"
    others = (each for each in case.other_accounts(day) if each.class_on(day) == "business")
    return "location" if any(not each.account.disconnection(day) for each in others) else ""


def may_be_excepted(case: Case, act: Choice) -> bool:
    """Whether the letter has no time limit, given several lines or locations."""
    rule, service = rules_on(case, act.on).letter_of_agency, case.services.on(act.on)
    if not (rule and rule.excepts_multi_line_term and service.service_class == "business"):
        return False
    return any(part.term for part in service.of_number(act.line).parts)


def not_frozen(case: Case, act: Choice) -> Iterator[Reason]:
    return _freezes(case, act, act.on, by_customer=act.method == "direct")


def _freezes(case: Case, change: ScopedEvent, day: date, by_customer: bool) -> Iterator[Reason]:
    if (rule := rules_on(case, day).freeze) and (rule.binds_customer or not by_customer):
        state = Standing.of(case.history)
        if not (freezes := state.freezes(change.scope, state.line_of(change))):
            yield rule.reason(True, f"The {change.scope} carrier is not frozen.")
        for freeze in freezes:
            text = f"The {change.scope} carrier has been frozen since {freeze.on}."
            yield rule.reason(False, text, [freeze])


def carrier_takes_part(case: Case, act: Choice) -> Iterator[Reason]:
    yield from withdrawal_of(case, act.carrier, act.on)
    rule, last = rules_on(case, act.on).letter_of_intent, last_word(case, act.carrier, act.on)
    if rule and isinstance(last, CarrierIntentReceived):
        first_day = case.tariff.end(rule, last.on)
        text = f"By its letter of {last.on}, carrier {act.carrier} may take part from {first_day}."
        yield rule.reason(first_day <= act.on, text, [last])


def not_outranked(case: Case, act: Choice) -> Iterator[Reason]:
    if (rule := rules_on(case, act.on).precedence) is None:
        return
    state, act = Standing.of(case.history), _as_ordered(case, act)
    lines = set(state.covered(state.line_of(act)))
    waiting = [
        order
        for order in waiting_orders(case.history, _orders_on(case, state, state.line_of(act)))
        if order.ref != act.ref
        and order.scope == act.scope
        and lines.intersection(state.covered(state.line_of(order)))
        and all_met(verified(case, order))
        and not any(_outranks(done, order) for done in _overtaken_by(case, state, order))
    ]
    rivals = [
        rival
        for rival in (*_overtaken_by(case, state, act), *waiting)
        if rival.carrier != act.carrier and _outranks(rival, act)
    ]
    if not rivals:
        yield rule.reason(True, f"No other order takes precedence over {act.ref}.")
    for rival in rivals:
        dated = f" of {day}" if (day := _authorized(rival)) else ""
        text = (
            f"Order {rival.ref} for carrier {rival.carrier}, on {METHODS[rival.method]}{dated},"
            f" takes precedence over {act.ref}."
        )
        yield rule.reason(False, text, [rival])


def _orders_on(case: Case, state: Standing, line: str) -> Sequence[PicOrdered]:
    """Those that may be for a line: they name it or none, or it has been renumbered since."""
    if not line:
        return case.history.of(PicOrdered)
    named = (x for number in ("", line) for x in case.history.having(PicOrdered, "line", number))
    placed = (x.event for x in state.placed.having("line", line) if x.event.line != line)
    orders = [each for each in (*named, *placed) if isinstance(each, PicOrdered)]
    return sorted({id(each): each for each in orders}.values(), key=case.history.rank)


def _overtaken_by(case: Case, state: Standing, order: Choice) -> list[Choice]:
    """The standing changes that were carried out while this order was outstanding."""
    standing = (_as_ordered(case, e) for e in state.choices(order.scope, state.line_of(order)))
    return [
        done
        for done in standing
        if order.authorized and order.authorized < done.on and done.method != "none"
    ]


def _authorized(choice: Choice) -> date | None:
    return choice.authorized or (choice.on if choice.method == "direct" else None)


def _outranks(rival: Choice, order: Choice) -> bool:
    """A letter beats telemarketing. Otherwise the later word of the customer wins."""
    if rival.method in _TELEMARKETING and order.method == "loa":
        return False
    if rival.method == "loa" and order.method in _TELEMARKETING:
        return True
    theirs, ours = _authorized(rival), _authorized(order)
    return bool(theirs and ours and theirs > ours)


def switchback_conditions(case: Case, act: SwitchbackRequested) -> Iterator[Reason]:
    if rule := rules_on(case, act.on).requested_switchback:
        change, state = case.history.find(PicChanged, act.of), Standing.of(case.history)
        latest = bool(change and change in state.choices(change.scope, state.line_of(change)))
        text = f"Change {act.of} is {'' if latest else 'not '}the most recent that stands."
        yield rule.reason(latest, text)
    yield from switchback_not_frozen(case, act)
    yield from switchback_has_a_line(case, act)


def switchback_has_a_line(case: Case, act: SwitchbackRequested) -> Iterator[Reason]:
    if change := case.history.find(PicChanged, act.of):
        yield from has_a_line(case, change, act.on)


def switchback_not_frozen(case: Case, act: SwitchbackRequested) -> Iterator[Reason]:
    if change := case.history.find(PicChanged, act.of):
        yield from _freezes(case, change, act.on, by_customer=True)


def freeze_conditions(case: Case, act: PicFrozen) -> Iterator[Reason]:
    """A new form must not be a way round the PIN of the freeze that it would replace."""
    if (rule := rules_on(case, act.on).freeze) is None:
        return
    if rule.needs_pin:
        given = bool(act.pin or act.pin_hash)
        yield rule.reason(given, f"The form needs a PIN, and has {'one' if given else 'none'}.")
    for freeze in Standing.of(case.history).freezes(act.scope, act.line):
        if freeze.pin_hash:
            text = f"The freeze of {freeze.on} stands, and must be lifted before it is replaced."
            yield rule.reason(False, text, [freeze])


def right_pin(case: Case, act: PicUnfrozen) -> Iterator[Reason]:
    rule = rules_on(case, act.on).freeze
    freezes = Standing.of(case.history).freezes(act.scope, act.line)
    if rule and freezes and act.pin_matched is not None:
        text = f"The PIN given is {'' if act.pin_matched else 'not '}that of the freeze."
        yield rule.reason(act.pin_matched, text, freezes)


def lift_conditions(case: Case, act: PicUnfrozen) -> Iterator[Reason]:
    """A command must say how the customer was known. A row from another system need not."""
    if (rule := rules_on(case, act.on).freeze) is None:
        return
    if not Standing.of(case.history).freezes(act.scope, act.line):
        yield rule.reason(False, f"No {act.scope} freeze is in force.")
    elif act.pin_matched is None and act.method not in ("three-way", "written"):
        text = "A freeze is lifted by the PIN on its form, by a three-way call or in writing."
        yield rule.reason(False, text)
    yield from right_pin(case, act)
