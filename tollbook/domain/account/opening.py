"""The opening of an account."""

from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.core.dates import FIRST_DAY, Day
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import AccountEvent, Event, Phase
from tollbook.domain.core.history import History
from tollbook.domain.core.personal import personal
from tollbook.domain.core.values import Keyword, Months, Name, Phone, ServiceClass, SignedMoney


@frozen(kw_only=True, slots=False)
class AccountOpened(AccountEvent):
    """Opens an account and starts its service that day, with no connection charge."""

    topic = "account.opened"
    row = "open"
    phase = Phase.OPENING

    tariff: Keyword
    service_class: ServiceClass
    name: str = personal()
    address: str = personal()
    customer: Name = ""
    """Ties several accounts to one customer. Without it the customer has the account's id."""
    line: Phone = ""
    lines: int = 1
    county: Keyword = ""
    plan: Keyword = ""
    term: Months = 0
    """Months of a term agreement."""
    bill_day: int | None = None
    """The book issues bills only for an account that has one."""

    @classmethod
    def family(cls) -> type[Event]:
        """Openings and applications share their refs."""
        return AccountOpened

    def lookups(self) -> list[tuple[str, str]]:
        """The account's id, and its number if it has one."""
        return [("account", self.account), *([("line", self.line)] if self.line else [])]

    def check(self) -> None:
        """`bill_day` must be a day of the month, and `lines` from 1 to 10,000."""
        if self.bill_day is not None:
            check_bill_day(self.bill_day)
        if not 1 <= self.lines <= 10_000:
            problem = "it must lie between 1 and 10,000"
            raise CannotHaveHappened(problem, column="lines", value=self.lines)


@frozen(kw_only=True, slots=False)
class ApplicationTaken(AccountOpened):
    """Opens an account whose service waits for an install order."""

    topic = "account.application-taken"
    row = "apply"


def check_bill_day(bill_day: int) -> None:
    if not 1 <= bill_day <= 31:
        problem = "it must be a day of the month, 1 to 31"
        raise CannotHaveHappened(problem, column="bill_day", value=bill_day)


@frozen(kw_only=True, slots=False)
class BroughtForward(AccountEvent):
    """The account's records begin on the morning of this day. Of earlier days nothing is known.

    The `open` row, orders and deposits keep their true dates. A row that moves the balance or pays
    interest cannot come earlier than this one.

    Arrears stand as one regulated bill of this day, with its days to pay. No row can name that
    bill, so it cannot be disputed. The book issues no bill for the time before: the month then
    running counts as billed, earlier calls are left, and that month has no minimum charge. The
    twelve months for a deposit's refund in service run from this day at the earliest.

    A deposit's interest runs from `interest_since`. Without that, it runs from a year before
    another system's first payment of interest, or from this day if that system returned the
    deposit, where either comes within twelve months. Failing both, it runs from the last
    anniversary, or from the deposit's own day where the tariff pays only on return.

    For 70 days after this row, a returned or reversed payment may lie before the records. If
    nothing fits, a `dishonor` or its `fee` is then recorded with an empty `of` and adds to the
    balance, and the `void` of a payment is recorded as a `charge`.
    """

    topic = "account.brought-forward"
    row = "brought-forward"
    phase = Phase.ORDERS

    ref: Name = "B/F"
    """What a statement calls the balance, as it would a bill."""
    amount: SignedMoney
    """The balance on that morning. It may be nothing, or a credit."""
    interest_since: Day | None = None
    """The day from which a deposit's interest was still unpaid, where that is known."""

    @property
    def effect(self) -> Decimal:
        """It adds `amount`, which stands for all that came before."""
        return self.amount

    def check(self) -> None:
        """`interest_since` cannot lie after it."""
        if self.interest_since and self.interest_since > self.on:
            problem = f"it is after the day brought forward, {self.on}"
            raise CannotHaveHappened(problem, column="interest_since", value=self.interest_since)


def records_begin(history: History) -> date:
    """The day brought forward, or the first of all days if the history is whole."""
    return history.of(BroughtForward)[0].on if is_brought_forward(history) else FIRST_DAY


def is_brought_forward(history: History) -> bool:
    return history.has_held(BroughtForward) and bool(history.of(BroughtForward))
