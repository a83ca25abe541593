"""What must hold of an account's money, whatever was done to it."""

from collections import Counter
from itertools import groupby

from tollbook.domain.account.bad_debt import BadDebtPosted
from tollbook.domain.account.bills import LEVIES, BillIssued
from tollbook.domain.account.entries import FeeAssessed, PaymentDishonored, Tendered
from tollbook.domain.core.history import day_of
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.ledger.account.ledger import Ledger


def check_closed(case, day):
    """For an account that is closed through a day."""
    ledger = Ledger.at(case, day)
    _nothing_goes_back_twice(case.history)
    _no_open_item_is_below_zero(ledger)
    _only_cash_is_collected(ledger)
    _bad_debt_is_never_negative(ledger)
    check_deposit(case.history)


def check_deposit(history):
    assert Deposit.of(history).principal == sum(event.deposit_effect for event in history) >= 0


def _nothing_goes_back_twice(history):
    """Neither a tax, nor a period's charges of one category, nor the fees on one bill."""
    levied, charged, fees = Counter(), Counter(), Counter()
    for bill in history.of(BillIssued):
        for line in bill.lines:
            if line.category in LEVIES:
                levied[line.code] += line.amount
            elif line.period:
                charged[line.period, line.category] += line.amount
    for fee in history.of(FeeAssessed):
        fees[fee.kind, fee.of] += fee.amount
    assert not -levied, f"more tax returned than levied: {-levied}"
    assert not -charged, f"charges below zero: {-charged}"
    assert not -fees, f"fees below zero: {-fees}"


def _no_open_item_is_below_zero(ledger):
    parts = [
        part for item in ledger.bills for part in (item.regulated, item.unregulated, item.e911)
    ]
    assert min([*parts, *ledger.fees.values(), ledger.cash, ledger.credit]) >= 0


def _only_cash_is_collected(ledger):
    history = ledger.case.history
    received = sum(each.amount for each in history.of(Tendered))
    bounced = (e for e in history.of(PaymentDishonored))
    returned = sum(
        e.amount if e.of in ledger.amendments.never_paid else e.principal for e in bounced
    )
    assert min(ledger.e911_collected.values(), default=0) >= 0
    assert sum(ledger.e911_collected.values()) + ledger.cash <= received - returned


def _bad_debt_is_never_negative(ledger):
    debt = 0
    for day, postings in groupby(ledger.case.history.of(BadDebtPosted), day_of):
        debt -= sum(each.effect for each in postings)
        assert debt >= 0, f"bad debt of {debt} on {day}"
    assert not (debt and ledger.balance < 0), "money waits beside a bad debt"
    assert ledger.never_owed == 0
