"""Commands that record what protects a customer."""

from typing import Literal, Unpack

from tollbook.api.commands.part import AccountPart
from tollbook.application.options import Options
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.protections import (
    MedicalCertified,
    PaymentPlanAgreed,
    PaymentPlanOffered,
    StatusCertified,
)
from tollbook.domain.core.dates import DayLike
from tollbook.domain.core.money import AmountLike


class Protections(AccountPart):
    """Payment plans, medical certificates, and statuses that a tariff's conditions name."""

    def offer_plan(self, **options: Unpack[Options]) -> PaymentPlanOffered:
        """Records the offer of a payment plan, which some tariffs require before a cut-off."""
        return self._record(Account.offer_payment_plan, options)

    def agree_plan(
        self,
        ref: str,
        amount: AmountLike,
        *,
        installments: int,
        due: DayLike,
        **options: Unpack[Options],
    ) -> PaymentPlanAgreed:
        """Records a plan to pay so much, monthly from `due`.

        While it is kept, it shields that much of the oldest charges.
        """
        terms = {"amount": amount, "installments": installments, "due": due}
        return self._record(Account.agree_payment_plan, options, ref=ref, **terms)

    def certify_medical(
        self,
        until: DayLike,
        *,
        method: Literal["written", "oral"] = "written",
        **options: Unpack[Options],
    ) -> MedicalCertified:
        """Records a medical certificate. Some tariffs then bar a cut-off through `until`."""
        return self._record(Account.certify_medical, options, until=until, method=method)

    def certify_status(
        self, kind: str, *, until: DayLike | None = None, **options: Unpack[Options]
    ) -> StatusCertified:
        """Records a status that the tariff names. To end one, certify it again with `until`."""
        return self._record(Account.certify_status, options, kind=kind, until=until)
