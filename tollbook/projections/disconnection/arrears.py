"""The debts for which service may be cut off, and the payment that clears them."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.account.standing import NONPAYMENT
from tollbook.domain.core.dates import Day
from tollbook.domain.core.money import from_cents, to_cents
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.case import Case
from tollbook.ledger.course import Course


@frozen(kw_only=True)
class Arrear:
    """A bill that a notice rests on. It may be of another account of the same customer."""

    account: str
    bill: str
    date: Day
    due: Day
    amount: Decimal
    """Undisputed, past due, and a ground under the tariff."""


def ledgers_at_stake(case: Case, day: date) -> list[Ledger]:
    """The account's and, where the tariff reaches them, those of the customer's other accounts."""
    cases = [case]
    rule = case.tariff.terms(day).disconnection[NONPAYMENT]
    if rule.reaches_other_accounts:
        cases += case.others_under_its_tariff(day)
    return [Course(each).run_to(day).ledger for each in cases]


def arrears_of(ledger: Ledger) -> Iterator[Arrear]:
    for item in ledger.bills:
        if amount := ledger.exposed(item):
            bill = item.event
            yield Arrear(
                account=ledger.case.id, bill=bill.ref, date=bill.on, due=item.due, amount=amount
            )


def cure(ledger: Ledger) -> Decimal:
    """The least payment that leaves no arrears. It exceeds them if other charges are paid first."""

    def clears(cents: int) -> bool:
        paid = ledger.copy()
        paid.cash += from_cents(cents)
        paid.settle()
        return not any(map(paid.exposed, paid.bills))

    return from_cents(bisect_left(range(max(to_cents(ledger.balance), 0)), True, key=clears))
