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
        """What is held, with the interest that a return on the day would pay.

        That is the whole entitlement, rounded once, less what was paid. It raises MissingFigure,
        and names the rate, if one that the tariff calls for has not been supplied.
        """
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
        """Whether a deposit may be required, and how much, on the carrier's estimates of charges.

        A customer is an applicant until the account has been billed and `credit.collection_days`
        (60) have passed since service started, was transferred or came back; and again on leaving.
        The record is the customer's over every account, though late bills are counted account by
        account. A bank's error is no dishonor.

        Without `monthly`, the estimate is that of an earlier installment, else the average of the
        bills. Some tariffs set a present customer's cap by the bills, whatever was estimated.
        """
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
        """As `can_require_deposit`, before there is an account. The customer may be unknown."""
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
        """Cash, guarantees and what is still to be posted.

        It also says when a receipt is due, and until when the records must be kept.
        """
        return self._ask(account, projections.security_statement)

    def deposit_review(self, account: str) -> "projections.DepositReview":
        """Whether a request on the day would oblige the carrier to re-evaluate, and to pay what.

        Recent toll is compared with any run of as many earlier months since the last review. Until
        so many are billed, the estimate counts too. A bill without `toll` counts its regulated
        charges.
        """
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
