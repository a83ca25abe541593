"""An event that moves money, in words for the customer."""

from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.account.bills import Bill
from tollbook.domain.account.entries import (
    AdvancePaid,
    FeeAssessed,
    FeeCharged,
    OverpaymentRefunded,
    PaymentDishonored,
    PaymentReceived,
)
from tollbook.domain.account.opening import BroughtForward
from tollbook.domain.account.payouts import PayoutReturned, PayoutSent
from tollbook.domain.core.event import Assessment, Event
from tollbook.domain.deposit.events import (
    DepositApplied,
    DepositCredited,
    DepositPosted,
    DepositReturned,
    InterestCredited,
    InterestPaid,
)
from tollbook.domain.dispute.events import DisputeResolved

_WORDS: dict[type, str] = {
    BroughtForward: "Balance brought forward",
    Bill: "Charges on bill {event.ref}",
    PaymentReceived: "Payment {event.ref}",
    AdvancePaid: "Advance payment {event.ref}",
    PaymentDishonored: "Payment {event.of} returned by the bank",
    OverpaymentRefunded: "Refund of your credit balance",
    PayoutReturned: "Refund {event.of} returned undelivered",
    PayoutSent: "Refund {event.of} sent again",
    DisputeResolved: "Credit for dispute {event.of}",
    DepositPosted: "Deposit received",
    DepositReturned: "Deposit refunded",
    DepositCredited: "Deposit credited to your account",
    DepositApplied: "Deposit applied to your balance",
    InterestCredited: "Interest on your deposit",
    InterestPaid: "Interest on your deposit",
}


@frozen
class Entry:
    """A payment, fee or adjustment, as a bill lists it."""

    date: date
    text: str
    amount: Decimal


def describe(event: Event) -> str:
    text = _plainly(event)
    return f"Correction: {text}" if getattr(event, "correction", False) else text


def _plainly(event: Event) -> str:
    if isinstance(event, PaymentDishonored) and event.principal:
        return f"Deposit {event.of} returned by the bank"
    if isinstance(event, PaymentDishonored) and not event.of:
        return "An earlier payment returned by the bank"
    if isinstance(event, FeeAssessed | FeeCharged) and event.of:
        what = "Late charge on bill" if event.kind == "late" else "Charge for returned payment"
        return f"{what} {event.of}"
    for kind in type(event).__mro__:
        if kind in _WORDS:
            return _WORDS[kind].format(event=event)
    if isinstance(event, Assessment):
        return event.text.removesuffix(".")
    name = (event.row or event.topic.rpartition(".")[2]).replace("-", " ").capitalize()
    return getattr(event, "reason", "") or f"{name} {event.ref}".strip()
