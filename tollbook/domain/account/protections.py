"""What may protect an account from a cut-off: a plan, a certificate, a certified status."""

from datetime import date
from decimal import ROUND_DOWN, Decimal
from typing import Literal

from attrs import frozen

from tollbook.domain.core.dates import Day, add_months
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import AccountEvent, Event, Phase
from tollbook.domain.core.history import History
from tollbook.domain.core.money import rounded
from tollbook.domain.core.values import Keyword, Name, PositiveMoney
from tollbook.domain.customer.events import CustomerRegistered

MOST_INSTALLMENTS = 360


@frozen(kw_only=True, slots=False)
class PaymentPlanOffered(AccountEvent):
    """The carrier mailed an offer of a payment plan."""

    topic = "account.payment-plan-offered"
    row = "plan-offer"
    phase = Phase.NOTICES


@frozen(kw_only=True, slots=False)
class PaymentPlanAgreed(AccountEvent):
    """So much of the oldest charges is to be paid monthly. It replaces any earlier plan.

    Under any tariff, a plan that is kept shields its debt from a cut-off, and from late charges
    unless the tariff says otherwise. Its installments are equal, with the odd cents in the last. It
    is broken on the day after one is short. The debt is then past due as before, and needs a notice
    mailed from that day on.
    """

    topic = "account.payment-plan-agreed"
    row = "payment-plan"

    ref: Name
    amount: PositiveMoney
    installments: int
    due: Day
    """Of the first installment."""

    def due_date(self, installment: int) -> date:
        """Counting from one."""
        return add_months(self.due, installment - 1)

    def left_after(self, installment: int) -> Decimal:
        """They are equal, and the odd cents fall in the last."""
        each = rounded(self.amount / self.installments, ROUND_DOWN)
        return self.amount - (
            each * installment if installment < self.installments else self.amount
        )

    def check(self) -> None:
        """It has an installment, and none is due before the agreement."""
        if not 1 <= self.installments <= MOST_INSTALLMENTS:
            problem = f"it must lie between 1 and {MOST_INSTALLMENTS}"
            raise CannotHaveHappened(problem, column="installments", value=self.installments)
        _not_before(self, "due", self.due)


@frozen(kw_only=True, slots=False)
class MedicalCertified(AccountEvent):
    """A certificate that losing service would endanger someone's health."""

    topic = "account.medical-certified"
    row = "medical"

    until: Day
    """It is good through this day."""
    method: Literal["written", "oral"] = "written"

    def check(self) -> None:
        """It cannot have run out already."""
        _not_before(self, "until", self.until)


@frozen(kw_only=True, slots=False)
class StatusCertified(AccountEvent):
    """The customer has a status that the tariff names. It replaces an earlier one of its kind."""

    topic = "account.status-certified"
    row = "status"
    phase = Phase.ORDERS
    may_precede_opening = True

    kind: Keyword
    """Such as `senior` or `state-agency`."""
    until: Day | None = None
    """It holds through this day."""

    def check(self) -> None:
        """It cannot have run out already."""
        _not_before(self, "until", self.until or self.on)


def statuses(history: History, day: date) -> list[StatusCertified]:
    """Those that hold on a day. They lapse when the account passes to another customer."""
    holders = [each.on for each in history.of(CustomerRegistered)[1:] if each.on <= day]
    since = holders[-1] if holders else date.min
    latest = {each.kind: each for each in history.of(StatusCertified) if since <= each.on <= day}
    return [each for each in latest.values() if day <= (each.until or day)]


def _not_before(event: Event, column: str, day: date) -> None:
    if day < event.on:
        raise CannotHaveHappened(f"it is before its own date, {event.on}", column=column, value=day)
