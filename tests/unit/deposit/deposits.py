"""An account with a deposit, and every rate that a shipped tariff may ask for."""

from tests.support import load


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
