"""What is still unpaid of one bill, or of one charge that awaits its bill."""

from datetime import date
from decimal import Decimal

from attrs import define

from tollbook.domain.core.event import Event
from tollbook.domain.core.money import ZERO, total

Parts = tuple[Decimal, Decimal, Decimal]
"""The regulated, unregulated and E911 parts of an amount."""


@define
class Item:
    """A shield covers the regulated part first, which favours the customer."""

    event: Event
    regulated: Decimal = ZERO
    unregulated: Decimal = ZERO
    e911: Decimal = ZERO
    shield: Decimal = ZERO
    due: date = date.max
    first_late_day: date = date.max
    next_late_day: date = date.max
    months_late: int = 0
    has_been_overdue: bool = False
    e911_refused: bool = False

    @property
    def unpaid(self) -> Decimal:
        return self.regulated + self.unregulated + self.e911

    @property
    def shielded(self) -> Decimal:
        return min(self.shield, self.unpaid)

    def outside(self, shield: Decimal) -> Parts:
        """The regulated, unregulated and E911 parts that a shield of this size leaves bare."""
        if not shield:
            return self.regulated, self.unregulated, self.e911
        regulated = min(shield, self.regulated)
        unregulated = min(shield - regulated, self.unregulated)
        e911 = min(shield - regulated - unregulated, self.e911)
        return self.regulated - regulated, self.unregulated - unregulated, self.e911 - e911

    def pay(self, money: Decimal, shield: Decimal, *, regulated_only: bool = False) -> Decimal:
        """Pays what lies outside the shield, the E911 fee first. Returns the money left."""
        regulated, unregulated, e911 = self.outside(shield)
        if e911:
            paid = min(money, e911)
            self.e911 -= paid
            money -= paid
        paid = money if money < regulated else regulated
        self.regulated -= paid
        money -= paid
        if unregulated and not regulated_only:
            paid = min(money, unregulated)
            self.unregulated -= paid
            money -= paid
        return money

    def strike(self, amount: Decimal) -> Decimal:
        """Removes what counts as never billed. Returns what was too much to remove."""
        before = self.unpaid
        self.regulated, self.unregulated, self.e911 = self.outside(amount)
        return amount - (before - self.unpaid)

    def add(self, parts: Parts) -> Decimal:
        """A part that would fall below zero reduces the others. Returns what is then left over."""
        sums = self.regulated + parts[0], self.unregulated + parts[1], self.e911 + parts[2]
        self.regulated, self.unregulated, self.e911 = (max(each, ZERO) for each in sums)
        return self.strike(self.unpaid - total(sums))
