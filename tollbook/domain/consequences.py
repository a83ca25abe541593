"""What a fact brings with it, mostly in another aggregate. It is recorded and voided with it."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache, singledispatch

from tollbook.domain.account.entries import ChargePosted, CreditPosted
from tollbook.domain.account.opening import AccountOpened, ApplicationTaken
from tollbook.domain.account.standing import AT_CUSTOMERS_REQUEST, Disconnected, Restored
from tollbook.domain.account.transfer import TransferCompleted, TransferRequested
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History
from tollbook.domain.customer.events import CustomerRegistered, ServiceClassChanged
from tollbook.domain.deposit.events import DepositReduced
from tollbook.domain.deposit.requests import DepositReviewed
from tollbook.domain.presubscription.events import ChangeDenied, SwitchedBack
from tollbook.domain.presubscription.slamming import SlamRebilled, SlamRefunded
from tollbook.domain.service_order.events import (
    OPENING_ORDER,
    OrderCancelled,
    OrderCompleted,
    OrderPlaced,
)


def implied(event: Event, history: History) -> Iterable[Event]:
    """`history` includes the event."""
    return _rule_for(type(event))(event, history)  # type: ignore[arg-type]


@singledispatch
def _implied(event: Event, history: History) -> Iterable[Event]:
    return ()


_rule_for = cache(_implied.dispatch)


@_implied.register
def _opening(opened: AccountOpened, history: History) -> Iterator[Event]:
    yield _registration(opened)
    yield OrderPlaced(on=opened.on, account=opened.account, ref=OPENING_ORDER, kind="install")
    yield OrderCompleted(on=opened.on, account=opened.account, of=OPENING_ORDER)


@_implied.register
def _application(opened: ApplicationTaken, history: History) -> Iterator[Event]:
    yield _registration(opened)


def _registration(opened: AccountOpened) -> CustomerRegistered:
    return CustomerRegistered(
        on=opened.on,
        account=opened.account,
        customer=opened.customer or opened.account,
        name=opened.name,
        address=opened.address,
        service_class=opened.service_class,
    )


@_implied.register
def _transfer(transfer: TransferCompleted, history: History) -> Iterator[Event]:
    if request := history.find(TransferRequested, transfer.of):
        yield CustomerRegistered(
            on=transfer.on,
            account=transfer.account,
            ref=f"transfer {transfer.of}",
            customer=request.customer,
            name=request.name,
            address=request.address,
        )


@_implied.register
def _review(review: DepositReviewed, history: History) -> Iterator[Event]:
    if review.amount:
        yield DepositReduced(
            on=review.on,
            account=review.account,
            ref=f"review {review.of}",
            amount=review.amount,
            monthly=review.monthly,
        )


@_implied.register
def _denial(denial: ChangeDenied, history: History) -> Iterator[Event]:
    yield SwitchedBack(on=denial.on, account=denial.account, of=denial.of)


@_implied.register
def _rebill(rebill: SlamRebilled, history: History) -> Iterator[Event]:
    reason = f"Toll charges after PIC change {rebill.of}, billed again"
    yield ChargePosted(
        on=rebill.on, account=rebill.account, ref=rebill.label, amount=rebill.amount, reason=reason
    )


@_implied.register
def _slam_refund(refund: SlamRefunded, history: History) -> Iterator[Event]:
    if refund.method == "credit":
        reason = f"Refund for unauthorized PIC change {refund.of}"
        yield CreditPosted(
            on=refund.on,
            account=refund.account,
            ref=refund.label,
            amount=refund.amount,
            reason=reason,
        )


@_implied.register
def _completion(done: OrderCompleted, history: History) -> Iterator[Event]:
    if (order := history.find(OrderPlaced, done.of)) is None:
        return
    on, account, ref = done.on, done.account, f"order {done.of}"
    if order.kind == "disconnect":
        yield Disconnected(on=on, account=account, ref=ref, reason=AT_CUSTOMERS_REQUEST)
    elif order.kind == "restoral" or (order.kind == "install" and _given_up(history, order.on)):
        yield Restored(on=on, account=account, ref=ref)
    elif order.service_class and order.kind == "change-class":
        yield ServiceClassChanged(
            on=on, account=account, ref=ref, service_class=order.service_class
        )


@_implied.register
def _cancellation(cancelled: OrderCancelled, history: History) -> Iterator[Event]:
    """An application that is given up ends the account, so that its deposit goes back."""
    if (order := history.find(OrderPlaced, cancelled.of)) is None or order.kind != "install":
        return
    installs = _installs(history, cancelled.on)
    if cancelled.of in installs and installs == _given_up(history, cancelled.on):
        ref = f"order {cancelled.of}"
        yield Disconnected(
            on=cancelled.on, account=cancelled.account, ref=ref, reason=AT_CUSTOMERS_REQUEST
        )


def _installs(history: History, day: date) -> set[str]:
    return {o.ref for o in history.of(OrderPlaced) if o.kind == "install" and o.on <= day}


def _given_up(history: History, day: date) -> set[str]:
    cancelled = {event.of for event in history.of(OrderCancelled) if event.on <= day}
    return cancelled and cancelled & _installs(history, day)
