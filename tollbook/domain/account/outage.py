"""Faults of service that earn a credit: an interruption, or a mistake in the directory."""

from typing import Literal

from attrs import frozen

from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import AccountEvent
from tollbook.domain.core.values import Keyword, Money, Name

Cause = Literal[
    "company",
    "customer",
    "customer-equipment",
    "customer-order",
    "maintenance",
    "third-party",
    "no-access",
    "impaired",
]

LONGEST_OUTAGE = 366 * 24 * 60


@frozen(kw_only=True, slots=False)
class OutageEnded(AccountEvent):
    """Service came back after an interruption, timed from when the carrier knew of it."""

    topic = "account.outage-ended"
    row = "outage"

    minutes: int
    monthly: Money | None = None
    """The monthly charge affected, where the book does not know it."""
    lines: int | None = None
    """How many lines were out, if not the whole service."""
    cause: Cause = "company"

    def check(self) -> None:
        """It lasts a year at most, and takes out at least one line."""
        if self.minutes > LONGEST_OUTAGE:
            problem = "an outage is in minutes, and lasts a year at most"
            raise CannotHaveHappened(problem, column="minutes", value=self.minutes)
        if self.lines == 0:
            raise CannotHaveHappened("at least one line was out", column="lines", value=0)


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
