"""The printed directory, and mistakes in a customer's listing."""

from collections.abc import Iterator

from attrs import frozen

from tollbook.domain.dates import Day
from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import AccountEvent, TariffEvent
from tollbook.domain.history import History
from tollbook.domain.values import Keyword, Money, Name


@frozen(kw_only=True, slots=False)
class DirectoryClosed(TariffEvent):
    """An issue of the directory takes no more changes after this day."""

    topic = "tariff.directory-closed"
    row = "directory"
    may_be_future = True

    delivered: Day
    until: Day
    """The day on which the next issue takes its place."""
    county: Keyword = ""
    """Empty for an issue that serves every county."""

    def check(self, history: History) -> None:
        if self.delivered < self.on:
            problem = f"an issue that closes on {self.on} cannot be delivered earlier"
            raise CannotHaveHappened(problem, column="delivered", value=self.delivered)
        if self.until <= self.delivered:
            problem = f"it must come after the delivery on {self.delivered}"
            raise CannotHaveHappened(problem, column="until", value=self.until)


@frozen(kw_only=True, slots=False)
class ListingErrorFound(AccountEvent):
    """The directory has a listing wrong, omits it, or prints a number that it should not."""

    topic = "account.listing-error-found"
    row = "listing-error"

    ref: Name
    item: Keyword = ""
    """The listing service affected. Empty for the free listing."""
    amount: Money | None = None
    """The harm to the service. Without it, the most that the tariff allows."""


def directories(facts: History, county: str) -> Iterator[DirectoryClosed]:
    """The issues that serve a county, latest first."""
    return (each for each in reversed(facts.of(DirectoryClosed)) if each.county in ("", county))
