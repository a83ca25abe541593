"""Assigning a held item to an account, or dismissing it."""

from attrs import evolve

from tollbook.application.recording.attempt import Attempt
from tollbook.domain.account.entries import PaymentReceived
from tollbook.domain.bank.events import SHELF, ItemAssigned, ItemDismissed, ItemHeld
from tollbook.domain.core.errors import CannotHaveHappened, InvalidValue, NotFound
from tollbook.domain.core.event import Event
from tollbook.ledger.bank import outcome


def assign(attempt: Attempt, ref: str, account: str, payment: str) -> ItemAssigned:
    """On the bank's day, unless the account was opened, or the payment recorded, only later."""
    item, case = evolve(_held(attempt, ref), source=""), attempt.view.case(account)
    entry: Event
    if item.kind == "payment":
        if payment:
            raise InvalidValue(
                f"{ref} is a payment; only a return names the payment that it undoes"
            )
        entry = item.as_payment(account, max(item.on, case.opened.on))
    elif not payment:
        raise InvalidValue(f"{ref} is a return; name the payment of {account} that it undoes")
    elif undone := case.history.find(PaymentReceived, payment):
        entry = item.as_dishonor(account, payment, max(item.on, undone.on))
    else:
        raise NotFound(f"{account} has no payment {payment}")
    attempt.record(entry)
    return attempt.record(ItemAssigned(on=entry.on, of=ref, to=account))


def dismiss(attempt: Attempt, ref: str, reason: str) -> ItemDismissed:
    _held(attempt, ref)
    return attempt.record(ItemDismissed(on=attempt.day, of=ref, reason=reason))


def _held(attempt: Attempt, ref: str) -> ItemHeld:
    history = attempt.view.history(SHELF, ref)
    if (item := history.find(ItemHeld, ref)) is None:
        raise NotFound(f"the book holds no item {ref} from the bank")
    if settled := outcome(attempt.view, history):
        raise CannotHaveHappened(f"{ref} is no longer held: it was {settled}")
    return item
