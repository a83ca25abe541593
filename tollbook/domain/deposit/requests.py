"""What is asked and answered about a deposit, and the record that bears on it."""

from datetime import date
from typing import Literal

from attrs import frozen

from tollbook.domain.core.dates import Day
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import AccountEvent, Phase
from tollbook.domain.core.history import History
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.personal import personal
from tollbook.domain.core.values import Keyword, Money, Name, PositiveMoney, ServiceClass
from tollbook.domain.deposit.events import DepositEvent, RequestKind


@frozen(kw_only=True, slots=False)
class PriorServiceShown(AccountEvent):
    """The customer's record with an earlier carrier, from `since` to `until`."""

    topic = "account.prior-service-shown"
    row = "prior-service"
    phase = Phase.ORDERS
    may_precede_opening = True

    since: Day
    until: Day
    provider: str = personal()
    service_class: ServiceClass | None = None
    """The account's own, if not given."""
    late_bills: int = 0
    dishonors: int = 0
    disconnections: int = 0
    """For nonpayment."""
    monthly: Money | None = None
    """The average bill."""

    def check(self) -> None:
        """That service must have begun, and then ended, by the day on which it is shown."""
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
class AboutADeposit(DepositEvent):
    """A request, an answer or a choice that needs a deposit to have been posted."""

    phase = Phase.OUTCOMES
    may_precede_opening = True


@frozen(kw_only=True, slots=False)
class ReviewRequested(AboutADeposit):
    """The customer asked in writing that the deposit be re-evaluated."""

    topic = "deposit.review-requested"
    row = "deposit-review-request"

    ref: Name


@frozen(kw_only=True, slots=False)
class DepositReviewed(AboutADeposit):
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


@frozen(kw_only=True, slots=False)
class ReceiptRequested(AboutADeposit):
    """The customer asked for a receipt of the deposit, or for another in place of a lost one."""

    topic = "deposit.receipt-requested"
    row = "receipt-request"


@frozen(kw_only=True, slots=False)
class ReceiptIssued(AboutADeposit):
    """The customer was given a receipt for all that had been deposited by that day."""

    topic = "deposit.receipt-issued"
    row = "receipt"
    rank = 1


@frozen(kw_only=True, slots=False)
class ReturnElected(AboutADeposit):
    """The customer chose to have the deposit credited to future bills, or paid by check."""

    topic = "deposit.return-elected"
    row = "deposit-election"

    method: Literal["credit", "check"]


@frozen(kw_only=True, slots=False)
class PayoutRequested(AboutADeposit):
    """The customer asked for the deposit back, or for its interest each year."""

    topic = "deposit.payout-requested"
    row = "deposit-request"

    kind: RequestKind


def request_for(history: History, kind: str, since: date, day: date) -> PayoutRequested | None:
    """It stands for the deposit that was held when it was made."""
    made = (each for each in history.of(PayoutRequested) if since <= each.on <= day)
    return next((each for each in made if each.kind == kind), None)
