"""The open-item ledger: which money paid which charge.

A day is `begin`, any number of `post`, then `settle`. Money is allocated only in `settle`, so the
order of a day's events never matters, and a correction nets with its original.

A dishonored payment counts as never made, and a credited dispute as never billed. The ledger
is told of both beforehand, through `amend`, and folds as if that had always been so.
"""

from collections.abc import Callable, Iterable
from copy import copy
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from tollbook.domain.account.bills import Bill, PaymentDeferred, PaymentDemanded
from tollbook.domain.account.entries import (
    FeeAssessed,
    FeeCharged,
    PaymentDishonored,
    PaymentReceived,
    charge_key,
)
from tollbook.domain.account.standing import NoticeMailed
from tollbook.domain.core.dates import FIRST_DAY, add_days, add_months
from tollbook.domain.core.event import Assessment, Event
from tollbook.domain.core.history import History
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.core.reasons import Reason, all_met
from tollbook.domain.dispute.events import DisputeEvent, DisputeOpened, DisputeResolved
from tollbook.ledger.account.demand import demand_conditions
from tollbook.ledger.account.open_item import Item
from tollbook.ledger.account.shield import Shield, shields
from tollbook.ledger.case import Case

Amendment = PaymentDishonored | DisputeResolved


class Overdue(NamedTuple):
    """A bill's unpaid, unshielded amount on the eve of one of its monthly late days."""

    bill: Event
    day: date
    amount: Decimal
    regulated: Decimal
    makes_bill_late: bool
    is_first: bool


