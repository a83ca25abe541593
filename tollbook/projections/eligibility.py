"""A yes or no, with its reasons."""

from datetime import date

from attrs import frozen

from tollbook.domain.core.reasons import Reason


@frozen(kw_only=True)
class Eligibility:
    """A yes or no with the tariff's conditions, met and unmet. It is true if `eligible`."""

    account: str
    on: date
    eligible: bool
    earliest: date | None
    """The day asked, if eligible. Otherwise the first day on which it would be if nothing more
    happened, or None. That supposes no further payment, so an unpaid bill can make it None."""
    reasons: tuple[Reason, ...]

    def __bool__(self) -> bool:
        return self.eligible
