"""An account's open items, and which money pays which."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import takewhile
from operator import attrgetter
from typing import Self

from tollbook.domain.account.bad_debt import WRITE_OFF, BadDebtPosted
from tollbook.domain.account.entries import ChargeAssessed, ChargePosted, charge_key
from tollbook.domain.account.protections import PaymentPlanAgreed
from tollbook.domain.core.dates import FIRST_DAY, add_months
from tollbook.domain.core.money import ZERO, total
from tollbook.ledger.account.amendments import Amendments
from tollbook.ledger.account.open_item import Item, Overdue
from tollbook.ledger.case import Case

FeeKey = tuple[str, str]
"""A fee's kind, and the bill or payment that drew it."""

_falling_due = attrgetter("due")


class OpenItems:
    """What is unpaid, and the money that has no charge to pay yet. Only cash is *collected*."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.day = FIRST_DAY
        self.amendments = Amendments(case.history)
        self.bills: list[Item] = []
        self.unbilled: dict[str, Item] = {}
        self.fees: dict[FeeKey, Decimal] = {}
        self.cash = ZERO
        self.credit = ZERO
        self.e911_collected: dict[str, Decimal] = {}
        """By bill."""
        self.written_off = ZERO
        """What stands as bad debt."""
        self.never_owed = ZERO
        """The part of it whose charges were taken back. It pays nothing until it is reversed."""
        self.overdue: list[Overdue] = []
        """In order of day."""
        self.plan: PaymentPlanAgreed | None = None
        """One that is being kept."""
        self.installment = 0
        """The plan's first whose due date has not passed."""
        self._fees_written_off: dict[FeeKey, Decimal] = {}
        self._e911_written_off: dict[str, Decimal] = {}

    def copy(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        twin.bills = [item.copy() for item in self.bills]
        twin.unbilled = {key: item.copy() for key, item in self.unbilled.items()}
        twin.fees, twin.overdue = dict(self.fees), list(self.overdue)
        twin.e911_collected = dict(self.e911_collected)
        twin._fees_written_off = dict(self._fees_written_off)
        twin._e911_written_off = dict(self._e911_written_off)
        return twin

    @property
    def waiting(self) -> Decimal:
        return self.cash + self.credit + self.never_owed

    @property
    def balance(self) -> Decimal:
        items = (*self.bills, *self.unbilled.values())
        return total(item.unpaid for item in items) + total(self.fees.values()) - self.waiting

    @property
    def past_due(self) -> Decimal:
        """A one-time charge has no due date until it is billed, however long it has aged."""
        owed = total(item.bare for item in self.bills if item.due < self.day)
        for item in self.unbilled.values():
            if not isinstance(item.event, ChargePosted | ChargeAssessed):
                owed += item.unpaid if (self.due_unbilled(item) or self.day) < self.day else ZERO
        return owed

    def due_unbilled(self, item: Item) -> date | None:
        """A debt that no bill has carried within a month ages as if one had then."""
        case, billed = self.case, add_months(item.event.on, 1)
        if case.opened.bill_day and not case.account.disconnection(self.day):
            return None
        return case.due_dates(billed, None)[0]

    def behind(self, installment: int) -> Decimal:
        """What is still to pay for the plan to be kept through an installment."""
        left = total(item.under_plan for item in self.bills)
        return max(left - self.plan.left_after(installment), ZERO) if self.plan else ZERO

    def open_bill(self, ref: str) -> Item | None:
        return next((item for item in self.bills if item.event.ref == ref), None)

    def allocate(self) -> None:
        """Money waits for service that was billed too late, before it pays what ranks after."""
        if self.bills or self.unbilled or self.fees:
            self._allocate(self._order())

    def _allocate(self, order: Sequence[str]) -> None:
        kept = self.amendments.billed_too_late(self.day)
        if self.cash:
            self.cash = self._spend(self.cash, order, self.e911_collected, kept)
        if self.credit:
            self.credit = self._spend(self.credit, order, {}, max(kept - self.cash, ZERO))

    def aim(self, money: Decimal, bill: str, *, is_cash: bool) -> None:
        """Pays one bill, and leaves the rest to wait."""
        if item := self.open_bill(bill):
            e911 = self.e911_collected if is_cash else {}
            money = _pay(item, money, item.shield + item.planned, e911)
            money = _pay(item, _pay_planned(item, money, e911), ZERO, e911)
            self._drop_paid()
        if is_cash:
            self.cash += money
        else:
            self.credit += money

    def waive(self, money: Decimal, kind: str, of: str) -> None:
        """A credit for a fee. If that was paid already, the credit is money like any other."""
        for key in fees_in_order(self.fees, kind, of):
            money = self._pay_fee(key, money)
        self.credit += money

    def release_fees(self) -> None:
        """A fee that was taken back after it was paid becomes money to allocate."""
        for fee in [fee for fee, unpaid in self.fees.items() if unpaid <= 0]:
            back, given_up = -self.fees.pop(fee), self._fees_written_off.get(fee, ZERO)
            if unpaid := min(back, given_up, self.written_off - self.never_owed):
                self._fees_written_off[fee] = given_up - unpaid
                self.never_owed += unpaid
            self.credit += back - unpaid

    def post_bad_debt(self, posted: Sequence[BadDebtPosted]) -> None:
        """What comes back from bad debt on a day comes before what is written off."""
        back = total(event.effect for event in posted if event.kind != WRITE_OFF)
        for effect in (back, total(event.effect for event in posted) - back):
            self.written_off -= effect
            if effect < 0:
                self._write_off(-effect)
            elif lacking := self._recover(effect):
                self.unbilled[charge_key(posted[0])] = Item(posted[0], lacking)

    def _write_off(self, amount: Decimal) -> None:
        """A recovery whose money was returned is the first to go back to bad debt."""
        for item in self.unbilled.values():
            if isinstance(item.event, BadDebtPosted):
                amount = item.pay(amount, ZERO)
        fees = dict(self.fees)
        self.never_owed += self._spend(amount, self._order(), self._e911_written_off)
        for fee, unpaid in fees.items():
            given_up = unpaid - self.fees.get(fee, ZERO)
            self._fees_written_off[fee] = self._fees_written_off.get(fee, ZERO) + given_up

    def _recover(self, amount: Decimal) -> Decimal:
        """Takes waiting money for a debt that was written off. Returns what is lacking."""
        never_owed = min(amount, self.never_owed)
        cash = min(amount - never_owed, self.cash)
        credit = min(amount - never_owed - cash, self.credit)
        lacking = amount - never_owed - cash - credit
        self.never_owed -= never_owed
        self.cash, self.credit = self.cash - cash, self.credit - credit
        for bill, fee in self._e911_written_off.items():
            self._e911_written_off[bill] -= (paid := min(fee, cash))
            self.e911_collected[bill] = self.e911_collected.get(bill, ZERO) + paid
            cash -= paid
        return lacking

    def _spend(
        self, money: Decimal, order: Sequence[str], e911: dict[str, Decimal], kept: Decimal = ZERO
    ) -> Decimal:
        """On unshielded charges and installments as they fall due; then fees; then the disputed."""
        bills = sorted(self.bills, key=_falling_due) if len(self.bills) > 1 else self.bills
        for part in (*order, ""):
            if part == "fees":
                money = self._pay_fees(money)
                continue
            for item in bills:
                if self.plan:
                    money = self._pay_installments(self.plan, money, item.due, e911)
                if not (money := _pay(item, money, item.shield + item.planned, e911, part)):
                    break
        if self.plan:
            money = self._pay_installments(self.plan, money, date.max, e911)
        if money > kept:
            money -= kept
            for item in self.unbilled.values():
                money = _pay(item, money, item.shield, e911)
            money = self._pay_fees(money)
            for item in bills:
                if item.shield:
                    money = _pay(item, money, ZERO, e911)
            money += kept
        self._drop_paid()
        return money

    def _order(self) -> Sequence[str]:
        """The parts that are paid on all bills in turn. Of several rules, the last has its way."""
        rule = self.case.tariff.terms(self.day).payments
        return rules[-1].order if rule and (rules := self.case.under(rule, self.day)) else ()

    def _pay_installments(
        self, plan: PaymentPlanAgreed, money: Decimal, through: date, e911: dict[str, Decimal]
    ) -> Decimal:
        coming = range(self.installment, plan.installments + 1)
        due = sum(1 for _ in takewhile(lambda n: plan.due_date(n) <= through, coming))
        left = wanted = min(money, self.behind(self.installment + due - 1)) if due else ZERO
        for item in self.bills:
            left = _pay_planned(item, left, e911)
        return money - wanted + left

    def _pay_fees(self, money: Decimal) -> Decimal:
        for key in list(self.fees):
            money = self._pay_fee(key, money)
        return money

    def _pay_fee(self, key: FeeKey, money: Decimal) -> Decimal:
        self.fees[key] -= (paid := min(money, self.fees[key]))
        if not self.fees[key]:
            del self.fees[key]
        return money - paid

    def _drop_paid(self) -> None:
        self.bills = [i for i in self.bills if i.regulated or i.unregulated or i.e911]
        if self.unbilled:
            self.unbilled = {key: item for key, item in self.unbilled.items() if item.unpaid}


def _pay_planned(item: Item, money: Decimal, e911: dict[str, Decimal]) -> Decimal:
    if paid := min(money, item.under_plan):
        item.planned = item.under_plan - paid
        _pay(item, paid, item.shield, e911)
    return money - paid


def _pay(
    item: Item, money: Decimal, shield: Decimal, e911: dict[str, Decimal], part: str = ""
) -> Decimal:
    fee = item.e911
    money = item.pay(money, shield, part)
    if fee:
        e911[item.event.ref] = e911.get(item.event.ref, ZERO) + fee - item.e911
    return money


def fees_in_order(fees: Iterable[FeeKey], kind: str, of: str) -> list[FeeKey]:
    """Those that a credit of this kind gives up: the one that it names, then the latest."""
    of_the_kind = [key for key in fees if key[0] == kind][::-1]
    return sorted(of_the_kind, key=lambda key: key[1] != of)
