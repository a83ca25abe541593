"""The principal of a deposit, installment by installment."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve, frozen

from tollbook.domain.core.money import ZERO, total


@frozen
class Lot:
    """Principal that was held from one day up to, but not including, another."""

    amount: Decimal
    since: date
    until: date | None = None
    began: date | None = None
    """For a deposit that was separately required, the day of its first installment."""


@frozen
class Holding:
    """A deposit from its first installment until all of it is returned, with any that joined it."""

    lots: tuple[Lot, ...]
    interest_paid: Decimal = ZERO

    @property
    def since(self) -> date:
        """The day of its first installment. One that was held for no day does not count."""
        held = [lot for lot in self.lots if lot.until != lot.since]
        return min(lot.since for lot in held or self.lots)

    @property
    def principal(self) -> Decimal:
        """What has not been returned."""
        return total(lot.amount for lot in self.lots if lot.until is None)

    def parts(self) -> list["Holding"]:
        """Each separately required deposit, oldest first. Interest is paid on them as a whole."""
        lots: dict[date | None, list[Lot]] = {}
        for lot in self.lots:
            lots.setdefault(lot.began, []).append(lot)
        return [Holding(tuple(each)) for each in lots.values()]

    def returning(self, amount: Decimal, day: date, *, oldest_first: bool = False) -> "Holding":
        """The newest installments go back first; with `oldest_first`, those of the oldest part."""
        lots, order = list(self.lots), sorted(range(len(self.lots)), reverse=True)
        if oldest_first:
            order.sort(key=lambda n: lots[n].began or date.min)
        for lot in [lots[n] for n in order]:
            if taken := (min(amount, lot.amount) if lot.until is None else ZERO):
                amount -= taken
                kept = [evolve(lot, amount=lot.amount - taken)] if taken < lot.amount else []
                at = next(n for n, each in enumerate(lots) if each is lot)
                lots[at : at + 1] = *kept, evolve(lot, amount=taken, until=day)
        return evolve(self, lots=tuple(lots))

    def without(self, amount: Decimal, posted: date) -> "Holding":
        """As if so much, posted on that day, had never come: it is held for no day at all."""
        lots = sorted(self.lots, key=lambda lot: lot.since == posted)
        gone = evolve(self, lots=tuple(lots)).returning(amount, date.min).lots
        ended = (evolve(lot, until=lot.since) if lot.until == date.min else lot for lot in gone)
        return evolve(self, lots=tuple(sorted(ended, key=lambda lot: lot.since)))


class Portion(NamedTuple):
    """Some of a deposit's principal, with some of its interest."""

    principal: Decimal
    interest: Decimal

    def __bool__(self) -> bool:
        return bool(self.principal or self.interest)

    def split(self, owed: Decimal) -> tuple["Portion", "Portion"]:
        """What goes to a debt, interest first, and what is left."""
        interest = min(self.interest, max(owed, ZERO))
        principal = min(self.principal, max(owed, ZERO) - interest)
        left = Portion(self.principal - principal, self.interest - interest)
        return Portion(principal, interest), left


def held_parts(holding: Holding | None) -> list[Holding]:
    """The separately required deposits of which anything is held, oldest first."""
    return [part for part in holding.parts() if part.principal] if holding else []
