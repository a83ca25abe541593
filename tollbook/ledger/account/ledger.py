"""The open-item ledger: what each event does to an account's charges and its money.

A day is `begin`, any number of `post`, then `settle`. Money is allocated only in `settle`, so the
order of a day's events never matters, and a correction nets with its original.
"""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Self

from tollbook.domain.account.bad_debt import BadDebtPosted
from tollbook.domain.account.bills import (
    ONE_TIME,
    Bill,
    BillIssued,
    PaymentDeferred,
    PaymentDemanded,
)
from tollbook.domain.account.entries import (
    CreditPosted,
    FeeAssessed,
    FeeCharged,
    PaymentDishonored,
    PaymentReceived,
    charge_key,
)
from tollbook.domain.account.opening import BroughtForward
from tollbook.domain.account.protections import PaymentPlanAgreed
from tollbook.domain.account.standing import NoticeMailed
from tollbook.domain.account.taxes import E911Refused
from tollbook.domain.core.dates import FIRST_DAY, ONE_DAY, add_days
from tollbook.domain.core.event import Assessment, Event
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.core.reasons import all_met
from tollbook.domain.deposit.events import DepositApplied
from tollbook.domain.dispute.events import DisputeEvent
from tollbook.ledger.account.corrections import sum_of
from tollbook.ledger.account.demand import demand_conditions
from tollbook.ledger.account.grounds import levied_on
from tollbook.ledger.account.lateness import Lateness
from tollbook.ledger.account.open_item import Item
from tollbook.ledger.case import Case


