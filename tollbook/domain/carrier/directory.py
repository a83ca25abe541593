"""The printed directory."""

from collections.abc import Iterator

from attrs import frozen

from tollbook.domain.core.dates import Day
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import TariffEvent
from tollbook.domain.core.history import History
from tollbook.domain.core.values import Keyword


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

    def check(self) -> None:
        """An issue closes, is delivered and is replaced, in that order."""
        if self.delivered < self.on:
            problem = f"an issue that closes on {self.on} cannot be delivered earlier"
            raise CannotHaveHappened(problem, column="delivered", value=self.delivered)
        if self.until <= self.delivered:
            problem = f"it must come after the delivery on {self.delivered}"
            raise CannotHaveHappened(problem, column="until", value=self.until)


def directories(facts: History, county: str) -> Iterator[DirectoryClosed]:
    """The issues that serve a county, latest first."""
    return (each for each in reversed(facts.of(DirectoryClosed)) if each.county in ("", county))
