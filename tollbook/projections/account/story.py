"""An account's events in plain words, with a running balance."""

from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.consequences import implied
from tollbook.domain.core.event import Voided
from tollbook.domain.core.money import ZERO
from tollbook.domain.customer.events import CustomerRegistered
from tollbook.domain.service_order.events import OrderCancelled
from tollbook.ledger.case import Case
from tollbook.projections.account.chronicle import chronicle
from tollbook.projections.account.telling import full_stop, in_words


@frozen(kw_only=True)
class StoryLine:
    """One event of an account, as a clerk would say it.

    The story is in business order. A voided entry is marked, and does not move the balance. The
    entries that merely come with an opening, a transfer or a cancelled application are left out;
    `history` has them all.
    """

    position: int
    date: date
    text: str
    amount: Decimal
    """What it added to the balance: nothing, if it was voided."""
    balance: Decimal
    """After it."""
    voided: bool


def story(case: Case, day: date) -> tuple[StoryLine, ...]:
    """As it happened. An opening, a cancellation or a transfer speaks for what it brings."""
    events = chronicle(case, day).events
    voids = {event.target: event for event in events if isinstance(event, Voided)}
    speaking = (event for event in events if isinstance(event, AccountOpened | OrderCancelled))
    brought = [each for event in speaking for each in implied(event, case.history)]
    lines, balance = [], ZERO
    for event in events:
        if isinstance(event, Voided | CustomerRegistered) or event in brought:
            continue
        text, amount = in_words(event, case.history), event.effect
        if void := voids.get(event.position):
            text, amount = full_stop(f"Voided: {text} Reason: {void.reason}"), ZERO
        balance += amount
        lines.append(
            StoryLine(
                position=event.position,
                date=event.on,
                text=text,
                amount=amount,
                balance=balance,
                voided=void is not None,
            )
        )
    return tuple(lines)
