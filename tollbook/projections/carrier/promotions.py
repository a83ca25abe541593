"""Where a tariff's promotions stand on a day."""

from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import frozen

from tollbook.domain.carrier.promotions import PromotionAnnounced, last_day_of
from tollbook.tariffs.tariff import Tariff


@frozen(kw_only=True)
class PromotionStatus:
    """A promotion as it stood on a day. An early end shows in `last_day`."""

    tariff: str
    ref: str
    name: str
    kind: str
    state: Literal["announced", "running", "ended"]
    first_day: date
    last_day: date
    percent: Decimal | None
    amount: Decimal | None
    plan: str
    item: str


def promotion_statuses(tariff: Tariff, day: date) -> list[PromotionStatus]:
    announced = (each for each in tariff.facts.of(PromotionAnnounced) if each.on <= day)
    return [_status(each, last_day_of(each, tariff.facts, day), day) for each in announced]


def _status(promotion: PromotionAnnounced, last_day: date, day: date) -> PromotionStatus:
    begun = promotion.first_day <= day
    return PromotionStatus(
        tariff=promotion.tariff,
        ref=promotion.ref,
        name=promotion.title,
        kind=promotion.kind,
        state="ended" if last_day < day else "running" if begun else "announced",
        first_day=promotion.first_day,
        last_day=last_day,
        percent=promotion.percent,
        amount=promotion.amount,
        plan=promotion.plan,
        item=promotion.item,
    )
