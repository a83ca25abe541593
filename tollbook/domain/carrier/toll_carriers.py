"""Toll carriers that come and go."""

from attrs import frozen

from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import TariffEvent
from tollbook.domain.core.values import CarrierCode


@frozen(kw_only=True, slots=False)
class TollCarrierEvent(TariffEvent):
    """A toll carrier joins or leaves presubscription under a tariff."""

    carrier: CarrierCode

    def check(self) -> None:
        """The carrier cannot be 'none'."""
        if self.carrier == "none":
            raise CannotHaveHappened("it must name a carrier", column="carrier", value=self.carrier)


@frozen(kw_only=True, slots=False)
class CarrierIntentReceived(TollCarrierEvent):
    """A toll carrier's letter of intent to take part in presubscription."""

    topic = "tariff.carrier-intent-received"
    row = "carrier-intent"


@frozen(kw_only=True, slots=False)
class CarrierWithdrew(TollCarrierEvent):
    """A toll carrier told its customers that it is leaving, and that it pays for their changes."""

    topic = "tariff.carrier-withdrew"
    row = "carrier-withdrawal"
