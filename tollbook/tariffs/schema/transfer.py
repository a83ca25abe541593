"""The `[transfer]` table: handing service to another customer, and sub-accounts."""

from typing import ClassVar

from attrs import frozen

from tollbook.tariffs.schema.period import TimeLimit
from tollbook.tariffs.schema.rule import Rule


@frozen(kw_only=True)
class Transfer:
    """Handing service to another customer, and sub-accounts. An absent rule sets no condition."""

    table: ClassVar[str] = "transfer"

    consent: Rule | None = None
    """A transfer needs the carrier's consent."""
    uninterrupted: Rule | None = None
    """Service must be neither cut off nor moved."""
    notice: TimeLimit | None = None
    """From the request to the transfer."""
    answer: TimeLimit | None = None
    """From the request to the carrier's answer."""
    assumption: Rule | None = None
    """The new customer must take over what is owed."""
    reasoned_refusal: Rule | None = None
    """A refusal must give its reason."""
    only_to_customer_or_receiver: Rule | None = None
    """Service passes only to another customer, or to a court's receiver."""
    joint_liability: Rule | None = None
    """The old customer stays liable, with the new one, for what was owed at the transfer."""
    sub_accounts: Rule | None = None
    """A customer may have sub-accounts."""
