"""Questions about a whole tariff: promotions, changes of rates and the state fund."""

from tollbook import projections
from tollbook.api.questions.moment import Moment
from tollbook.domain.core import values
from tollbook.domain.core.dates import FIRST_DAY


class CarrierQuestions(Moment):
    """The questions of `AsOf` that concern a tariff, and no one account."""

    def promotions(self, tariff: str | None = None) -> list["projections.PromotionStatus"]:
        """The promotions announced by the day, under one tariff or all."""
        with self._view() as view:
            names = view.values("tariff") if tariff is None else [values.name(tariff)]
            return [
                p
                for name in names
                for p in projections.promotion_statuses(view.tariff(name), self.on)
            ]

    def can_raise_rates(self, tariff: str) -> "projections.RatesMayRise":
        """Whether enough notice has been given for a higher price to take effect on the day."""
        with self._view() as view:
            return projections.can_raise_rates(view.tariff(values.name(tariff)), self.on)

    def state_usf(self) -> "list[projections.UsfMonth]":
        """By tariff and month: what was paid into the state fund, and recovered on bills."""
        with self._view() as view:
            billed = projections.usf_billed(view.cases(), FIRST_DAY, self.on)
            tariffs = map(view.tariff, view.values("tariff"))
            return [
                month
                for tariff in tariffs
                for month in projections.usf_months(tariff, billed, self.on)
            ]
