"""Placing a payment: on the account that it names exactly, else on hold."""

from collections.abc import Iterator

from tollbook.application.imports.bank.offers import Offer, opened_on
from tollbook.application.view import View
from tollbook.domain.account.entries import PaymentReceived
from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.bank.deadlines import add_banking_days
from tollbook.domain.bank.marks import Mark
from tollbook.domain.bank.originals import is_from_a_file, records_of
from tollbook.domain.core.event import Event

_KEYING_DAYS = 5


def own_records(view: View, offer: Offer) -> Iterator[PaymentReceived]:
    """The payments by which the carrier has recorded this very entry, with its trace.

    A debit of its own it may date as it likes. A credit on another day may be another credit.
    """
    item = offer.item
    if not offer.entry_class or item.kind not in ("payment", "debit"):
        return
    for history in view.histories("account", view.subjects("trace", item.trace)):
        if item.kind == "debit" and item.given_account in ("", history.subject):
            yield from records_of(item, history)
        elif item.given_account == history.subject:
            yield from (own for own in records_of(item, history) if own.on == item.on)


def placed(view: View, offer: Offer) -> Event:
    item = offer.item
    if reason := item.reason or _doubt(view, offer):
        return offer.held(reason).item
    return item.as_payment(item.given_account, item.on)


def may_repeat(ref: str) -> str:
    return f"it may repeat {ref}, which came in another transmission"


def _doubt(view: View, offer: Offer) -> str:
    item = offer.item
    if not item.given_account:
        return "it names no account"
    history = view.history_for(item.given_account, PaymentReceived)
    if (opened := next(iter(history.of(AccountOpened)), None)) is None:
        return "the book has no such account"
    if item.on < opened.on:
        return f"the account was not opened until {opened.on}"
    if offer.other_account and opened_on(view, offer.other_account):
        return f"it also names account {offer.other_account}"
    for payment in (each for each in history.of(PaymentReceived) if each.amount == item.amount):
        if _is_the_check_elsewhere(offer, payment):
            return may_repeat(payment.ref)
        if _may_be_keyed_as(offer, payment):
            return f"it may be {payment.label} of {payment.on}, which came from no bank file"
    return ""


def _is_the_check_elsewhere(offer: Offer, payment: PaymentReceived) -> bool:
    """A bank that sends a day's checks again may have put them in other batches."""
    mark = Mark.parse(payment.bank_mark)
    if not (mark and offer.is_numbered_check and payment.on == offer.item.on):
        return False
    return mark.instrument == offer.mark.instrument and mark.transmission != offer.mark.transmission


def _may_be_keyed_as(offer: Offer, payment: PaymentReceived) -> bool:
    """A business also sends its remittance advice to the office, where a clerk may enter it.

    So may a clerk who missed a check that shared its place with another.
    """
    if is_from_a_file(payment) or payment.is_by_card:
        return False
    if payment.trace:
        is_likely = payment.trace == offer.item.trace and payment.on != offer.item.on
    else:
        is_likely = offer.entry_class in ("CCD", "CTX") or offer.number > 1
    first, last = (add_banking_days(offer.item.on, n * _KEYING_DAYS) for n in (-1, 1))
    return is_likely and first <= payment.on <= last
