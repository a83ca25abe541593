"""When the carrier's equipment is due back, and when its cost may be demanded."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.premises import (
    EquipmentCostDemanded,
    EquipmentDelivered,
    EquipmentReturned,
)
from tollbook.domain.core.reasons import Reason
from tollbook.ledger.case import Case
from tollbook.tariffs.schema.service_order import Orders


def return_by(case: Case, equipment: EquipmentDelivered, day: date) -> date | None:
    """None while the service that it is for goes on, and where the tariff sets no day."""
    ended, rule = case.account.disconnection(day), case.tariff.on(day).part(Orders).equipment
    end = _removed(case, equipment, day) or (ended.on if ended else None)
    return case.tariff.end(rule, end) if end and rule else None


def _removed(case: Case, equipment: EquipmentDelivered, day: date) -> date | None:
    """When its line went, under whatever number by then, or the last of its item."""
    number, gone = equipment.line, None
    for step in (each for each in case.services.steps if equipment.on <= each.done.on <= day):
        had, has = (
            bool(each.unit(number)) if number else equipment.item in each.quantities
            for each in (step.before, step.after)
        )
        if had and not has and step.asked.kind == "change-number":
            number = step.asked.new_line
        elif had != has:
            gone = None if has else step.done.on
    return gone


def demand_conditions(case: Case, act: EquipmentCostDemanded) -> Iterator[Reason]:
    if (rule := case.tariff.on(act.on).part(Orders).equipment) is None:
        yield Reason("The tariff has no charge for equipment.", "", met=False)
        return
    back = case.history.answer_to(EquipmentReturned, act.of)
    day = back.on if back else act.on
    if back and back.damaged:
        yield rule.reason(True, f"Equipment {act.of} came back damaged.", [back], act.on)
    elif last_day := return_by(case, case.history.answered(act, EquipmentDelivered, act.of), day):
        state = f"came back on {day}" if back else "has not come back"
        text = f"Equipment {act.of} was due back by {last_day}, and {state}."
        yield rule.reason(last_day < day, text, [back] if back else [], act.on)
    else:
        yield rule.reason(False, f"Service had not ended on {day}.", on=act.on)
