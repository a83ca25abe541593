"""The book as a double-entry journal. A debit is positive and a credit negative."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.account.bad_debt import BadDebtPosted
from tollbook.domain.account.bills import ONE_TIME, Bill, BillIssued, BillLine
from tollbook.domain.account.day_order import as_happened
from tollbook.domain.account.entries import (
    CreditPosted,
    FeeAssessed,
    FeeCharged,
    OverpaymentRefunded,
    PaymentDishonored,
    PaymentReceived,
)
from tollbook.domain.account.opening import BroughtForward
from tollbook.domain.account.payouts import PayoutStep
from tollbook.domain.carrier.locks import PeriodLocked
from tollbook.domain.core.dates import ONE_DAY, Day
from tollbook.domain.core.event import Assessment, Event, Voided
from tollbook.domain.core.history import History
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.deposit.events import DepositEvent
from tollbook.domain.dispute.events import DisputeResolved
from tollbook.projections.documents.wording import describe

RECEIVABLE = "Assets:Receivable"
DEPOSITS = "Liabilities:Deposits"
CASH = "Assets:Cash"
E911 = "Liabilities:E911"

_PLAIN = re.compile(r"[A-Z0-9][A-Za-z0-9]*(-[A-Za-z0-9]+)*")


@frozen
class Posting:
    """One side of a journal entry: a debit if positive, and a credit if negative."""

    ledger: str
    """The ledger account, such as Assets:Cash."""
    amount: Decimal


@frozen(kw_only=True)
class JournalEntry:
    """The double entry for one event that moves money. `account` is the customer's."""

    position: int
    date: Day
    """The day on which it is journaled."""
    account: str
    topic: str
    text: str
    postings: tuple[Posting, ...]
    """They add up to zero."""
    concerns: Day | None = None
    """Its business day, if that was locked when it was recorded."""


def component(name: str) -> str:
    """Any text as one part of a ledger account's name. No two texts give the same.

    A plain name never holds two hyphens together, and an escaped one always does.
    """
    if _PLAIN.fullmatch(name):
        return name
    return "X--" + re.sub(r"[^A-Za-z0-9]", lambda found: f"-{ord(found[0]):X}-", name)


def journal_of(
    history: History, locks: Sequence[PeriodLocked], since: date, day: date
) -> list[JournalEntry]:
    """By journal date. It needs no opening, since a void of that must take no entry away."""
    account, log = history.subject, {event.position: event for event in history.log}
    entries = []
    for event in as_happened(log.values()):
        if not since <= (journaled := _journal_date(event, locks)) <= day:
            continue
        concerns = None if journaled == event.on else event.on
        if isinstance(event, Voided):
            struck = log[event.target]
            postings = tuple(Posting(p.ledger, -p.amount) for p in _postings(account, struck))
            text = f"Void of {struck.label} at position {struck.position}: {event.reason}"
        else:
            postings, text = _postings(account, event), describe(event)
        if postings:
            entries.append(
                JournalEntry(
                    position=event.position,
                    date=journaled,
                    account=account,
                    topic=event.topic,
                    text=f"{text} (concerns {concerns})" if concerns else text,
                    postings=postings,
                    concerns=concerns,
                )
            )
    return sorted(entries, key=lambda entry: entry.date)


def _journal_date(event: Event, locks: Sequence[PeriodLocked]) -> date:
    """Each lock reaches further than the one before, so only the last before the event counts."""
    earlier = bisect_left(locks, event.position, key=lambda lock: lock.position)
    if not earlier or event.on > (locked := locks[earlier - 1].on):
        return event.on
    return max(event.recorded_at.date() if event.recorded_at else locked, locked + ONE_DAY)


def _postings(account: str, event: Event) -> tuple[Posting, ...]:
    """One ledger account takes whatever is left, so that an entry of any kind balances."""
    amounts = {
        f"{RECEIVABLE}:{component(account)}": event.effect,
        f"{DEPOSITS}:{component(account)}": -event.deposit_effect,
        "Expenses:Deposit-Interest": event.interest_paid,
    }
    for ledger, amount in _billed(event) if isinstance(event, Bill) else ():
        amounts[ledger] = amounts.get(ledger, ZERO) - amount
    rest = _counterpart(event)
    amounts[rest] = amounts.get(rest, ZERO) - total(amounts.values())
    return tuple(Posting(ledger, amount) for ledger, amount in amounts.items() if amount)


def _billed(bill: Bill) -> Iterator[tuple[str, Decimal]]:
    if isinstance(bill, BillIssued):
        yield from ((_ledger_of(x), x.amount) for x in bill.lines if x.category != ONE_TIME)
    else:
        yield E911, bill.e911
        yield "Income:Service:Unregulated", bill.unregulated


def _ledger_of(line: BillLine) -> str:
    match line.category:
        case "tax":
            return f"Liabilities:Taxes:{_titled(line.code)}"
        case "usf":
            return f"Liabilities:Universal-Service:{_titled(line.code)}"
        case "e911":
            return E911
        case "credited":
            return "Income:Credits"
        case _ if line.provider:
            return f"Liabilities:Providers:{_titled(line.provider)}"
        case category:
            return f"Income:Service:{_titled(category)}"


def _counterpart(event: Event) -> str:
    match event:
        case PaymentReceived() | PaymentDishonored() | OverpaymentRefunded() | DepositEvent():
            return CASH
        case PayoutStep():
            return CASH
        case BroughtForward():
            return "Equity:Opening-Balances"
        case Bill():
            return "Income:Service:Billed-Elsewhere"
        case FeeAssessed() | FeeCharged():
            return f"Income:Fees:{_titled(event.kind)}"
        case BadDebtPosted():
            return "Expenses:Bad-Debt"
        case CreditPosted(is_of_a_fee=True):
            return f"Income:Fees:{_titled(event.kind)}"
        case CreditPosted() | DisputeResolved():
            return "Income:Credits"
        case _ if getattr(event, "part", "") == "e911":
            return E911
        case Assessment():
            return f"Income:One-Time:{_titled(event.kind)}"
        case _:
            return "Income:One-Time:Other"


def _titled(words: str) -> str:
    return component("-".join(word[:1].upper() + word[1:] for word in re.split("[ -]", words)))
