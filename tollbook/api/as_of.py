"""Questions. None of them changes the book. All but `owed` load their rules when first asked."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING

from attrs import frozen

from tollbook.api.questions.audit import AuditQuestions
from tollbook.api.questions.bills import BillQuestions
from tollbook.api.questions.cards import CardQuestions
from tollbook.api.questions.claims import ClaimQuestions
from tollbook.api.questions.credit import CreditQuestions
from tollbook.api.questions.service import ServiceQuestions
from tollbook.application.spreading import spread
from tollbook.application.view import View
from tollbook.domain import values
from tollbook.domain.customer import Customer
from tollbook.domain.money import from_cents
from tollbook.domain.standing import NONPAYMENT
from tollbook.projections.balance import Owed, owed

if TYPE_CHECKING:
    from tollbook.api.documents import Documents
    from tollbook.projections.chronicle import Chronicle
    from tollbook.projections.interest import DepositStatement
    from tollbook.projections.presubscription.status import Pic
    from tollbook.projections.verdict import Eligibility


@frozen
class Balance:
    account: str
    balance: Decimal


@frozen(kw_only=True)
class Balances:
    on: date
    total: Decimal
    accounts: tuple[Balance, ...]


class AsOf(
    AuditQuestions, BillQuestions, CardQuestions, ClaimQuestions, CreditQuestions, ServiceQuestions
):
    """A figure on a day is the figure at the end of that day."""

    def owed(self, account: str) -> Owed:
        return self._ask(account, owed)

    def owed_by_all(self) -> Iterator[Owed]:
        """Each account that was open by the day, in order, replayed from the log. It streams."""
        upto = self._upto()
        accounts = View(self._office, upto).values("account")
        for answers in spread(self._office, upto, accounts, partial(owed, day=self.on)):
            yield from (answer for answer in answers if answer.is_open or answer.balance)

    def balances(self) -> Balances:
        """Every balance at once, from the postings table."""
        with self._view() as view:
            found = view.log.balances(self.on, view.upto)
        accounts = tuple(Balance(account, from_cents(cents)) for account, cents in found)
        return Balances(on=self.on, total=from_cents(sum(c for _, c in found)), accounts=accounts)

    def deposit(self, account: str) -> "DepositStatement":
        from tollbook.projections.interest import deposit_statement

        return self._ask(account, deposit_statement)

    def can_refund(self, account: str) -> "Eligibility":
        from tollbook.projections.refund import can_refund

        return self._ask(account, can_refund)

    def can_disconnect(self, account: str, reason: str = NONPAYMENT) -> "Eligibility":
        from tollbook.projections.disconnection import can_disconnect

        return self._ask(account, partial(can_disconnect, ground=values.keyword(reason)))

    def pic(self, account: str, line: str | None = None) -> "Pic":
        from tollbook.projections.presubscription.status import pic

        return self._ask(account, partial(pic, line=values.phone(line) if line else ""))

    def history(self, account: str) -> "Chronicle":
        from tollbook.projections.chronicle import chronicle

        return self._ask(account, chronicle)

    def customer(self, customer: str) -> Customer:
        with self._view() as view:
            return view.customer(values.name(customer), self.on)

    @property
    def documents(self) -> "Documents":
        from tollbook.api.documents import Documents

        return Documents(self._office, self.on, self.known_at)
