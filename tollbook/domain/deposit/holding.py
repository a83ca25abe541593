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


@frozen
class Holding:
    """A deposit from its first installment until all of it is returned."""

    lots: tuple[Lot, ...]
    interest_paid: Decimal = ZERO

    @property
    def since(self) -> date:
        """The day of its first installment."""
        return min(lot.since for lot in self.lots)

    @property
    def principal(self) -> Decimal:
        """What has not been returned."""
        return total(lot.amount for lot in self.lots if lot.until is None)

    def returning(self, amount: Decimal, day: date) -> "Holding":
        """The newest installments go back first."""
        lots = []
        for lot in reversed(self.lots):
            taken = min(amount, lot.amount) if lot.until is None else ZERO
            amount -= taken
            if taken:
                lots.append(Lot(taken, lot.since, day))
            if taken < lot.amount:
                lots.append(evolve(lot, amount=lot.amount - taken))
        return evolve(self, lots=tuple(reversed(lots)))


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
