"""What a toll carrier that withdrew owes for its customers' changes."""

from collections.abc import Iterator
from decimal import Decimal

from attrs import frozen

from tollbook.domain.core.dates import Day
from tollbook.domain.core.money import rounded
from tollbook.ledger.case import Case
from tollbook.ledger.presubscription.costs import costs


@frozen(kw_only=True)
class WithdrawalCharge:
    """The charge for one customer's change, which the toll carrier that withdrew owes."""

    account: str
    date: Day
    change: str
    amount: Decimal


def withdrawal_charges(case: Case, carrier: str) -> Iterator[WithdrawalCharge]:
    """The change charges that a carrier owes in its former customer's place."""
    for cost in costs(case):
        if cost.payer == carrier:
            day, amount = cost.act.on, cost.amount
            if amount is None:
                amount = rounded(case.tariff.required_rate("pic-change", day, cost.rule.clause))
            yield WithdrawalCharge(account=case.id, date=day, change=cost.change.ref, amount=amount)
