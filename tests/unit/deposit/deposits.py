"""An account with a deposit, and every rate that a shipped tariff may ask for."""

from datetime import date, timedelta

from tests.support import load
from tollbook.ledger.closing import closing


def load_deposit(book, tariff, opening, extra):
    """On $365.00, each point of interest is a cent a day."""
    load(
        book,
        f"""
        2021-01-01 rate tariff={tariff} kind=deposit-short amount=2.00
        2021-01-01 rate tariff={tariff} kind=deposit-long amount=4.00
        2021-01-01 rate tariff={tariff} kind=deposit amount=3.00
        2021-01-01 open A1 tariff={tariff} {opening}
        2021-01-01 deposit A1 amount=365.00
        {extra}
        """,
    )


def figures(book, day):
    """What is held, what went to the balance, what was paid out, and the balance."""
    then = book.as_of(day)
    deposit, owed = then.deposit("A1"), then.owed("A1")
    return tuple(map(str, (deposit.principal, deposit.applied, deposit.refunded, owed.balance)))


def close_daily(book, first, last):
    first, last = date.fromisoformat(first), date.fromisoformat(last)
    for n in range((last - first).days + 1):
        assert not book.close_day(first + timedelta(n)).troubles


def closed_afresh(book, day):
    """What a close posts when it works the account out again from its first day."""
    with book.as_of()._view() as view:
        return closing(view.case("A1"), date.fromisoformat(day)).events
