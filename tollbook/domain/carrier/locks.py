"""Accounting periods whose journal is final."""

from attrs import frozen

from tollbook.domain.core.event import Event

LOCKS = "periods", "journal"
"""The shelf and the subject of the book's one history of locks."""


@frozen(kw_only=True, slots=False)
class PeriodLocked(Event):
    """The journal through this day never changes again. It cannot be voided."""

    topic = "period.locked"

    @property
    def filed(self) -> tuple[str, str]:
        """On a shelf of its own, since it changes what is required of no account."""
        return LOCKS
