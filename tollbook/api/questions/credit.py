"""Questions about credit, transfers and the bank's held items."""

from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING

from attrs import evolve

from tollbook.api.part import Moment
from tollbook.domain import values
from tollbook.domain.account import ApplicationTaken
from tollbook.domain.catalogue import build
from tollbook.domain.errors import InvalidValue
from tollbook.domain.history import History
from tollbook.domain.money import AmountLike

if TYPE_CHECKING:
    from tollbook.projections.credit.requirement import DepositAllowed
    from tollbook.projections.credit.review import DepositReview
    from tollbook.projections.credit.statement import SecurityStatement
    from tollbook.projections.held import HeldItems
    from tollbook.projections.liability import CustomerLiability, Liability
    from tollbook.projections.verdict import Eligibility


class CreditQuestions(Moment):
    def can_require_deposit(
        self,
        account: str,
        *,
        monthly: AmountLike | None = None,
        nonrecurring: AmountLike | None = None,
    ) -> "DepositAllowed":
        """`monthly` and `nonrecurring` are the carrier's estimates of the charges."""
        from tollbook.projections.credit.requirement import can_require_deposit

        with self._view() as view:
            case = view.case(values.name(account))
            return can_require_deposit(case, self.on, *_estimates(monthly, nonrecurring))

    def can_require_deposit_of(
        self,
        customer: str,
        *,
        tariff: str,
        service_class: values.ServiceClass,
        monthly: AmountLike | None = None,
        nonrecurring: AmountLike | None = None,
    ) -> "DepositAllowed":
        """For new service that has no account yet. The book need not know the customer."""
        from tollbook.projections.case import Case
        from tollbook.projections.credit.requirement import can_require_deposit
        from tollbook.tariffs.shipped import shipped

        wanted = {"customer": customer, "tariff": tariff, "service_class": service_class}
        applied = evolve(
            build(ApplicationTaken, on=self.on, account=customer, **wanted), account=""
        )
        with self._view() as view:
            adopted = view.subjects("tariff", applied.tariff)
            terms = view.tariff(applied.tariff) if adopted else shipped(applied.tariff)
            case = Case(applied, History("", [applied]), terms, view)
            return can_require_deposit(case, self.on, *_estimates(monthly, nonrecurring))

    def security(self, account: str) -> "SecurityStatement":
        from tollbook.projections.credit.statement import security_statement

        return self._ask(account, security_statement)

    def deposit_review(self, account: str) -> "DepositReview":
        from tollbook.projections.credit.review import deposit_review

        return self._ask(account, deposit_review)

    def can_transfer(self, account: str, request: str) -> "Eligibility":
        from tollbook.projections.transfer import can_transfer

        return self._ask(account, partial(can_transfer, ref=values.name(request)))

    def liability(self, account: str) -> "Liability":
        from tollbook.projections.liability import liability

        return self._ask(account, liability)

    def liability_of(self, customer: str) -> "CustomerLiability":
        """Over the accounts that the customer holds or has held, and their sub-accounts."""
        from tollbook.projections.liability import customer_liability

        with self._view() as view:
            return customer_liability(view, values.name(customer), self.on)

    def held_payments(self) -> "HeldItems":
        from tollbook.projections.held import held_items

        with self._view() as view:
            return held_items(view, self.on)


def _estimates(
    monthly: AmountLike | None, nonrecurring: AmountLike | None
) -> tuple[Decimal | None, Decimal | None]:
    return _estimate("monthly", monthly), _estimate("nonrecurring", nonrecurring)


def _estimate(name: str, amount: AmountLike | None) -> Decimal | None:
    try:
        return None if amount is None else values.unsigned_money(amount)
    except InvalidValue as error:
        raise InvalidValue(f"{name}: {error}") from None
