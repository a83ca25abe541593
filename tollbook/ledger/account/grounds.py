"""Which parts of the open bills disputes shield, and which are a ground for cutting off."""

from datetime import date
from decimal import ROUND_UP, Decimal
from typing import Self

from tollbook.domain.account.bills import LEVIES, BillIssued
from tollbook.domain.account.standing import NONPAYMENT, NoticeMailed
from tollbook.domain.core.dates import FIRST_DAY
from tollbook.domain.core.money import ZERO, rounded, total
from tollbook.domain.core.reasons import Reason
from tollbook.domain.dispute.events import DisputeEvent, DisputeOpened
from tollbook.ledger.account.allocation import OpenItems
from tollbook.ledger.account.open_item import Item
from tollbook.ledger.account.shield import Shield, shields
from tollbook.ledger.case import Case


class Grounds(OpenItems):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.shields = shields(case) if case.history.of(DisputeOpened) else []
        self._noticed: dict[date, dict[str, tuple[Decimal, Decimal]]] = {}
        """By the day of a notice and by bill: what was a ground, and all that could have been."""
        self._first_noticed: dict[date, dict[str, Decimal]] = {}
        """What was a ground as things stood that day. Copies share it, so no refold adds to it."""
        self._rest_paid: dict[str, date] = {}
        self._last_billed = FIRST_DAY

    def copy(self) -> Self:
        twin = super().copy()
        twin._rest_paid, twin._noticed = dict(self._rest_paid), dict(self._noticed)
        return twin

    def exposed(self, item: Item) -> Decimal:
        """The part of a bill for which service may be cut off today."""
        if item.due >= self.day:
            return ZERO
        protecting = (s for s in self._shields_of(item) if not self.lapse(s, item))
        return self._ground(item, total(map(self._shielded_by, protecting)) + self._tax_won(item))

    def covered(self, item: Item, mailed: date) -> Decimal:
        """The part of a bill that is a ground today and that a notice asked for, and is unpaid."""
        asked, whole = self._noticed[mailed].get(item.event.ref, (ZERO, ZERO))
        paid_since = max(whole - self._ground(item, ZERO), ZERO)
        return max(min(asked - paid_since, self.exposed(item)), ZERO)

    def lapse(self, shield: Shield, item: Item) -> Reason | None:
        return shield.lapse(self.day, item.due, self._rest_paid.get(shield.dispute.opened.ref))

    def _ground(self, item: Item, shield: Decimal) -> Decimal:
        regulated, unregulated, _ = item.outside(shield)
        rule = self.case.tariff.terms(self.day).disconnection.get(NONPAYMENT)
        return regulated + unregulated if rule and rule.reaches_unregulated else regulated

    def _tax_won(self, item: Item) -> Decimal:
        """The tax on what a dispute has won is no ground while it waits for the next bill."""
        bill, closed = item.event, (shield.dispute.closed for shield in self._shields_of(item))
        won = total(-e.effect for e in closed if e and self._last_billed < e.on <= self.day)
        if not (won and isinstance(bill, BillIssued)):
            return ZERO
        levied = total(line.amount for line in bill.lines if line.category in LEVIES)
        taxed = total(line.amount for line in bill.lines if line.jurisdiction)
        return rounded(max(levied, ZERO) * won / max(taxed, won), ROUND_UP)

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
        if self.shields:
            self._note_undisputed_parts_paid()
        if self.day in self._noticed:
            self._note_notice()

    def _note_undisputed_parts_paid(self) -> None:
        for item in self.bills:
            if item.shield:
                for shield in self._shields_of(item):
                    ref = shield.dispute.opened.ref
                    if item.unpaid > item.shield:
                        self._rest_paid.pop(ref, None)
                    else:
                        self._rest_paid.setdefault(ref, self.day)

    def _note_notice(self) -> None:
        grounds = {item.event.ref: self.exposed(item) for item in self.bills}
        then = self._first_noticed.setdefault(self.day, grounds)
        self._noticed[self.day] = {
            ref: (min(grounds[ref], then.get(ref, ZERO)), self._ground(item, ZERO))
            for item in self.bills
            if grounds[ref := item.event.ref]
        }