class Ledger(Lateness):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.e911_removed = ZERO
        """What the removals of refused fees have in fact taken off bills."""
        self._restated_through = FIRST_DAY
        self._deferred: list[Event] = []
        """The day's events that name what they pay, and so wait for all its charges."""
        self._has_negatives = False
        self._has_demands = bool(case.history.of(PaymentDemanded))
        self.as_it_stood: dict[date, Ledger] = {}
        """At the end of each past day of the year on which a refund is looked at."""

    @classmethod
    def at(cls, case: Case, day: date) -> "Ledger":
        """The ledger of what is recorded, at the end of a day.

        Its `overdue` is incomplete, and it cannot say what a notice `covered`.
        """
        ledger = cls(case)
        for event, _ in ledger.amendments.recorded():
            if event.on <= day:
                ledger.amendments.add(event)
        for event in case.history.events:
            if (on := event.on) != ledger.day:
                if on > day:
                    break
                ledger.settle()
                ledger.skip_to(on)
            _WITHOUT_NOTICES[type(event)](ledger, event)
        ledger.settle()
        ledger.skip_to(day)
        return ledger

    def skip_to(self, day: date) -> None:
        """A quicker `begin`. It watches for lateness only where a due date may hang on that."""
        self.day = day
        if self._has_demands:
            self._watch(day)
        elif self.plan:
            self._check_plan(day)

    def begin(self, day: date, events: Sequence[Event] = ()) -> None:
        """Moves to a morning, noting each bill that was overdue on a late day along the way."""
        if self.case.tariff.set_days:
            self._keep_set_days(before=day)
        if self.amendments.restated:
            for passed in [each for each in self.amendments.restated if self.day < each < day]:
                self.begin(passed)
                self.settle()
        self.day = day
        self._watch(day, events)

    def post(self, events: Iterable[Event]) -> None:
        for event in events:
            _HANDLERS[type(event)](self, event)

    def settle(self) -> None:
        if self.amendments.restated:
            self._restate(self.day)
        if self._has_negatives:
            self._release_negatives()
        if self._deferred:
            self._settle_deferred()
        elif self.cash or self.credit:
            self.allocate()
        self._note_grounds()

    def copy(self) -> Self:
        """A ledger to come back to. It shares the amendments, which only grow."""
        twin = super().copy()
        twin._deferred = []
        return twin

    @property
    def undisputed(self) -> Decimal:
        """All that security answers for. A debt that was written off is still unpaid."""
        return self.balance + self.written_off - total(item.shielded for item in self.bills)

    def _keep_set_days(self, before: date) -> None:
        first = max(self.day, self.case.opened.on)
        for day in (add_days(first, n) for n in range((before - first).days)):
            if f"{day:%m-%d}" in self.case.tariff.set_days and day not in self.as_it_stood:
                if day > self.day:
                    self.begin(day)
                    self.settle()
                self.as_it_stood = self.as_it_stood | {day: self.copy()}

    def _restate(self, through: date) -> None:
        """On a day with no bill, a restatement is the credit that a final bill would have given."""
        for day, parts in self.amendments.restated.items():
            if self._restated_through < day <= through:
                self.credit -= total(parts)
        self._restated_through = max(self._restated_through, through)

    def _release_negatives(self) -> None:
        """Credits, and fees taken back after they were paid, become money to allocate."""
        self._has_negatives = False
        self.release_fees()
        for key in [key for key, item in self.unbilled.items() if item.unpaid <= 0]:
            credit = self.unbilled.pop(key)
            for item in self.bills:
                removed = min(item.e911, max(-credit.e911, ZERO))
                item.e911 -= removed
                credit.e911 += removed
                self.e911_removed += removed if item.e911_refused else ZERO
            self.credit -= credit.unpaid
        self.bills = [item for item in self.bills if item.unpaid]

    def _settle_deferred(self) -> None:
        events, self._deferred = self._deferred, []
        for event in sorted(events, key=lambda each: isinstance(each, PaymentReceived)):
            if isinstance(event, PaymentReceived):
                self.aim(self._paid(event), self._heir(event.of), is_cash=True)
            elif isinstance(event, CreditPosted) and event.is_of_a_fee:
                self.waive(event.amount, event.kind, event.of)
            elif isinstance(event, CreditPosted):
                self.aim(event.amount, self._heir(event.of), is_cash=False)
        self.cash += total(event.amount for event in events if isinstance(event, DepositApplied))
        self.allocate()
        if posted := [event for event in events if isinstance(event, BadDebtPosted)]:
            self.post_bad_debt(posted)
        for plan in (event for event in events if isinstance(event, PaymentPlanAgreed)):
            self._agree(plan)

    def _heir(self, ref: str) -> str:
        """The bill with this ref or, if it was voided, the one issued in its place."""
        if self.case.history.find(Bill, ref):
            return ref
        days = {e.on for e in self.case.history.log if isinstance(e, Bill) and e.ref == ref}
        return next((item.event.ref for item in self.bills if item.event.on in days), ref)

    def _bill(self, bill: Bill) -> None:
        item = Item(bill)
        if isinstance(bill, BillIssued):
            self._last_billed = bill.on
        if bill.on in self.amendments.restated and isinstance(bill, BillIssued):
            self._restate(bill.on - ONE_DAY)
            self._restated_through = bill.on
            own = (line.parts for line in bill.lines if line.category != ONE_TIME)
            self.credit += item.add(sum_of([*own, self.amendments.restated[bill.on]]))
        elif bill.amount < ZERO:
            self.credit -= bill.amount
        else:
            item.regulated = bill.amount - bill.unregulated - bill.e911
            item.unregulated, item.e911 = bill.unregulated, bill.e911
        if bill.toll:  # with its taxes, so that those never pass for basic service
            item.toll = bill.toll + levied_on(bill, bill.toll)
        if self.unbilled:
            owed = [key for key, charge in self.unbilled.items() if charge.unpaid > 0]
            for key in self.amendments.falling_due_with(bill, owed):
                item.add(self.unbilled.pop(key).outside(ZERO))
        if struck := self.amendments.never_billed.get(bill.ref):
            self.credit += item.strike(struck)
        if item.regulated or item.unregulated or item.e911:
            self._open(item, bill.due)

    def _brought_forward(self, forward: BroughtForward) -> None:
        """Nobody knows when the arrears fell due, so they have all the days of a new bill."""
        if forward.amount > 0:
            self._open(Item(forward, forward.amount), None)
        else:
            self.credit -= forward.amount

    def _open(self, item: Item, due: date | None) -> None:
        item.due, item.late_day = self.case.due_dates(item.event.on, due)
        self.bills.append(item)
        if len(self.bills) > 1 and self.bills[-2].event.on == item.event.on:
            self.bills.sort(key=_age)

    def _move_due(self, item: Item, due: date) -> None:
        """A bill that was late is no later for it, and its late charges start afresh."""
        case, billed = self.case, item.event.on
        rules = case.under(case.tariff.terms(billed).due, billed)
        item.due, item.late_day = due, max(case.tariff.late_day(rule, due) for rule in rules)
        item.first_charge_day = item.charge_day = date.max
        item.awaits_a_bill = False

    def _deferral(self, deferral: PaymentDeferred) -> None:
        if (item := self.open_bill(deferral.of)) and deferral.due > item.due:
            self._move_due(item, deferral.due)

    def _demand(self, demand: PaymentDemanded) -> None:
        case, item = self.case, self.open_bill(demand.of)
        rules = case.empowered(case.tariff.terms(demand.on).early_demand, demand.on)
        if item and rules and all_met(demand_conditions(case, demand, lambda: self)):
            due = max(case.tariff.end(rule, demand.on) for rule in rules)
            if due < item.due:
                self._move_due(item, due)

    def _paid(self, payment: PaymentReceived) -> Decimal:
        return payment.amount - self.amendments.never_paid.get(payment.ref, ZERO)

    def _payment(self, payment: PaymentReceived) -> None:
        if payment.of:
            self._deferred.append(payment)
        else:
            self.cash += self._paid(payment)

    def _credit(self, credit: CreditPosted) -> None:
        if self.amendments.first_day(credit):
            return
        if credit.of or credit.is_of_a_fee:
            self._deferred.append(credit)
        else:
            self.credit += credit.amount

    def _dishonor(self, dishonor: PaymentDishonored) -> None:
        if not self.amendments.first_day(dishonor):
            self._other(dishonor)

    def _fee(self, fee: FeeCharged | FeeAssessed) -> None:
        key = fee.kind, fee.of
        self.fees[key] = self.fees.get(key, ZERO) + fee.amount
        self._has_negatives |= fee.amount <= 0

    def _defer(self, event: Event) -> None:
        self._deferred.append(event)

    def _refusal(self, _refusal: E911Refused) -> None:
        for item in self.bills:
            item.e911_refused = True

    def _other(self, event: Event) -> None:
        """Anything else that moves the balance: a one-time charge, a credit or a deposit."""
        if not (amount := event.effect):
            return
        if isinstance(event, DepositApplied):
            self._deferred.append(event)
        elif amount < 0 and not isinstance(event, Assessment):
            cash = ZERO - event.deposit_effect
            self.cash, self.credit = self.cash + cash, self.credit - amount - cash
        else:
            part = getattr(event, "part", "regulated")
            item = self.unbilled.setdefault(charge_key(event), Item(event))
            setattr(item, part, getattr(item, part) + amount)
            self._has_negatives |= amount < 0


def _age(item: Item) -> tuple[date, bool, date, str]:
    return item.event.on, isinstance(item.event, Bill), item.due, item.event.ref


class _Handlers(dict[type, Callable[[Ledger, Any], None]]):
    """An event is handled as the nearest of its base classes is."""

    def __missing__(self, kind: type) -> Callable[[Ledger, Any], None]:
        self[kind] = self[kind.__mro__[1]]
        return self[kind]


_HANDLERS = _Handlers(
    {
        Event: Ledger._other,
        Bill: Ledger._bill,
        BroughtForward: Ledger._brought_forward,
        PaymentDeferred: Ledger._deferral,
        PaymentDemanded: Ledger._demand,
        PaymentReceived: Ledger._payment,
        PaymentDishonored: Ledger._dishonor,
        CreditPosted: Ledger._credit,
        FeeCharged: Ledger._fee,
        FeeAssessed: Ledger._fee,
        BadDebtPosted: Ledger._defer,
        PaymentPlanAgreed: Ledger._defer,
        DisputeEvent: Ledger._dispute,
        NoticeMailed: Ledger._notice,
        E911Refused: Ledger._refusal,
    }
)
_WITHOUT_NOTICES = _Handlers(_HANDLERS | {NoticeMailed: Ledger._other})
