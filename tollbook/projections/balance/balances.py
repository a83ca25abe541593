"""Every account's balance at once."""

from datetime import date
from decimal import Decimal

from attrs import frozen


@frozen
class Balance:
    """One account's posted balance. It is negative where the customer is in credit."""

    account: str
    balance: Decimal


@frozen(kw_only=True)
class Balances:
    """The balance of every account that was open by a day, in order of account."""

    on: date
    total: Decimal
    accounts: tuple[Balance, ...]
