"""Assigning a held item to an account, or dismissing it."""

from attrs import evolve

from tollbook.application.commands import Command
from tollbook.domain.bank import SHELF, ItemAssigned, ItemDismissed, ItemHeld
from tollbook.domain.entries import PaymentReceived
from tollbook.domain.errors import CannotHaveHappened, InvalidValue, NotFound
from tollbook.domain.event import Event
from tollbook.projections.held import outcome


def assign(command: Command, ref: str, account: str, payment: str) -> ItemAssigned:
    """On the bank's day, unless the account was opened, or the payment recorded, only later."""
    item, case = evolve(_held(command, ref), source=""), command.view.case(account)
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
    command.record(entry)
    return command.record(ItemAssigned(on=entry.on, of=ref, to=account))


def dismiss(command: Command, ref: str, reason: str) -> ItemDismissed:
    _held(command, ref)
    return command.record(ItemDismissed(on=command.day, of=ref, reason=reason))


def _held(command: Command, ref: str) -> ItemHeld:
    history = command.view.history(SHELF, ref)
    if (item := history.find(ItemHeld, ref)) is None:
        raise NotFound(f"the book holds no item {ref} from the bank")
    if settled := outcome(command.view, history):
        raise CannotHaveHappened(f"{ref} is no longer held: it was {settled}")
    return item
