"""When the carrier's equipment is due back, and when its cost may be demanded."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.premises import EquipmentCostDemanded, EquipmentReturned
from tollbook.domain.core.dates import add_days
from tollbook.domain.core.reasons import Reason
from tollbook.ledger.case import Case
from tollbook.tariffs.schema.service_order import Orders


def return_by(case: Case, day: date) -> date | None:
    """None while service goes on, and where the tariff sets no day."""
    ended, rule = case.account.disconnection(day), case.tariff.on(day).part(Orders).equipment
    return add_days(ended.on, rule.days) if ended and rule else None


def demand_conditions(case: Case, act: EquipmentCostDemanded) -> Iterator[Reason]:
    if (rule := case.tariff.on(act.on).part(Orders).equipment) is None:
        yield Reason("The tariff has no charge for equipment.", "", met=False)
        return
    back = case.history.answer_to(EquipmentReturned, act.of)
    day = back.on if back else act.on
    if back and back.damaged:
        yield rule.reason(True, f"Equipment {act.of} came back damaged.", [back], act.on)
    elif last_day := return_by(case, day):
        state = f"came back on {day}" if back else "has not come back"
        text = f"Equipment {act.of} was due back by {last_day}, and {state}."
        yield rule.reason(last_day < day, text, [back] if back else [], act.on)
    else:
        yield rule.reason(False, f"Service had not ended on {day}.", on=act.on)
