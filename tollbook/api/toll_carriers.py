"""Commands on the toll carriers that take part in presubscription under a tariff."""

from typing import Unpack

from tollbook.api.part import BookPart, Moment
from tollbook.application.commands import Options
from tollbook.application.office import KnownAt
from tollbook.domain import values
from tollbook.domain.dates import DayLike, as_day
from tollbook.domain.pic_order import CarrierIntentReceived, CarrierWithdrew
from tollbook.projections.presubscription.costs import WithdrawalCharge, withdrawal_charges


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
        """What a carrier that withdrew owes for its customers' changes, in order of account."""
        day = as_day(on or self._office.clock.today())
        return _Charges(self._office, day, known_at).of(values.carrier_code(carrier))


class _Charges(Moment):
    def of(self, carrier: str) -> list[WithdrawalCharge]:
        with self._view() as view:
            cases = filter(None, map(view.find_case, view.subjects("toll-carrier", carrier)))
            return [c for case in cases for c in withdrawal_charges(case.through(self.on), carrier)]
