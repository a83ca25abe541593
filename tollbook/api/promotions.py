"""Commands for promotions and packages, notice of changes, and the state USF."""

from typing import Unpack

from tollbook.api.part import BookPart, E
from tollbook.application.commands import Command, Judge, Options
from tollbook.domain.dates import DayLike
from tollbook.domain.money import AmountLike
from tollbook.domain.package import PackageEnded, PackageTaken
from tollbook.domain.promotion import (
    Enrolled,
    NoticeKind,
    PromotionAnnounced,
    PromotionEnded,
    PromotionKind,
    RateNoticeGiven,
)
from tollbook.domain.usf import UsfContributionPaid, UsfFactorSet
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

    def take_package(self, account: str, **options: Unpack[Options]) -> PackageTaken:
        return self._record(PackageTaken, options, account=account)

    def end_package(self, account: str, **options: Unpack[Options]) -> PackageEnded:
        """The plan stays until an order changes it; see `orders.forfeit_plan`."""
        return self._record(PackageEnded, options, account=account)

    def give_rate_notice(
        self,
        tariff: str,
        first_day: DayLike,
        *,
        kind: NoticeKind = "revision",
        competitive: bool = False,
        **options: Unpack[Options],
    ) -> RateNoticeGiven:
        """`on` is the day of the notice, and `first_day` that of the change."""
        change = {"first_day": first_day, "kind": kind, "competitive": competitive}
        return self._record(RateNoticeGiven, options, tariff=tariff, **change)

    def set_usf_factor(
        self, tariff: str, percent: AmountLike, **options: Unpack[Options]
    ) -> UsfFactorSet:
        """The commission's contribution factor. What customers pay is the `state-usf` rate."""
        return self._record(UsfFactorSet, options, tariff=tariff, percent=percent)

    def pay_usf_contribution(
        self, tariff: str, ref: str, amount: AmountLike, **options: Unpack[Options]
    ) -> UsfContributionPaid:
        return self._record(UsfContributionPaid, options, tariff=tariff, ref=ref, amount=amount)

    def _decide(self, command: Command, event: E, judge: Judge[E] | None) -> E:
        """A promotion belongs to no account, so its tariff alone judges it."""
        if isinstance(event, PromotionAnnounced):
            command.adopt_on_first_use(event.tariff)
            tariff = command.view.tariff(event.tariff)
            event.check(tariff.facts)
            return command.record(command.allow(event, promotion_conditions(tariff, event)))
        return command.record(event, judge)
