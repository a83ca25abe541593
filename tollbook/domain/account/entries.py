"""Payments, fees, credits and one-time charges on an account."""

from decimal import Decimal
from typing import Literal

from attrs import field, frozen

from tollbook.domain.core.dates import Day
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import AccountEvent, Assessment, Event, Phase
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.values import (
    Keyword,
    Money,
    Name,
    PositiveMoney,
    SignedMoney,
)

FeeKind = Literal["late", "returned-check"]
Part = Literal["regulated", "unregulated", "e911"]

BANK_ERROR = "bank-error"


@frozen(kw_only=True, slots=False)
class PaymentReceived(AccountEvent):
    """The customer paid."""

    topic = "account.payment-received"
    row = "payment"

    ref: Name
    amount: PositiveMoney
    method: Keyword = ""
    trace: Name = ""
    """The bank's trace number, by which a return finds it."""

    @classmethod
    def family(cls) -> type[Event]:
        """Payments and advances share their refs."""
        return PaymentReceived

    @property
    def effect(self) -> Decimal:
        """It takes `amount` off, even below zero."""
        return -self.amount

    def lookups(self) -> tuple[tuple[str, str], ...]:
        """Its trace number, if it has one."""
        return (("trace", self.trace),) if self.trace else ()


@frozen(kw_only=True, slots=False)
class AdvancePaid(PaymentReceived):
    """A payment that the carrier asked for before service. It waits for the first charges."""

    topic = "account.advance-paid"
    row = "advance"
    may_precede_opening = True

    monthly: Money | None = None
    """The estimate of a month's charges behind it."""
    nonrecurring: Money = ZERO


@frozen(kw_only=True, slots=False)
class PaymentDishonored(AccountEvent):
    """A payment came back from the bank, and from this day counts as never made."""

    topic = "account.payment-dishonored"
    row = "dishonor"
    phase = Phase.OUTCOMES
    answers = PaymentReceived
    answers_once = True

    of: Name
    reason: Keyword = ""
    amount: Money = field(default=ZERO, eq=False)

    @property
    def effect(self) -> Decimal:
        """It puts the whole payment back. A fee for the return is an event of its own."""
        return self.amount


@frozen(kw_only=True, slots=False)
class FeeFact(AccountEvent):
    """Charges or waives a late or returned-check charge, from outside the close."""

    phase = Phase.FEES

    kind: FeeKind
    of: Name
    """The bill, or for a returned check the payment."""


@frozen(kw_only=True, slots=False)
class FeeCharged(FeeFact):
    """A fee that another system charged."""

    topic = "account.fee-charged"
    row = "fee"

    amount: Money

    @property
    def effect(self) -> Decimal:
        """It adds `amount`, whether or not the tariff allows so much."""
        return self.amount

    @property
    def slot(self) -> tuple[object, str, str, str]:
        """That of the fee which the close would assess on the same day, for the same cause."""
        return self.on, FeeAssessed.topic, self.kind, self.of


@frozen(kw_only=True, slots=False)
class FeeWaived(FeeFact):
    """The carrier gives up this kind of fee on one bill or payment, past and future."""

    topic = "account.fee-waived"
    row = "waiver"

    reason: str = ""


@frozen(kw_only=True, slots=False)
class FeeAssessed(Assessment):
    """A late or returned-check charge that the tariff requires, or a correction of one."""

    topic = "account.fee-assessed"
    phase = Phase.FEES

    @property
    def effect(self) -> Decimal:
        """It adds `amount`, which is negative where a correction takes a fee back."""
        return self.amount


@frozen(kw_only=True, slots=False)
class CreditPosted(AccountEvent):
    """The carrier gave a credit. It is allocated as a payment is."""

    topic = "account.credit-posted"
    row = "credit"

    amount: PositiveMoney
    reason: str = ""

    @property
    def effect(self) -> Decimal:
        """It takes `amount` off."""
        return -self.amount


@frozen(kw_only=True, slots=False)
class ChargePosted(AccountEvent):
    """A one-time charge. It enters the balance on its day and falls due with the next bill."""

    topic = "account.charge-posted"
    row = "charge"
    phase = Phase.CHARGES

    amount: SignedMoney
    reason: str = ""
    part: Part = "regulated"

    @property
    def effect(self) -> Decimal:
        """It adds `amount` on its own day, not on that of the bill."""
        return self.amount


@frozen(kw_only=True, slots=False)
class ChargeAssessed(Assessment):
    """A one-time charge that the tariff requires or, if negative, a credit."""

    topic = "account.charge-assessed"
    phase = Phase.CHARGES

    part: Part = "regulated"

    @property
    def effect(self) -> Decimal:
        """It adds `amount`, which is negative for a credit."""
        return self.amount


@frozen(kw_only=True, slots=False)
class OverpaymentRefunded(AccountEvent):
    """A credit balance was paid back."""

    topic = "account.overpayment-refunded"
    row = "refund"
    phase = Phase.OUTCOMES

    amount: PositiveMoney
    reason: str = ""

    @property
    def effect(self) -> Decimal:
        """It adds `amount`, which brings a credit balance toward zero."""
        return self.amount


def charge_key(event: Event) -> str:
    """What a bill calls a one-time charge or credit. A correction has the key of its original."""
    if isinstance(event, Assessment):
        return f"{event.kind} {event.of} {event.on}"
    return f"{event.row} {event.ref}" if event.ref else f"{event.row}#{event.position}"


@frozen(kw_only=True, slots=False)
class CollectionCostCharged(ChargePosted):
    """A one-time charge for what the carrier spent on collecting a debt."""

    topic = "account.collection-cost-charged"
    row = "collection-cost"

    amount: PositiveMoney


@frozen(kw_only=True, slots=False)
class FraudBackbilled(ChargePosted):
    """A one-time charge for fraudulent calls, the first of which was made on `since`."""

    topic = "account.fraud-backbilled"
    row = "backbill"

    amount: PositiveMoney
    since: Day
    detected: Day

    def check(self) -> None:
        """The fraud must be detected between its first call and the day of the charge."""
        if not self.since <= self.detected <= self.on:
            problem = f"it must lie between the first call, {self.since}, and {self.on}"
            raise CannotHaveHappened(problem, column="detected", value=self.detected)
