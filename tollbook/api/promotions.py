"""Commands for promotions."""

from typing import Unpack

from tollbook.api.part import BookPart, E
from tollbook.application.commands import Command, Judge, Options
from tollbook.domain.dates import DayLike
from tollbook.domain.money import AmountLike
from tollbook.domain.promotion import (
    Enrolled,
    PromotionAnnounced,
    PromotionEnded,
    PromotionKind,
)
from tollbook.domain.values import ServiceClass
from tollbook.projections.promotions import enrollment_conditions, promotion_conditions


class Promotions(BookPart):
    def announce(
        self,
        tariff: str,
        ref: str,
        kind: PromotionKind,
        first_day: DayLike,
        last_day: DayLike,
        *,
        name: str = "",
        percent: AmountLike | None = None,
        amount: AmountLike | None = None,
        plan: str = "",
        item: str = "",
        service_class: ServiceClass | None = None,
        competitive: bool = False,
        **options: Unpack[Options],
    ) -> PromotionAnnounced:
        """`on` is the day on which the commission was told."""
        return self._record(
            PromotionAnnounced,
            options,
            tariff=tariff,
            ref=ref,
            kind=kind,
            first_day=first_day,
            last_day=last_day,
            name=name,
            percent=percent,
            amount=amount,
            plan=plan,
            item=item,
            service_class=service_class,
            competitive=competitive,
        )

    def end(
        self, tariff: str, promotion: str, reason: str = "", **options: Unpack[Options]
    ) -> PromotionEnded:
        """`on` becomes its last day."""
        return self._record(PromotionEnded, options, tariff=tariff, of=promotion, reason=reason)

    def enroll(self, account: str, promotion: str, **options: Unpack[Options]) -> Enrolled:
        return self._record(
            Enrolled, options, enrollment_conditions, account=account, promotion=promotion
        )

    def _decide(self, command: Command, event: E, judge: Judge[E] | None) -> E:
        """A promotion belongs to no account, so its tariff alone judges it."""
        if isinstance(event, PromotionAnnounced):
            command.adopt_on_first_use(event.tariff)
            tariff = command.view.tariff(event.tariff)
            event.check(tariff.facts)
            return command.record(command.allow(event, promotion_conditions(tariff, event)))
        return command.record(event, judge)
