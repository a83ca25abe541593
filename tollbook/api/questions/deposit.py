"""Questions about deposits and guarantees."""

from decimal import Decimal

from attrs import evolve

from tollbook import projections
from tollbook.api.questions.moment import Moment
from tollbook.domain.account.opening import ApplicationTaken
from tollbook.domain.core import values
from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.history import History
from tollbook.domain.core.inputs import build
from tollbook.domain.core.money import AmountLike
from tollbook.ledger.case import Case
from tollbook.tariffs.shipped import shipped


class DepositQuestions(Moment):
    """The questions of `AsOf` about security: whether it may be asked, and when it goes back."""

    def deposit(self, account: str) -> "projections.DepositStatement":
        """What is held, with the interest that a return on the day would pay."""
        return self._ask(account, projections.deposit_statement)

    def can_refund(self, account: str) -> "projections.Eligibility":
        """Whether the deposit must go back and, if not yet, from when. It needs no close."""
        return self._ask(account, projections.can_refund)

    def can_require_deposit(
        self,
        account: str,
        *,
        monthly: AmountLike | None = None,
        nonrecurring: AmountLike | None = None,
    ) -> "projections.DepositAllowed":
        """`monthly` and `nonrecurring` are the carrier's estimates of the charges."""
        with self._view() as view:
            case = view.case(values.name(account))
            return projections.can_require_deposit(
                case, self.on, *_estimates(monthly, nonrecurring)
            )

    def can_require_deposit_of(
        self,
        customer: str,
        *,
        tariff: str,
        service_class: values.ServiceClass,
        monthly: AmountLike | None = None,
        nonrecurring: AmountLike | None = None,
    ) -> "projections.DepositAllowed":
        """For new service that has no account yet. The book need not know the customer."""
        wanted = {"customer": customer, "tariff": tariff, "service_class": service_class}
        applied = evolve(
            build(ApplicationTaken, on=self.on, account=customer, **wanted), account=""
        )
        with self._view() as view:
            adopted = view.subjects("tariff", applied.tariff)
            terms = view.tariff(applied.tariff) if adopted else shipped(applied.tariff)
            case = Case(applied, History("", [applied]), terms, view)
            return projections.can_require_deposit(
                case, self.on, *_estimates(monthly, nonrecurring)
            )

    def security(self, account: str) -> "projections.SecurityStatement":
        """Cash, guarantees and what is still to be posted, and when a receipt is due."""
        return self._ask(account, projections.security_statement)

    def deposit_review(self, account: str) -> "projections.DepositReview":
        """Whether a request on the day would oblige the carrier to re-evaluate, and to pay what."""
        return self._ask(account, projections.deposit_review)


def _estimates(
    monthly: AmountLike | None, nonrecurring: AmountLike | None
) -> tuple[Decimal | None, Decimal | None]:
    return _estimate("monthly", monthly), _estimate("nonrecurring", nonrecurring)


def _estimate(name: str, amount: AmountLike | None) -> Decimal | None:
    try:
        return None if amount is None else values.unsigned_money(amount)
    except InvalidValue as error:
        raise InvalidValue(f"{name}: {error}") from None
