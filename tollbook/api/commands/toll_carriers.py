"""Commands on the toll carriers that take part in presubscription under a tariff."""

from typing import Unpack

from tollbook.api.commands.part import BookPart
from tollbook.application.office import KnownAt
from tollbook.application.options import Options
from tollbook.domain.carrier.toll_carriers import CarrierIntentReceived, CarrierWithdrew
from tollbook.domain.core.aggregate import Command
from tollbook.domain.core.dates import DayLike
from tollbook.projections.presubscription.withdrawals import WithdrawalCharge


class TollCarriers(BookPart):
    """The toll carriers that take part. `carrier` is the code of one, of up to four digits."""

    def receive_intent(
        self, tariff: str, carrier: str, **options: Unpack[Options]
    ) -> CarrierIntentReceived:
        """Records a letter of intent, also from a carrier that returns.

        Changes to that carrier wait for as long as the tariff says.
        """
        return self._record(Command(CarrierIntentReceived), options, tariff=tariff, carrier=carrier)

    def withdraw(self, tariff: str, carrier: str, **options: Unpack[Options]) -> CarrierWithdrew:
        """Records a carrier's notice that it is leaving, and has told its customers.

        From then a change away from it is free to the customer, and the carrier owes the charge.
        """
        return self._record(Command(CarrierWithdrew), options, tariff=tariff, carrier=carrier)

    def charges(
        self, carrier: str, on: DayLike | None = None, known_at: KnownAt = None
    ) -> list[WithdrawalCharge]:
        """The same as `book.as_of(on, known_at).withdrawal_charges(carrier)`."""
        return self._as_of(on, known_at).withdrawal_charges(carrier)
