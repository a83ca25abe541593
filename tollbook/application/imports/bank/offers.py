"""The items of bank files, as an import is handed them."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from attrs import evolve, frozen

from tollbook.application.view import View
from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.bank.events import ItemHeld
from tollbook.domain.bank.marks import Mark


@frozen
class Offer:
    item: ItemHeld
    """As it would be held. Its source is "file:row"; a `reason` forbids posting it."""
    mark: Mark
    entry_class: str = ""
    """Empty for a lockbox check."""
    check_number: str = ""
    other_account: str = ""
    number: int = 1
    """Its turn among the items that the bank numbered alike."""

    @property
    def is_numbered_check(self) -> bool:
        """For a paper check, whose number the lockbox gave."""
        return bool(self.check_number) and not self.entry_class

    def numbered(self, number: int) -> "Offer":
        """REF, REF-2, REF-3. A check has no trace number; its ref serves as one."""
        ref = self.item.ref if number == 1 else f"{self.item.ref}-{number}"
        trace = self.item.trace if self.entry_class else ref
        return evolve(self, item=evolve(self.item, ref=ref, trace=trace), number=number)

    def held(self, reason: str) -> "Offer":
        return evolve(self, item=evolve(self.item, reason=reason))

    def repeating(self, ref: str) -> "BankDuplicate":
        return BankDuplicate(source=self.item.source, amount=self.item.amount, of=ref)


@frozen(kw_only=True)
class BankDuplicate:
    """An item of a bank file that the book had already."""

    source: str
    """Its file and row."""
    amount: Decimal
    of: str
    """The ref of the payment, dishonor or held item that it repeats."""


Transmission = Sequence[Offer]
"""What one file header and its control totals cover."""


def opened_on(view: View, account: str) -> date | None:
    return next((each.on for each in view.history_for(account).of(AccountOpened)), None)
