"""What is still unpaid of one bill, or of one charge that awaits its bill."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from attrs import define, fields_dict

from tollbook.domain.core.dates import Day
from tollbook.domain.core.event import Event
from tollbook.domain.core.money import ZERO, total

Parts = tuple[Decimal, Decimal, Decimal]
"""The regulated, unregulated and E911 parts of an amount."""


class Shares(NamedTuple):
    """An amount, by the parts that a tariff's rules name."""

    basic: Decimal = ZERO
    toll: Decimal = ZERO
    unregulated: Decimal = ZERO

    @property
    def whole(self) -> Decimal:
        return self.basic + self.toll + self.unregulated

    def of(self, parts: Collection[str]) -> Decimal:
        return total(share for part, share in zip(self._fields, self, strict=True) if part in parts)


def spelled_out(parts: Collection[str]) -> set[str]:
    return {*parts, "basic", "toll"} if "regulated" in parts else set(parts)


class Overdue(NamedTuple):
    """What was unpaid and unshielded on the eve of a day. It makes a bill late, or draws a fee."""

    bill: Event
    """Or the payment plan that was broken."""
    day: Day
    unpaid: Shares
    makes_bill_late: bool = False
    is_first: bool = True
    """It is the first that draws a charge."""
    arrears: Decimal = ZERO
    """As a bill fell late, all that was past due."""


@define
class Item:
    """A shield covers the regulated part first, which favours the customer."""

    event: Event
    regulated: Decimal = ZERO
    unregulated: Decimal = ZERO
    e911: Decimal = ZERO
    shield: Decimal = ZERO
    toll: Decimal = ZERO
    """Of the regulated part, as far as that reaches. The rest is basic service."""
    planned: Decimal = ZERO
    """What a payment plan shields, beyond the shield of disputes."""
    due: Day = date.max
    late_day: Day = date.max
    """Its first late day, until that has passed."""
    charge_day: Day = date.max
    """The next day on which it may draw a late charge."""
    first_charge_day: Day = date.max
    months_late: int = 0
    awaits_a_bill: bool = False
    """Its next late charge falls with the next bill."""
    has_been_late: bool = False
    has_been_overdue: bool = False
    e911_refused: bool = False

    def copy(self) -> "Item":
        return Item(*_figures_of(self))

    @property
    def unpaid(self) -> Decimal:
        return self.regulated + self.unregulated + self.e911

    @property
    def shielded(self) -> Decimal:
        return min(self.shield, self.unpaid)

    @property
    def under_plan(self) -> Decimal:
        return min(self.planned, self.unpaid - self.shielded) if self.planned else ZERO

    @property
    def bare(self) -> Decimal:
        """What neither a dispute nor a plan shields."""
        return self.unpaid - self.shielded - self.under_plan

    def shares(self, shield: Decimal, *, with_e911: bool) -> Shares:
        """What a shield of this size leaves bare. The E911 fee counts as basic service."""
        regulated, unregulated, e911 = self.outside(shield)
        toll = min(self.toll, regulated)
        return Shares(regulated - toll + (e911 if with_e911 else ZERO), toll, unregulated)

    def outside(self, shield: Decimal) -> Parts:
        """The regulated, unregulated and E911 parts that a shield of this size leaves bare."""
        if not shield:
            return self.regulated, self.unregulated, self.e911
        regulated = min(shield, self.regulated)
        unregulated = min(shield - regulated, self.unregulated)
        e911 = min(shield - regulated - unregulated, self.e911)
        return self.regulated - regulated, self.unregulated - unregulated, self.e911 - e911

    def pay(self, money: Decimal, shield: Decimal, part: str = "") -> Decimal:
        """Pays what lies outside the shield: the E911 fee, basic service, toll, then the rest.

        With a `part`, it pays only the E911 fee and that. Returns the money left.
        """
        regulated, unregulated, e911 = self.outside(shield)
        if e911:
            paid = min(money, e911)
            self.e911 -= paid
            money -= paid
        if self.toll or part:
            toll = min(self.toll, regulated)
            basic = min(money, regulated - toll) if part in ("", "regulated", "basic") else ZERO
            toll = min(money - basic, toll) if part in ("", "regulated", "toll") else ZERO
            self.toll, regulated = min(self.toll, self.regulated) - toll, basic + toll
        paid = money if money < regulated else regulated
        self.regulated -= paid
        money -= paid
        if unregulated and part in ("", "unregulated"):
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


_figures_of = attrgetter(*fields_dict(Item))
