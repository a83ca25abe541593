"""The cost of equipment that was not given back in time and in good order."""

from collections.abc import Iterator

from tollbook.domain.entries import ChargeAssessed
from tollbook.domain.equipment import EquipmentCostDemanded
from tollbook.domain.reasons import Reason
from tollbook.projections.case import Case


def assess(case: Case, notes: list[Reason]) -> Iterator[ChargeAssessed]:
    for act in case.history.of(EquipmentCostDemanded):
        from tollbook.projections.order_charges import charge
        from tollbook.tariffs.orders import Orders

        if rule := case.tariff.on(act.on).part(Orders).equipment:
            text = f"Cost of equipment {act.of}"
            yield charge(case, act.on, "equipment", act.of, act.amount, rule, text)
        else:
            notes.append(Reason(f"The tariff has no charge for equipment {act.of}.", "", False))
