"""Which parts of the open bills a dispute or a plan shields, and which are a ground."""

from collections.abc import Callable
from datetime import date
from decimal import ROUND_UP, Decimal
from functools import cached_property, partial
from typing import Self

from tollbook.domain.account.bills import LEVIES, BillIssued
from tollbook.domain.account.protections import PaymentPlanAgreed
from tollbook.domain.account.standing import NoticeMailed, Service
from tollbook.domain.core.dates import FIRST_DAY, ONE_DAY
from tollbook.domain.core.event import Event
from tollbook.domain.core.money import ZERO, rounded, total
from tollbook.domain.core.reasons import Reason
from tollbook.domain.dispute.events import DisputeEvent, DisputeOpened
from tollbook.ledger.account.allocation import OpenItems
from tollbook.ledger.account.debts import parts_that_count, services_apart, too_old
from tollbook.ledger.account.open_item import Item, Overdue, Shares
from tollbook.ledger.account.shield import Shield, shields
from tollbook.ledger.case import Case

Debt = tuple[str, Service]
"""A bill, as a ground for cutting off a service."""


def levied_on(bill: Event, charges: Decimal) -> Decimal:
    """The share of a bill's taxes and fees that falls on so much of its charges, rounded up."""
    lines = bill.lines if isinstance(bill, BillIssued) else ()
    if (levied := total(line.amount for line in lines if line.category in LEVIES)) <= 0:
        return ZERO
    taxed = total(line.amount for line in lines if line.jurisdiction)
    return rounded(levied * charges / max(taxed, charges), ROUND_UP)


class Grounds(OpenItems):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._noticed: dict[date, dict[Debt, tuple[Decimal, Decimal]]] = {}
        """By the day of a notice: what was a ground, and all that could have been."""
        self._first_noticed: dict[date, dict[Debt, Decimal]] = {}
        """What was a ground as things stood that day. Copies share it, so no refold adds to it."""
        self._rest_paid: dict[str, date] = {}
        self._last_billed = FIRST_DAY

    def copy(self) -> Self:
        twin = super().copy()
        twin._rest_paid, twin._noticed = dict(self._rest_paid), dict(self._noticed)
        return twin

    @cached_property
    def shields(self) -> list[Shield]:
        return shields(self.case) if self.case.history.of(DisputeOpened) else []

    @cached_property
    def _services(self) -> set[Service]:
        return {"basic", *services_apart(self.case.tariff)}

    def exposed(self, item: Item, service: Service = "basic") -> Decimal:
        """The part of a bill for which a service may be cut off today."""
        if item.due >= self.day or too_old(self, item):
            return ZERO
        protecting = (s for s in self._shields_of(item) if not self.lapse(s, item))
        shield = total(map(self._shielded_by, protecting)) + self._tax_won(item) + item.under_plan
        return self._ground(item, shield, service)

    def covered(self, item: Item, mailed: date, service: Service = "basic") -> Decimal:
        """The part of a bill that is a ground today and that a notice asked for, and is unpaid."""
        service = service if service in self._services else "basic"
        asked, whole = self._noticed[mailed].get((item.event.ref, service), (ZERO, ZERO))
        paid_since = max(whole - self._ground(item, ZERO, service), ZERO)
        return max(min(asked - paid_since, self.exposed(item, service)), ZERO)

    def lapse(self, shield: Shield, item: Item) -> Reason | None:
        return shield.lapse(self.day, item.due, self._rest_paid.get(shield.dispute.opened.ref))

    def _ground(self, item: Item, shield: Decimal, service: Service) -> Decimal:
        parts = parts_that_count(self.case, self.day, item.event, service)
        return item.shares(shield, with_e911=False).of(parts)

    def _tax_won(self, item: Item) -> Decimal:
        """The tax on what a dispute has won is no ground while it waits for the next bill."""
        bill, closed = item.event, (shield.dispute.closed for shield in self._shields_of(item))
        won = total(-e.effect for e in closed if e and self._last_billed < e.on <= self.day)
        return levied_on(bill, won) if won else ZERO

    def _shields_of(self, item: Item) -> list[Shield]:
        return [s for s in self.shields if s.dispute.opened.of == item.event.ref]

    def _shielded_by(self, shield: Shield) -> Decimal:
        won = self.amendments.won.get(shield.dispute.opened.ref, ZERO)
        return max(shield.amount(self.day) - won, ZERO)

    def _dispute(self, _event: DisputeEvent) -> None:
        for item in self.bills:
            item.shield = total(map(self._shielded_by, self._shields_of(item)))

    def _notice(self, notice: NoticeMailed) -> None:
        self._noticed[notice.on] = {}

    def _note_grounds(self) -> None:
        """At the end of a day, once its money is allocated."""
        for item in self.bills:
            if item.shield:
                self._note_undisputed_part(item)
        if self.day in self._noticed:
            self._note_notice()

    def _note_undisputed_part(self, item: Item) -> None:
        for shield in self._shields_of(item):
            ref = shield.dispute.opened.ref
            if item.unpaid > item.shield:
                self._rest_paid.pop(ref, None)
            else:
                self._rest_paid.setdefault(ref, self.day)

    def _note_notice(self) -> None:
        grounds = {(i.event.ref, s): self.exposed(i, s) for i in self.bills for s in self._services}
        then = self._first_noticed.setdefault(self.day, grounds)
        self._noticed[self.day] = self._asked(
            lambda _, debt: min(grounds[debt], then.get(debt, ZERO))
        )

    def _asked(
        self, amount: Callable[[Item, Debt], Decimal]
    ) -> dict[Debt, tuple[Decimal, Decimal]]:
        return {
            debt: (asked, self._ground(item, ZERO, service))
            for item in self.bills
            for service in self._services
            if (asked := amount(item, debt := (item.event.ref, service)))
        }

    def _agree(self, plan: PaymentPlanAgreed) -> None:
        """Once the day's money is allocated. No earlier notice covers what the plan does."""
        left = plan.amount
        for item in self.bills:
            item.planned = min(left, item.unpaid - item.shielded)
            left -= item.planned
        self.plan, self.installment = plan, 1
        for mailed in list(self._noticed):
            self._noticed[mailed] = self._asked(partial(self._still_covered, mailed))

    def _still_covered(self, mailed: date, item: Item, debt: Debt) -> Decimal:
        return self.covered(item, mailed, debt[1])

    def next_plan_day(self) -> date | None:
        """The morning on which the plan is broken, if its next installment is unpaid."""
        return self.plan.due_date(self.installment) + ONE_DAY if self.plan else None

    def _check_plan(self, day: date) -> None:
        while self.plan and (morning := self.next_plan_day()) and morning <= day:
            if missing := self.behind(self.installment):
                self.overdue.append(Overdue(self.plan, morning, Shares(missing)))
            if missing or not any(item.under_plan for item in self.bills):
                self.plan = None
                for item in self.bills:
                    item.planned = ZERO
            self.installment += 1
