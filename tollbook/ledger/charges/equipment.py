"""The cost of equipment that was not given back in time and in good order."""

from collections.abc import Iterator

from tollbook.domain.account.entries import ChargeAssessed
from tollbook.domain.account.premises import EquipmentCostDemanded
from tollbook.domain.core.reasons import Reason
from tollbook.ledger.case import Case
from tollbook.ledger.charges.making import charge
from tollbook.tariffs.schema.service_order import Orders


def equipment_charges(case: Case, notes: list[Reason]) -> Iterator[ChargeAssessed]:
    for act in case.history.of(EquipmentCostDemanded):
        if rule := case.tariff.on(act.on).part(Orders).equipment:
            text = f"Cost of equipment {act.of}"
            yield charge(case, act.on, "equipment", act.of, act.amount, rule, text)
        else:
            notes.append(Reason(f"The tariff has no charge for equipment {act.of}.", "", False))
