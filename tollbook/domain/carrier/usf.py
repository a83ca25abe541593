"""What the carrier contributes to its state's universal service fund."""

from attrs import frozen

from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import TariffEvent
from tollbook.domain.core.values import Figure, Name, PositiveMoney


@frozen(kw_only=True, slots=False)
class UsfFactorSet(TariffEvent):
    """The commission's contribution factor for the state fund, from this day until the next."""

    topic = "tariff.usf-factor-set"
    row = "usf-factor"
    may_be_future = True

    percent: Figure

    def check(self) -> None:
        """The factor is at most 100 percent."""
        if self.percent > 100:
            raise CannotHaveHappened("it is at most 100", column="percent", value=self.percent)


@frozen(kw_only=True, slots=False)
class UsfContributionPaid(TariffEvent):
    """The carrier paid into the state universal service fund."""

    topic = "tariff.usf-contribution-paid"
    row = "usf-contribution"

    ref: Name
    amount: PositiveMoney
