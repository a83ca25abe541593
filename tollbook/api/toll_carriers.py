"""Commands on the toll carriers that take part in presubscription under a tariff."""

from typing import Unpack

from tollbook.api.part import BookPart
from tollbook.application.commands import Options
from tollbook.application.office import KnownAt
from tollbook.domain.dates import DayLike
from tollbook.domain.pic_order import CarrierIntentReceived, CarrierWithdrew
from tollbook.projections.presubscription.costs import WithdrawalCharge


class TollCarriers(BookPart):
    def receive_intent(
        self, tariff: str, carrier: str, **options: Unpack[Options]
    ) -> CarrierIntentReceived:
        return self._record(CarrierIntentReceived, options, tariff=tariff, carrier=carrier)

    def withdraw(self, tariff: str, carrier: str, **options: Unpack[Options]) -> CarrierWithdrew:
        """Dated on the day on which the carrier gave notice that it had told its customers."""
        return self._record(CarrierWithdrew, options, tariff=tariff, carrier=carrier)

    def charges(
        self, carrier: str, on: DayLike | None = None, known_at: KnownAt = None
    ) -> list[WithdrawalCharge]:
        return self._as_of(on, known_at).withdrawal_charges(carrier)
