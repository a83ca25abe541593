"""Every account's balance at once."""

from datetime import date
from decimal import Decimal

from attrs import frozen


@frozen
class Balance:
    account: str
    balance: Decimal


@frozen(kw_only=True)
class Balances:
    on: date
    total: Decimal
    accounts: tuple[Balance, ...]
