"""The `[presubscription]` table: a filing's own rules, and the federal ones that bind beside it."""

from decimal import Decimal
from typing import ClassVar, Literal

from attrs import frozen

from tollbook.domain.core.values import Days, Money, Months
from tollbook.tariffs.schema.period import TimeLimit
from tollbook.tariffs.schema.rule import Rule


@frozen(kw_only=True)
class ChangeCharge(Rule):
    """What a change of toll carrier costs."""

    free_days: Days
    """Every choice this soon after service starts is free."""
    amount: Money | None = None
    """Where none is filed, the carrier supplies the `pic-change` rate."""
    per: Literal["change", "line"] = "change"
    """What one change of several lines pays for."""


@frozen(kw_only=True)
class Verification(Rule):
    """A carrier's order needs a letter of agency, or an electronic or third-party verification."""

    keep_months: Months
    """How long the carrier must keep it."""


@frozen(kw_only=True)
class LetterOfAgency(TimeLimit):
    """A letter of agency is good for so long."""

    excepts_multi_line_term: bool = False
    """A letter from a business with a term agreement, and several lines or places, has no end."""


@frozen(kw_only=True)
class Freeze(Rule):
    """A freeze bars a change of toll carrier until it is lifted."""

    needs_pin: bool = False
    """It is lifted only with its PIN."""
    binds_customer: bool = False
    """Even a change that the customer asks for directly needs the freeze lifted first."""


@frozen(kw_only=True)
class Absolution(TimeLimit):
    """Unpaid charges for so long after a denied change are removed."""

    complaint_days: Days
    """After a challenge they may be billed again, unless a complaint is filed this soon."""


@frozen(kw_only=True)
class Remedy(TimeLimit):
    """The customer's share is due so long after the authorized carrier has received the remedy."""

    percent: Decimal
    """What the carrier at fault owes the authorized one, of all that the customer paid it."""
    customer_percent: Decimal
    """The customer's share, of all that the customer paid."""


@frozen(kw_only=True)
class PresubscriptionRules:
    """The choice of a toll carrier: the filing's own rules, and the federal ones beside them."""

    table: ClassVar[str] = "presubscription"

    change_charge: ChangeCharge | None = None
    letter_of_intent: TimeLimit | None = None
    """A toll carrier must give its letter of intent so long before it can be chosen."""
    withdrawal: Rule | None = None
    """A toll carrier that withdraws pays for its customers' changes."""
    verification: Verification | None = None
    letter_of_agency: LetterOfAgency | None = None
    precedence: Rule | None = None
    """Of two orders that conflict, a letter of agency outranks any other verification. Otherwise
    the one that was authorized later stands."""
    switchback: Rule | None = None
    """A change that the customer denies is switched back free, and its charge is credited."""
    requested_switchback: Rule | None = None
    """A customer may have the latest change undone, and pays for that as for a change."""
    freeze: Freeze | None = None
    proof: TimeLimit | None = None
    """A carrier whose change is denied has so long to prove it."""
    absolution: Absolution | None = None
    remedy: Remedy | None = None
    unpaid_remedy: TimeLimit | None = None
    """If the remedy has not come so soon after the finding, the customer and agency are told."""
