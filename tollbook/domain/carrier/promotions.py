"""Promotions, and the notices that precede a change of rates or terms."""

from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import frozen

from tollbook.domain.core.dates import Day
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import TariffEvent
from tollbook.domain.core.history import History
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.values import Figure, Keyword, Name, PositiveMoney, ServiceClass

PromotionKind = Literal["monthly", "usage", "nonrecurring", "demonstration", "gift"]
NoticeKind = Literal["revision", "state-usf"]


@frozen(kw_only=True, slots=False)
class PromotionAnnounced(TariffEvent):
    """A promotion, dated on the day on which the commission was told of it."""

    topic = "tariff.promotion-announced"
    row = "promotion"

    ref: Name
    kind: PromotionKind
    """The charges that it reduces. A demonstration waives all three, and a gift none."""
    first_day: Day
    last_day: Day
    name: str = ""
    """Promotions with one name are repeats of each other."""
    percent: Figure | None = None
    amount: PositiveMoney | None = None
    """Off each month, or each order. With neither this nor `percent`, the charges are waived."""
    plan: Keyword = ""
    item: Keyword = ""
    service_class: ServiceClass | None = None
    competitive: bool = False
    """The commission has found the service to be competitive."""

    def check(self) -> None:
        """Its days must be in order, and it takes a percentage or an amount, not both."""
        if self.last_day < self.first_day:
            problem = f"it is before the first day, {self.first_day}"
            raise CannotHaveHappened(problem, column="last_day", value=self.last_day)
        if self.percent is not None and (self.amount or not 0 < self.percent <= 100):
            problem = "give either an amount, or a percentage above 0 and up to 100"
            raise CannotHaveHappened(problem, column="percent", value=self.percent)

    @property
    def title(self) -> str:
        """Its name or, if it has none, its ref."""
        return self.name or self.ref

    def reduces(self, charges: PromotionKind) -> bool:
        """Whether it applies to this kind of charges. A demonstration applies to all."""
        return self.kind in (charges, "demonstration")

    def discount(self, charges: Decimal) -> Decimal:
        """Unrounded, and never more than the charges."""
        charges = max(charges, ZERO)
        return min(self.amount, charges) if self.amount else charges * (self.percent or 100) / 100


@frozen(kw_only=True, slots=False)
class PromotionEnded(TariffEvent):
    """The promotion in `of` was withdrawn or rejected, and this is its last day."""

    topic = "tariff.promotion-ended"
    row = "promotion-end"
    rank = 1
    answers = PromotionAnnounced
    answers_once = True

    of: Name
    reason: str = ""


@frozen(kw_only=True, slots=False)
class RateNoticeGiven(TariffEvent):
    """Notice of a change that takes effect on `first_day`: a revision, or a state USF rate."""

    topic = "tariff.rate-notice-given"
    row = "rate-notice"

    first_day: Day
    kind: NoticeKind = "revision"
    competitive: bool = False


def last_day_of(promotion: PromotionAnnounced, facts: History, day: date) -> date:
    """As it stands on a day."""
    ended = facts.answer_to(PromotionEnded, promotion.ref)
    return min(promotion.last_day, ended.on) if ended and ended.on <= day else promotion.last_day
