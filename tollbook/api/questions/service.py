"""Questions about service, promotions and changes of rates."""

from typing import TYPE_CHECKING

from tollbook.api.part import Moment
from tollbook.domain import values

if TYPE_CHECKING:
    from tollbook.projections.rate_changes import RatesMayRise
    from tollbook.projections.service_status import PromotionStatus, ServiceStatus


class ServiceQuestions(Moment):
    def service(self, account: str) -> "ServiceStatus":
        from tollbook.projections.service_status import service_status

        return self._ask(account, service_status)

    def promotions(self, tariff: str | None = None) -> list["PromotionStatus"]:
        """Those announced by the day, under one tariff or all."""
        from tollbook.projections.service_status import promotion_statuses

        with self._view() as view:
            names = view.values("tariff") if tariff is None else [values.name(tariff)]
            return [p for name in names for p in promotion_statuses(view.tariff(name), self.on)]

    def can_raise_rates(self, tariff: str) -> "RatesMayRise":
        """Whether an increase may take effect on the day."""
        from tollbook.projections.rate_changes import can_raise_rates

        with self._view() as view:
            return can_raise_rates(view.tariff(values.name(tariff)), self.on)
