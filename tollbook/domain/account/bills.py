"""Bills, where they go, and what moves their due dates."""

from datetime import date
from decimal import Decimal

from attrs import evolve, field, frozen

from tollbook.domain.account.opening import check_bill_day
from tollbook.domain.core.dates import Day
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import AccountEvent, Assessment, Event, Phase
from tollbook.domain.core.history import History
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.core.personal import ERASED, leaving, personal
from tollbook.domain.core.values import Money, Name, SignedMoney
from tollbook.domain.customer.events import CustomerRegistered

ONE_TIME, CREDITED, USF = "one-time", "credited", "usf"
LEVIES = (USF, "tax")
"""The categories of line that are worked out on the others."""


@frozen(kw_only=True, slots=False)
class Bill(AccountEvent):
    """A bill that another system issued."""

    topic = "account.bill-recorded"
    row = "bill"
    phase = Phase.BILLS

    ref: Name
    amount: SignedMoney
    """What it adds to the balance: no earlier balance, fees or one-time charges."""
    due: Day | None = None
    unregulated: Money = ZERO
    e911: Money = ZERO
    """The part that is paid first and is never a ground for disconnection."""
    toll: Money | None = None
    """The part that is toll charges, where it is known."""
    monthly: Money | None = field(default=None, eq=False)
    """The part that is monthly charges for the plan, lines and items, before taxes."""
    interstate: Money | None = None
    """The part that is interstate and international service."""
    federal_usf: Money | None = None
    """The part that is the federal universal service fee."""
    served: Day | None = None
    """For a back-bill, the last day of the service that it is for."""

    @classmethod
    def family(cls) -> type[Event]:
        """Another system's bills and the book's own share their refs."""
        return Bill

    @property
    def effect(self) -> Decimal:
        """It adds `amount`, which leaves out what is in the balance already."""
        return self.amount

    @property
    def new_charges(self) -> Decimal:
        """With the one-time charges and credits that it shows; without fees or earlier balance."""
        return self.amount

    def carries(self, charges: set[str]) -> set[str]:
        """Of the one-time charges with these keys, those that fall due with this bill."""
        return charges

    def check(self) -> None:
        """It cannot fall due before its date, or have parts above its amount."""
        if self.due and self.due < self.on:
            problem = f"it is before the bill's date, {self.on}"
            raise CannotHaveHappened(problem, column="due", value=self.due)
        if self.served and self.served > self.on:
            problem = f"it is after the bill's date, {self.on}"
            raise CannotHaveHappened(problem, column="served", value=self.served)
        whole = max(self.amount, ZERO)
        if self.unregulated + self.e911 > whole:
            column = "unregulated" if self.unregulated else "e911"
            problem = f"it is more than the bill's amount, {self.amount}"
            raise CannotHaveHappened(problem, column=column, value=getattr(self, column))


@frozen(kw_only=True)
class BillLine:
    """One line of a bill that the book issued."""

    text: str
    amount: Decimal
    clause: str
    category: str
    """`recurring` for the plan, items and charges by the line; `usage` for calls, by price;
    `minimum` for what they fall short of the plan's prorated minimum; `minimum-period` for the rest
    of one month, where service ends sooner; `one-time` for the charges and credits since the last
    bill, which entered the balance on their own day; `credited` for what a credit would otherwise
    have taken back twice; and `e911`, `usf` or `tax`."""
    code: str
    """What it is for. Lines with the same period, category and code add up over all bills."""
    period: Day | None = None
    """The first day of its billing period; None for what is worked out on the bill as a whole."""
    first_day: Day | None = None
    last_day: Day | None = None
    quantity: int = 0
    """Calls, lines or items."""
    seconds: int = 0
    base: Decimal | None = None
    """The charges of which it is a percentage."""
    regulated: bool = True
    toll: bool = False
    jurisdiction: str = ""
    """local, intrastate, interstate or international for service; empty for taxes and fees."""
    provider: str = ""
    """Who provides it, if not the carrier."""
    tariff: str = ""
    """The tariff that prices it, if not the account's own."""

    unregulated: Decimal = ZERO
    """Of a regulated tax, what falls on unregulated charges and so is not regulated."""

    @property
    def parts(self) -> tuple[Decimal, Decimal, Decimal]:
        """What it adds to its bill's regulated, unregulated and E911 parts."""
        if self.category == "e911":
            return ZERO, ZERO, self.amount
        unregulated = self.unregulated if self.regulated else self.amount
        return self.amount - unregulated, unregulated, ZERO


