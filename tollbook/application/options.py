"""What every command takes beside its own arguments."""

from typing import TypedDict

from tollbook.domain.core.dates import DayLike


class Options(TypedDict, total=False):
    """What every command takes beside its own arguments."""

    on: DayLike | None
    """The business day. Today, if not given."""
    by: str | None
    """Who is recording. The default is the book's `by`, or else the login name."""
    key: str | None
    """An idempotency key: a repeat of the command records nothing and returns the same."""
    override: str | None
    """Why to go ahead if the tariff forbids it. It is recorded, and shows in the audit."""
