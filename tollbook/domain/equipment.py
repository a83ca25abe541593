"""The carrier's equipment in a customer's hands."""

from attrs import frozen

from tollbook.domain.event import AccountEvent, Phase
from tollbook.domain.values import Name, PositiveMoney


@frozen(kw_only=True, slots=False)
class EquipmentDelivered(AccountEvent):
    """The carrier left equipment of its own with the customer."""

    topic = "account.equipment-delivered"
    row = "equipment"
    phase = Phase.ORDERS

    ref: Name
    name: str = ""


@frozen(kw_only=True, slots=False)
class EquipmentReturned(AccountEvent):
    """The customer gave back the equipment in `of`."""

    topic = "account.equipment-returned"
    row = "equipment-return"
    answers = EquipmentDelivered
    answers_once = True

    of: Name
    damaged: bool = False
    """Beyond normal wear."""


@frozen(kw_only=True, slots=False)
class EquipmentCostDemanded(AccountEvent):
    """The carrier demanded what it lost by equipment that came back late, damaged or never."""

    topic = "account.equipment-cost-demanded"
    row = "equipment-cost"
    phase = Phase.OUTCOMES
    answers = EquipmentDelivered
    answers_once = True

    of: Name
    amount: PositiveMoney
