"""What moves a deposit, its interest or a guarantee."""

from decimal import Decimal
from typing import Literal, TypeGuard

from attrs import frozen

from tollbook.domain.account.entries import PaymentDishonored, Tendered
from tollbook.domain.core.event import AccountEvent, Assessment, Event, Phase, derived
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.personal import personal
from tollbook.domain.core.values import Money, Name, PositiveMoney

RequestKind = Literal["refund", "interest"]


@frozen(kw_only=True, slots=False)
class DepositEvent(AccountEvent):
    """A fact about an account's deposit or guarantees. The close posts a DepositAssessment."""

    phase = Phase.DEPOSIT

    @property
    def originator_id(self) -> str:
        """'deposit:A1'."""
        return f"deposit:{self.account}"


@frozen(kw_only=True, slots=False)
class DepositPosted(DepositEvent, Tendered):
    """A deposit, or one installment of it."""

    topic = "deposit.posted"
    row = "deposit"
    phase = Phase.FACTS
    may_precede_opening = True

    amount: PositiveMoney
    monthly: Money | None = None
    """The estimate of a month's charges behind it."""
    nonrecurring: Money | None = None

    @property
    def deposit_effect(self) -> Decimal:
        """It adds `amount`. A deposit leaves the balance alone."""
        return self.amount


@frozen(kw_only=True, slots=False)
class DepositReturned(DepositEvent):
    """Some or all of a deposit went back: paid out, or credited to the account."""

    amount: Money
    """Principal."""
    interest: Money = ZERO

    @property
    def deposit_effect(self) -> Decimal:
        """It takes off the principal alone."""
        return ZERO - self.amount

    @property
    def interest_paid(self) -> Decimal:
        """The interest that went back with the principal."""
        return self.interest


@frozen(kw_only=True, slots=False)
class DepositRefunded(DepositReturned):
    """Paid out to the customer. It is never rewritten, and leaves the balance alone."""

    topic = "deposit.refunded"
    row = "deposit-refund"

    clause: str = ""


@frozen(kw_only=True, slots=False)
class DepositReduced(DepositReturned):
    """Part of it was paid out after a re-evaluation."""

    topic = "deposit.reduced"
    row = "deposit-reduction"

    monthly: Money | None = None
    """The new estimate of a month's charges."""


@frozen(kw_only=True, slots=False)
class DepositCredited(DepositReturned):
    """Applied to the account by choice, or by another system."""

    topic = "deposit.credited"
    row = "deposit-credit"

    clause: str = derived("")
    """Where the close did it, at the customer's choice."""

    @property
    def effect(self) -> Decimal:
        """It takes off the principal and the interest."""
        return ZERO - self.amount - self.interest


@frozen(kw_only=True, slots=False)
class InterestPaid(DepositEvent):
    """Interest that another system credited or paid by check."""

    topic = "deposit.interest-paid"
    row = "deposit-interest"

    amount: PositiveMoney
    method: Literal["credit", "check"] = "credit"

    @property
    def effect(self) -> Decimal:
        """Credited interest comes off the balance. A check leaves it alone."""
        return -self.amount if self.method == "credit" else ZERO

    @property
    def interest_paid(self) -> Decimal:
        """All of `amount`, by either method."""
        return self.amount


@frozen(kw_only=True, slots=False)
class DepositAssessment(Assessment):
    """What the close credits to the balance out of a deposit or its interest."""

    phase = Phase.DEPOSIT

    @property
    def originator_id(self) -> str:
        """'deposit:A1'."""
        return f"deposit:{self.account}"

    @property
    def effect(self) -> Decimal:
        """It takes `amount` off."""
        return ZERO - self.amount


@frozen(kw_only=True, slots=False)
class InterestCredited(DepositAssessment):
    """`kind` is yearly, applied (with the deposit) or adjustment (on its return)."""

    topic = "deposit.interest-credited"

    @property
    def interest_paid(self) -> Decimal:
        """All of `amount`, which a correction may make negative."""
        return self.amount


@frozen(kw_only=True, slots=False)
class DepositApplied(DepositAssessment):
    """Principal that went to the balance at disconnection."""

    topic = "deposit.applied"

    @property
    def deposit_effect(self) -> Decimal:
        """It takes `amount` off, as it does off the balance."""
        return ZERO - self.amount


@frozen(kw_only=True, slots=False)
class GuaranteeGiven(DepositEvent):
    """Someone guaranteed the account in writing, in place of a deposit."""

    topic = "deposit.guarantee-given"
    row = "guarantee"
    phase = Phase.FACTS
    may_precede_opening = True

    ref: Name
    amount: PositiveMoney
    guarantor: str = personal()
    monthly: Money | None = None


@frozen(kw_only=True, slots=False)
class GuaranteeReleased(DepositEvent):
    """The guarantor is no longer bound."""

    topic = "deposit.guarantee-released"
    row = "guarantee-release"
    answers = GuaranteeGiven
    answers_once = True

    of: Name


Movement = DepositEvent | InterestCredited | DepositApplied | PaymentDishonored


def is_own_payout(event: Event) -> bool:
    """Whether it is a refund that the book worked out, and not another system."""
    return isinstance(event, DepositRefunded | DepositCredited) and bool(event.clause)


def is_movement(event: Event) -> TypeGuard[Movement]:
    if isinstance(event, PaymentDishonored):
        return bool(event.principal)
    return isinstance(event, (DepositEvent, InterestCredited, DepositApplied))
