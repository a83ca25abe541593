"""The register of aged receivables."""

from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.ledger.case import Case
from tollbook.projections.balance.owed import owed
from tollbook.projections.customer.holder import holder_of


@frozen(kw_only=True)
class Receivable:
    """One account's balance, split by age as `Owed.aging` splits it."""

    account: str
    name: str
    balance: Decimal
    aging: dict[str, Decimal]


def receivable(case: Case, day: date) -> list[Receivable]:
    answer = owed(case, day)
    if not any(answer.aging.values()):
        return []
    name = holder_of(case, day).name
    return [Receivable(account=case.id, name=name, balance=answer.balance, aging=answer.aging)]
