"""Whether an account may call the numbers that a tariff blocks."""

from datetime import date

from attrs import frozen

from tollbook.domain.event import AccountEvent
from tollbook.domain.history import History


@frozen(kw_only=True, slots=False)
class PayPerCallChoice(AccountEvent):
    """What a customer has asked about calls to pay-per-call numbers."""


@frozen(kw_only=True, slots=False)
class PayPerCallUnblocked(PayPerCallChoice):
    """The customer asked in writing to be let through to pay-per-call numbers."""

    topic = "account.pay-per-call-unblocked"
    row = "pay-per-call"


@frozen(kw_only=True, slots=False)
class PayPerCallBlocked(PayPerCallChoice):
    """Calls to pay-per-call numbers are blocked again."""

    topic = "account.pay-per-call-blocked"
    row = "pay-per-call-end"
    rank = 1


def is_unblocked(history: History, day: date) -> bool:
    return isinstance(history.last(PayPerCallChoice, day), PayPerCallUnblocked)
