"""What bears on a customer's credit, and what is asked and answered about a deposit."""

from collections.abc import Iterator
from typing import Literal

from attrs import frozen

from tollbook.domain.dates import Day
from tollbook.domain.deposit import DepositEvent, DepositPosted, DepositReduced
from tollbook.domain.entries import ChargePosted
from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import AccountEvent, Event, Phase
from tollbook.domain.history import History
from tollbook.domain.money import ZERO
from tollbook.domain.values import Keyword, Money, Name, PositiveMoney, ServiceClass


@frozen(kw_only=True, slots=False)
class PriorServiceShown(AccountEvent):
    """The customer's record with an earlier carrier, from `since` to `until`."""

    topic = "account.prior-service-shown"
    row = "prior-service"
    phase = Phase.ORDERS
    may_precede_opening = True

    since: Day
    until: Day
    provider: str = ""
    service_class: ServiceClass | None = None
    """The account's own, if not given."""
    late_bills: int = 0
    dishonors: int = 0
    disconnections: int = 0
    """For nonpayment."""

    def check(self, history: History) -> None:
        if not self.since <= self.until <= self.on:
            problem = f"it must lie between the start of that service, {self.since}, and {self.on}"
            raise CannotHaveHappened(problem, column="until", value=self.until)


@frozen(kw_only=True, slots=False)
class DepositRequired(DepositEvent):
    """The carrier asked for this much more security. Deposits and guarantees then meet it."""

    topic = "deposit.required"
    row = "deposit-required"
    phase = Phase.ORDERS
    rank = 1
    may_precede_opening = True

    amount: PositiveMoney
    monthly: Money | None = None
    """The estimate of a month's charges behind it."""
    nonrecurring: Money | None = None
    reason: Keyword = ""


@frozen(kw_only=True, slots=False)
class _AboutADeposit(DepositEvent):
    phase = Phase.OUTCOMES
    may_precede_opening = True

    def check(self, history: History) -> None:
        super().check(history)
        if not history.last(DepositPosted, self.on):
            raise CannotHaveHappened("no deposit had been posted", column="date", value=self.on)


@frozen(kw_only=True, slots=False)
class ReviewRequested(_AboutADeposit):
    """The customer asked in writing that the deposit be re-evaluated."""

    topic = "deposit.review-requested"
    row = "deposit-review-request"

    ref: Name


@frozen(kw_only=True, slots=False)
class DepositReviewed(_AboutADeposit):
    """The carrier re-evaluated the deposit, and paid out `amount` of it."""

    topic = "deposit.reviewed"
    row = "deposit-review"
    phase = Phase.DEPOSIT
    rank = -1
    answers = ReviewRequested
    answers_once = True

    of: Name
    amount: Money = ZERO
    monthly: Money | None = None
    """The new estimate of a month's charges."""

    def implies(self, history: History) -> Iterator[Event]:
        if self.amount:
            yield DepositReduced(
                on=self.on,
                account=self.account,
                ref=f"review {self.of}",
                amount=self.amount,
                monthly=self.monthly,
            )


@frozen(kw_only=True, slots=False)
class ReceiptRequested(_AboutADeposit):
    """The customer asked for a receipt of the deposit, or for another in place of a lost one."""

    topic = "deposit.receipt-requested"
    row = "receipt-request"


@frozen(kw_only=True, slots=False)
class ReceiptIssued(_AboutADeposit):
    """The customer was given a receipt for all that had been deposited by that day."""

    topic = "deposit.receipt-issued"
    row = "receipt"
    rank = 1


@frozen(kw_only=True, slots=False)
class ReturnElected(_AboutADeposit):
    """The customer chose to have the deposit credited to future bills, or paid by check."""

    topic = "deposit.return-elected"
    row = "deposit-election"

    method: Literal["credit", "check"]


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

    def check(self, history: History) -> None:
        if not self.since <= self.detected <= self.on:
            problem = f"it must lie between the first call, {self.since}, and {self.on}"
            raise CannotHaveHappened(problem, column="detected", value=self.detected)
