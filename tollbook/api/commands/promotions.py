"""Commands for promotions."""

from typing import Unpack

from tollbook.api.commands.part import BookPart
from tollbook.application.options import Options
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.choices import Enrolled
from tollbook.domain.carrier.promotions import PromotionAnnounced, PromotionEnded, PromotionKind
from tollbook.domain.core.aggregate import Command
from tollbook.domain.core.dates import DayLike
from tollbook.domain.core.money import AmountLike
from tollbook.domain.core.values import ServiceClass


class Promotions(BookPart):
    """A promotion belongs to a tariff. An account has its benefit only once it is enrolled."""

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
        """Records a promotion. `on` is the day on which the commission was told.

        `kind` says what it reduces: `monthly` charges, prorated; the `usage` of its days; the
        `nonrecurring` charges of orders placed by its last day; all three, for a `demonstration`;
        or nothing on the bill, for a `gift`.

        A `percent` comes off the assisted rate, and an `amount` once for each enrollment. With
        neither, the charges are waived. With `plan` or `item`, it reduces only the lines or items
        that have it. It also lowers an outage credit, a minimum period and an early termination.

        It is Forbidden if it is too long or announced too late. Promotions with the same `name`
        whose days adjoin count as one.
        """
        return self._record(
            Command(PromotionAnnounced),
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
        """Ends a promotion early. `on` becomes its last day."""
        return self._record(
            Command(PromotionEnded), options, tariff=tariff, of=promotion, reason=reason
        )

    def enroll(
        self, account: str, promotion: str, *, line: str = "", **options: Unpack[Options]
    ) -> Enrolled:
        """Gives an account the benefit until the promotion's last day. A line takes each only once.

        With `line`, it is for that line and the items on it, and follows a change of number. It is
        Forbidden outside the promotion's days or class, and with a plan that takes no discounts.
        """
        fields = {"account": account, "promotion": promotion, "line": line}
        return self._record(Account.enroll, options, **fields)