class Ledger:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.day = FIRST_DAY
        self.bills: list[Item] = []
        self.unbilled: dict[str, Item] = {}
        self.fees: dict[tuple[str, str], Decimal] = {}
        self.waiting = ZERO
        """Money that has no charge to pay yet."""
        self.overdue: list[Overdue] = []
        self.noticed: dict[date, set[str]] = {}
        """For each day on which a notice was mailed, the bills that it covers."""
        self.shields = shields(case) if case.history.of(DisputeOpened) else []
        self._rest_paid: dict[str, date] = {}
        self._never_paid: set[str] = set()
        self._never_billed: dict[str, Decimal] = {}
        self._has_negatives = False

    @classmethod
    def at(cls, case: Case, day: date) -> "Ledger":
        """The ledger of what is recorded, at the end of a day. It does not watch for lateness."""
        ledger, history = cls(case), case.history
        for amendment in amendments(history):
            if amendment.on <= day:
                ledger.amend(amendment)
        for event in history.events:
            if event.on != ledger.day:
                if event.on > day:
                    break
                ledger.settle()
                ledger.day = event.on
            _HANDLERS[type(event)](ledger, event)
        ledger.settle()
        ledger.day = day
        return ledger

    def amend(self, amendment: Amendment) -> None:
        if isinstance(amendment, PaymentDishonored):
            self._never_paid.add(amendment.of)
        else:
            self._never_billed[amendment.of] = amendment.amount

    def begin(self, day: date) -> None:
        """Moves to a morning, noting each bill that was overdue on a late day along the way."""
        self.day, seen = day, len(self.overdue)
        for item in self.bills:
            while item.next_late_day <= day:
                regulated, unregulated, e911 = item.outside(item.shield)
                if amount := regulated + unregulated + e911:
                    late, first = not item.months_late, not item.has_been_overdue
                    self.overdue.append(
                        Overdue(
                            item.event, item.next_late_day, amount, regulated + e911, late, first
                        )
                    )
                    item.has_been_overdue = True
                item.months_late += 1
                item.next_late_day = add_months(item.first_late_day, item.months_late)
        if len(self.overdue) > seen + 1:
            self.overdue[seen:] = sorted(self.overdue[seen:], key=lambda each: each.day)

    def post(self, events: Iterable[Event]) -> None:
        for event in events:
            _HANDLERS[type(event)](self, event)

    def settle(self) -> None:
        if self._has_negatives:
            self._release_negatives()
        if self.waiting and (self.bills or self.unbilled or self.fees):
            self._allocate()
        if self.shields:
            self._note_undisputed_parts_paid()
        if self.day in self.noticed:
            self.noticed[self.day] = {item.event.ref for item in self.bills if self.exposed(item)}

    def copy(self) -> "Ledger":
        """A ledger to come back to. It shares the amendments, which only grow."""
        twin = copy(self)
        twin.bills = [copy(item) for item in self.bills]
        twin.unbilled = {key: copy(item) for key, item in self.unbilled.items()}
        twin.fees, twin._rest_paid = dict(self.fees), dict(self._rest_paid)
        twin.overdue = list(self.overdue)
        return twin

    @property
    def balance(self) -> Decimal:
        items = (*self.bills, *self.unbilled.values())
        return total(item.unpaid for item in items) + total(self.fees.values()) - self.waiting

    @property
    def past_due(self) -> Decimal:
        return total(item.unpaid - item.shielded for item in self.bills if item.due < self.day)

    def exposed(self, item: Item) -> Decimal:
        """The part of a bill for which service may be cut off today."""
        if item.due >= self.day:
            return ZERO
        protecting = (s for s in self._shields_of(item) if not self.lapse(s, item))
        return item.outside(total(map(self._shielded_by, protecting)))[0]

    def lapse(self, shield: Shield, item: Item) -> Reason | None:
        return shield.lapse(self.day, item.due, self._rest_paid.get(shield.dispute.opened.ref))

    def _shields_of(self, item: Item) -> list[Shield]:
        return [s for s in self.shields if s.dispute.opened.of == item.event.ref]

    def _shielded_by(self, shield: Shield) -> Decimal:
        credited = self._never_billed.get(shield.dispute.opened.ref, ZERO)
        return max(shield.amount(self.day) - credited, ZERO)

    def _allocate(self) -> None:
        """Unshielded service charges, oldest first; then fees; then what is shielded."""
        money = self.waiting
        for item in (*self.bills, *self.unbilled.values()):
            if not (money := item.pay(money, item.shield)):
                break
        else:
            for key, unpaid in list(self.fees.items()):
                paid = min(money, unpaid)
                money -= paid
                self.fees[key] = unpaid - paid
                if paid == unpaid:
                    del self.fees[key]
            for item in self.bills:
                if item.shield:
                    money = item.pay(money, ZERO)
        self.waiting = money
        self.bills = [i for i in self.bills if i.regulated or i.unregulated or i.e911]
        if self.unbilled:
            self.unbilled = {key: item for key, item in self.unbilled.items() if item.unpaid}

    def _release_negatives(self) -> None:
        """Credits, and fees taken back after they were paid, become money to allocate."""
        self._has_negatives = False
        for fee in [fee for fee, unpaid in self.fees.items() if unpaid <= 0]:
            self.waiting -= self.fees.pop(fee)
        for key in [key for key, item in self.unbilled.items() if item.unpaid <= 0]:
            credit = self.unbilled.pop(key)
            for item in self.bills:
                removed = min(item.e911, max(-credit.e911, ZERO))
                item.e911 -= removed
                credit.e911 += removed
            self.waiting -= credit.unpaid
        self.bills = [item for item in self.bills if item.unpaid]

    def _note_undisputed_parts_paid(self) -> None:
        for item in self.bills:
            if item.shield:
                for shield in self._shields_of(item):
                    ref = shield.dispute.opened.ref
                    if item.unpaid > item.shield:
                        self._rest_paid.pop(ref, None)
                    else:
                        self._rest_paid.setdefault(ref, self.day)

    def _bill(self, bill: Bill) -> None:
        if bill.amount < 0:
            self.waiting -= bill.amount
            item = Item(bill)
        else:
            item = Item(
                bill, bill.amount - bill.unregulated - bill.e911, bill.unregulated, bill.e911
            )
        if self.unbilled:
            for key in [
                key for key, c in self.unbilled.items() if c.unpaid > 0 and bill.carries(key)
            ]:
                item.absorb(self.unbilled.pop(key))
        if self._never_billed:
            disputes = (shield.dispute.opened.ref for shield in self._shields_of(item))
            self.waiting += item.strike(total(self._never_billed.get(d, ZERO) for d in disputes))
        if item.regulated or item.unregulated or item.e911:
            self._set_due(item, bill.due)
            self.bills.append(item)
            if len(self.bills) > 1 and self.bills[-2].event.on == bill.on:
                self.bills.sort(key=lambda each: (each.event.on, each.due, each.event.ref))

    def _set_due(self, item: Item, due: date | None) -> None:
        item.due, item.first_late_day = self.case.tariff.due_dates(item.event.on, due)
        item.next_late_day = item.first_late_day
        item.months_late = 0

    def _open_bill(self, ref: str) -> Item | None:
        return next((item for item in self.bills if item.event.ref == ref), None)

    def _deferral(self, deferral: PaymentDeferred) -> None:
        if (item := self._open_bill(deferral.of)) and deferral.due > item.due:
            late_already = item.months_late
            self._set_due(item, deferral.due)
            if late_already:
                # It is no later for being deferred: its next late day is not a first one.
                item.first_late_day = add_months(item.next_late_day, -1)
                item.months_late = 1

    def _demand(self, demand: PaymentDemanded) -> None:
        item, rule = self._open_bill(demand.of), self.case.tariff.terms(demand.on).early_demand
        if item and rule and all_met(demand_conditions(self.case, demand)):
            due = add_days(demand.on, rule.days)
            if due < item.due:
                self._set_due(item, due)

    def _payment(self, payment: PaymentReceived) -> None:
        if payment.ref not in self._never_paid:
            self.waiting += payment.amount

    def _fee(self, fee: FeeCharged | FeeAssessed) -> None:
        key = fee.kind, fee.of
        self.fees[key] = self.fees.get(key, ZERO) + fee.amount
        self._has_negatives |= fee.amount <= 0

    def _dispute(self, _event: DisputeEvent) -> None:
        for item in self.bills:
            item.shield = total(map(self._shielded_by, self._shields_of(item)))

    def _notice(self, notice: NoticeMailed) -> None:
        self.noticed[notice.on] = set()

    def _amendment(self, _event: PaymentDishonored) -> None:
        """Already taken into account, from the day of what it amends."""

    def _other(self, event: Event) -> None:
        """Anything else that moves the balance is a one-time charge or a credit."""
        if amount := event.effect:
            part = getattr(event, "part", "regulated")
            if amount < 0 and not isinstance(event, Assessment):
                self.waiting -= amount
                return
            item = self.unbilled.setdefault(charge_key(event), Item(event))
            setattr(item, part, getattr(item, part) + amount)
            self._has_negatives |= amount < 0


class _Handlers(dict[type, Callable[[Ledger, Any], None]]):
    """An event is handled as the nearest of its base classes is."""

    def __missing__(self, kind: type) -> Callable[[Ledger, Any], None]:
        self[kind] = self[kind.__mro__[1]]
        return self[kind]


_HANDLERS = _Handlers(
    {
        Event: Ledger._other,
        Bill: Ledger._bill,
        PaymentDeferred: Ledger._deferral,
        PaymentDemanded: Ledger._demand,
        PaymentReceived: Ledger._payment,
        PaymentDishonored: Ledger._amendment,
        FeeCharged: Ledger._fee,
        FeeAssessed: Ledger._fee,
        DisputeEvent: Ledger._dispute,
        NoticeMailed: Ledger._notice,
    }
)


def amendments(history: History) -> list[Amendment]:
    return [*history.of(PaymentDishonored), *history.of(DisputeResolved)]


def amended_day(amendment: Amendment, history: History) -> date:
    """The first day that an amendment changes."""
    if isinstance(amendment, PaymentDishonored):
        return history.answered(amendment, PaymentReceived, amendment.of).on
    dispute = history.answered(amendment, DisputeOpened, amendment.of)
    return history.answered(dispute, Bill, dispute.of).on
