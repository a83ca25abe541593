"""The `[assistance]` table of a tariff."""

from typing import ClassVar

from attrs import frozen

from tollbook.domain.core.values import Money
from tollbook.tariffs.schema.period import TimeLimit
from tollbook.tariffs.schema.rule import Rule


@frozen(kw_only=True)
class AssistedService(Rule):
    """The assisted service, with its name on a bill as `text`."""

    text: str
    monthly: Money | None = None
    """In place of the plan's monthly charge. Absent where the carrier must supply it."""
    plans: tuple[str, ...] = ()
    """Those under which a line can have it. Empty for any."""


@frozen(kw_only=True)
class Amount(Rule):
    amount: Money


@frozen(kw_only=True)
class SoleService(Rule):
    barred_items: tuple[str, ...] = ()
    """Items that an assisted account may not have."""


@frozen(kw_only=True)
class Restriction(Rule):
    """Toll calls are barred, and so are calls of these kinds."""

    kinds: tuple[str, ...] = ()


@frozen(kw_only=True)
class LinkUp(Rule):
    text: str


@frozen(kw_only=True)
class Assistance:
    """Assisted service for customers with a low income, and toll restriction."""

    table: ClassVar[str] = "assistance"

    service: AssistedService | None = None
    allowance: Amount | None = None
    """So much of each month's usage is free."""
    retroactive: TimeLimit | None = None
    """A certification so soon after the start of service counts from that start."""
    sole_service: SoleService | None = None
    """The premises may have no other line."""
    ineligibility_notice: Rule | None = None
    """A customer who is no longer eligible is told before the assisted service ends."""
    restriction: Restriction | None = None
    deposit_waiver: Rule | None = None
    """No deposit may be required of an assisted customer who chooses toll restriction."""
    imposed_restriction: Amount | None = None
    """The delinquent toll from which the carrier may restrict."""
    free_changes: Rule | None = None
    """An order that changes to or from the assisted service is free."""
    change_back: TimeLimit | None = None
    """A change back to the earlier service is free for so long after the first certification."""
    link_up: LinkUp | None = None
    """An eligible customer's connection charges are waived. `text` is the credit's name."""
