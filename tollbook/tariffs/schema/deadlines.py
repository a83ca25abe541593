"""The `[deadlines]` table: how soon the carrier must act."""

from typing import ClassVar

from attrs import frozen

from tollbook.tariffs.schema.period import Period, counts_from
from tollbook.tariffs.schema.rule import Term


@frozen(kw_only=True)
class Deadline(Term, Period):
    def __attrs_post_init__(self) -> None:
        Period.__attrs_post_init__(self)
        counts_from(self, "")


@frozen(kw_only=True)
class Deadlines:
    """How soon the carrier must act. The audit reports `deadline-missed` on the first day past
    one."""

    table: ClassVar[str] = "deadlines"

    installation: Deadline | None = None
    """From an order to install service until it is completed."""
    restoral_after_payment: Deadline | None = None
    """From the day on which no ground is left for a suspension for nonpayment, until service is
    restored."""
    restoral_after_medical: Deadline | None = None
    """From a medical certificate that comes while service is cut off, until it is restored."""
