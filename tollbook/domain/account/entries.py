"""Payments, fees, credits and one-time charges on an account."""

from decimal import Decimal
from typing import Literal, get_args

from attrs import field, frozen

from tollbook.domain.account.credit_words import subjects_of
from tollbook.domain.core.dates import Day
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import AccountEvent, Assessment, Event, Phase, derived
from tollbook.domain.core.history import History
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.personal import ERASED, personal
from tollbook.domain.core.values import (
    Keyword,
    Money,
    Name,
    PositiveMoney,
    SignedMoney,
)

FeeKind = Literal["late", "returned-check"]
CreditKind = Literal["service", "late", "returned-check", "goodwill"]
Part = Literal["regulated", "unregulated", "e911"]

BANK_ERROR = "bank-error"
FOR_ORDER, FOR_RESTORAL = "order", "restoral"


def without_the_name(bank_mark: str, _event: object) -> str:
    """A check's mark has a third part, which is a digest of the payer's name."""
    parts = bank_mark.split("-")
    return "-".join([*parts[:2], ERASED]) if parts[2:] else bank_mark


@frozen(kw_only=True, slots=False)
class Tendered(AccountEvent):
    """Money from the customer, which the bank may yet return: a payment or a deposit."""

    amount: PositiveMoney


@frozen(kw_only=True, slots=False)
class PaymentReceived(Tendered):
    """The customer paid."""

    topic = "account.payment-received"
    row = "payment"

    ref: Name
    amount: PositiveMoney
    method: Keyword = ""
    trace: Name = ""
    """The bank's trace number, by which a return finds it."""
    of: Name = ""
    """The bill that it pays first."""
    bank_mark: str = derived("", without_the_name)
    """Tells the item of a bank file from others that the bank numbered alike."""

    @property
    def is_by_card(self) -> bool:
        """Whether its `method` is `card`, or has that word, as `debit-card` does."""
        return "card" in self.method.split("-")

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
    """A payment or deposit came back from the bank, and from this day counts as never made.

    The late charges that it had prevented are posted on this day.

    Without `of`, it is matched to a payment, or a deposit with a `ref`, that has its `amount` and
    has not come back. That is looked for in the last 21 days, and then in the last 70.
    """

    topic = "account.payment-dishonored"
    row = "dishonor"
    phase = Phase.OUTCOMES

    of: Name = ""
    """The `ref` of the payment or deposit that came back."""
    reason: Keyword = ""
    """`bank-error` waives the returned-check charge."""
    amount: Money = ZERO
    """All of it, if not given. Only a card payment or a deposit can come back in part."""
    principal: Decimal = derived(ZERO)
    """What it takes from a deposit that is still held. The rest of a deposit is owed."""
    bank_mark: str = derived("", without_the_name)
    """Tells the item of a bank file from others that the bank numbered alike."""

    def lookups(self) -> tuple[tuple[str, str], ...]:
        """Its ref, if it came from a bank file."""
        return (("bank-item", self.ref),) if self.bank_mark else ()

    @property
    def effect(self) -> Decimal:
        """It puts the money back, unless a deposit bears it. A fee is an event of its own."""
        return self.amount - self.principal

    @property
    def deposit_effect(self) -> Decimal:
        """It takes `principal` from the deposit."""
        return ZERO - self.principal


@frozen(kw_only=True, slots=False)
class FeeFact(AccountEvent):
    """Charges or waives a late or returned-check charge, from outside the close."""

    phase = Phase.FEES

    kind: FeeKind
    of: Name
    """The bill, or for a returned check the payment."""


@frozen(kw_only=True, slots=False)
class FeeCharged(FeeFact):
    """A fee that another system charged.

    It counts toward what the tariff requires on its day, and the close corrects the difference. A
    returned-check fee for which the book has no price stands as it was charged.

    A returned-check fee without `of` is matched to a return that has no fee yet and was not the
    bank's error: on the same day, then in the last 21 days, then in the last 70. Failing that, it
    goes to any return of that day, of the last 21 days or of any earlier day, as a second fee for
    the audit to find.
    """

    topic = "account.fee-charged"
    row = "fee"

    of: Name = ""
    """The bill or the payment. A late charge without one is on the account as a whole."""
    amount: Money

    @property
    def effect(self) -> Decimal:
        """It adds `amount`, whether or not the tariff allows so much."""
        return self.amount


@frozen(kw_only=True, slots=False)
class FeeWaived(FeeFact):
    """The carrier gives up this kind of fee on one bill or payment, past and future."""

    topic = "account.fee-waived"
    row = "waiver"

    reason: str = personal()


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
    """The carrier gave a credit. One for service returns its tax on the next bill."""

    topic = "account.credit-posted"
    row = "credit"

    amount: PositiveMoney
    reason: str = personal(subjects_of)
    of: Name = ""
    """The bill that it reduces; for a returned-check charge, the payment."""
    kind: CreditKind = "service"
    call: str = derived("")
    """The ref of the call that it gives back, which then counts as never billed."""
    period: Day | None = derived(None)
    """The first day of that call's billing period."""

    @property
    def effect(self) -> Decimal:
        """It takes `amount` off."""
        return -self.amount

    @property
    def is_of_a_fee(self) -> bool:
        """Whether it gives up a late or returned-check charge."""
        return self.kind in get_args(FeeKind)


@frozen(kw_only=True, slots=False)
class ChargePosted(AccountEvent):
    """A one-time charge. It enters the balance on its day and falls due with the next bill."""

    topic = "account.charge-posted"
    row = "charge"
    phase = Phase.CHARGES

    amount: SignedMoney
    reason: str = personal()
    part: Part = "regulated"
    kind: Keyword = field(default="", eq=False)
    """`order` or `restoral`: it stands in place of the tariff's own charge for that."""
    of: Name = field(default="", eq=False)
    """The order, where the account has had several."""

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
    reason: str = personal()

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
    kind: Keyword = derived("")
    of: Name = derived("")


@frozen(kw_only=True, slots=False)
class FraudBackbilled(ChargePosted):
    """A one-time charge for fraudulent calls, the first of which was made on `since`."""

    topic = "account.fraud-backbilled"
    row = "backbill"

    amount: PositiveMoney
    since: Day
    detected: Day
    kind: Keyword = derived("")
    of: Name = derived("")

    def check(self) -> None:
        """The fraud must be detected between its first call and the day of the charge."""
        if not self.since <= self.detected <= self.on:
            problem = f"it must lie between the first call, {self.since}, and {self.on}"
            raise CannotHaveHappened(problem, column="detected", value=self.detected)


def tendered(history: History, ref: str) -> Tendered | None:
    """The payment with this ref, or else the deposit."""
    return (history.find(PaymentReceived, ref) or history.find(Tendered, ref)) if ref else None