@frozen
class Correction:
    """Some of a bill's lines, which on the facts now known belonged on an earlier day's bill.

    One of the category one-time takes a charge off that day's bill, and leaves it to the next.
    """

    day: Day
    line: BillLine


def unworded(line: BillLine) -> BillLine:
    """The text of a one-time line that no clause calls for is the reason that someone gave."""
    if line.category != ONE_TIME or line.clause or _is_a_label(line):
        return line
    return evolve(line, text=ERASED)


def _is_a_label(line: BillLine) -> bool:
    """As where no reason was given: the row's type, and the ref with which its code ends."""
    row, _, ref = line.text.partition(" ")
    is_a_row = row in ("Charge", "Credit", "Backbill", "Collection-cost")
    return is_a_row and (not ref or line.code.endswith(f" {ref}"))


def _unworded_lines(lines: tuple[BillLine, ...], _bill: object) -> tuple[BillLine, ...]:
    return tuple(map(unworded, lines))


def _unworded_corrections(found: tuple[Correction, ...], _bill: object) -> tuple[Correction, ...]:
    return tuple(Correction(each.day, unworded(each.line)) for each in found)


@frozen(kw_only=True, slots=False)
class BillIssued(Bill):
    """A bill that the book issued. It never changes."""

    topic = "account.bill-issued"
    row = ""

    carried: tuple[str, ...] = ()
    """The keys of the one-time charges that it shows."""
    lines: tuple[BillLine, ...] = field(default=(), metadata=leaving(_unworded_lines))
    """Those of the category one-time are in the balance already, and so not in `amount`."""
    final: bool = False
    """Issued on or after a disconnection, with no month ahead."""
    corrections: tuple[Correction, ...] | None = field(
        default=None, metadata=leaving(_unworded_corrections)
    )
    """They are in `lines` already. None on a bill of release 1.0.0, which did not tell them."""

    @property
    def label(self) -> str:
        """'bill B20240401', although no row records it."""
        return f"bill {self.ref}"

    @property
    def new_charges(self) -> Decimal:
        """The sum of its lines, one-time charges and credits included."""
        return self.amount + total(line.amount for line in self.lines if line.category == ONE_TIME)

    def carries(self, charges: set[str]) -> set[str]:
        """Only the one-time charges that it shows fall due with it."""
        return charges.intersection(self.carried)


@frozen(kw_only=True, slots=False)
class BillDayChanged(AccountEvent):
    """The bills after this day fall on another day of the month. No day is billed twice."""

    topic = "account.bill-day-changed"
    row = "bill-day"

    bill_day: int

    def check(self) -> None:
        """`bill_day` must be a day of the month."""
        check_bill_day(self.bill_day)


@frozen(kw_only=True, slots=False)
class PaymentLate(Assessment):
    """Marks a bill as late. `amount` is what was unpaid; the balance does not change."""

    topic = "account.payment-late"
    phase = Phase.FEES


@frozen(kw_only=True, slots=False)
class PaymentDeferred(AccountEvent):
    """The carrier agreed to a later due date."""

    topic = "account.payment-deferred"
    row = "deferral"
    answers = Bill

    of: Name
    due: Day

    def check(self) -> None:
        """The new due date cannot come before the agreement."""
        if self.due < self.on:
            problem = f"it is before the day of the agreement, {self.on}"
            raise CannotHaveHappened(problem, column="due", value=self.due)


@frozen(kw_only=True, slots=False)
class PaymentDemanded(AccountEvent):
    """The carrier demanded payment of a bill ahead of its due date."""

    topic = "account.payment-demanded"
    row = "demand"
    answers = Bill

    of: Name


@frozen(kw_only=True, slots=False)
class BillingAddressSet(AccountEvent):
    """Bills go to this address from this day on; with none, to the customer's own again."""

    topic = "account.billing-address-set"
    row = "billing-address"

    address: str = personal()


def billing_address(history: History, day: date) -> str:
    """It lapses when the account passes to another customer."""
    chosen, holder = history.last(BillingAddressSet, day), history.last(CustomerRegistered, day)
    return chosen.address if chosen and holder and holder.on <= chosen.on else ""
