"""Commands that shape an account's bills."""

from collections.abc import Iterable
from typing import Unpack

from tollbook.api.part import AccountPart
from tollbook.application.commands import Command, Options, run_command
from tollbook.domain import values
from tollbook.domain.bill import PaymentDeferred, PaymentDemanded
from tollbook.domain.billing_address import BillingAddressSet
from tollbook.domain.credit import (
    CollectionCostCharged,
    FraudBackbilled,
)
from tollbook.domain.dates import DayLike
from tollbook.domain.directory import ListingErrorFound
from tollbook.domain.entries import CreditPosted
from tollbook.domain.exemptions import ExemptionEnded, ExemptionGranted
from tollbook.domain.money import AmountLike
from tollbook.domain.outage import Cause, OutageEnded
from tollbook.domain.taxes import E911Refused, E911Resumed, JurisdictionsSet
from tollbook.projections.billing.excuses import call_credit, exemption_conditions
from tollbook.projections.credit.backbilling import backbill_conditions
from tollbook.projections.credit.collection import collection_conditions
from tollbook.projections.demand import deferral_conditions, demand_conditions
from tollbook.projections.listings import error_conditions


class Billing(AccountPart):
    def record_outage(
        self,
        minutes: int,
        *,
        monthly: AmountLike | None = None,
        lines: int | None = None,
        cause: Cause = "company",
        ref: str = "",
        **options: Unpack[Options],
    ) -> OutageEnded:
        """Dated when service came back. The next close posts its credit."""
        fields = {"minutes": minutes, "monthly": monthly, "lines": lines, "cause": cause}
        return self._record(OutageEnded, options, ref=ref, **fields)

    def record_listing_error(
        self,
        ref: str,
        *,
        item: str = "",
        amount: AmountLike | None = None,
        **options: Unpack[Options],
    ) -> ListingErrorFound:
        """Without `item`, in the free listing. The next close posts its credit."""
        fields = {"ref": ref, "item": item, "amount": amount}
        return self._record(ListingErrorFound, options, error_conditions, **fields)

    def set_address(self, address: str, **options: Unpack[Options]) -> BillingAddressSet:
        """Where bills go. An empty one sends them with the notices again."""
        return self._record(BillingAddressSet, options, address=address)

    def exempt(
        self, kind: str, *, jurisdiction: str = "", **options: Unpack[Options]
    ) -> ExemptionGranted:
        """From `tax`, from `e911`, or from what the tariff excuses, such as `disability`."""
        return self._record(
            ExemptionGranted, options, exemption_conditions, kind=kind, jurisdiction=jurisdiction
        )

    def end_exemption(
        self, kind: str, *, jurisdiction: str = "", **options: Unpack[Options]
    ) -> ExemptionEnded:
        return self._record(ExemptionEnded, options, kind=kind, jurisdiction=jurisdiction)

    def set_jurisdictions(
        self, jurisdictions: str | Iterable[str], **options: Unpack[Options]
    ) -> JurisdictionsSet:
        """Those that tax the account, besides the nation, the tariff's state and its county."""
        names = [jurisdictions] if isinstance(jurisdictions, str) else jurisdictions
        listed = "; ".join(map(values.text, names))
        return self._record(JurisdictionsSet, options, jurisdictions=listed)

    def refuse_e911(self, **options: Unpack[Options]) -> E911Refused:
        """On the customer's written refusal. The next close removes the fees that are unpaid."""
        return self._record(E911Refused, options)

    def resume_e911(self, **options: Unpack[Options]) -> E911Resumed:
        return self._record(E911Resumed, options)

    def credit_call(
        self, call: str, reason: str, *, bill: str = "", **options: Unpack[Options]
    ) -> CreditPosted:
        """Gives back what a bill charged for one call, such as a wrong number. Once only."""
        ref, why = values.name(call), values.name(reason, "the reason")

        def decide(command: Command) -> CreditPosted:
            case = command.view.case(self.id)
            return command.record(call_credit(case, command.day, ref, why, bill or None))

        arguments = {**self._subject(), "call": ref, "reason": why, "bill": bill}
        return run_command(self._office, "credit-call", arguments, options, CreditPosted, decide)

    def demand_payment(self, bill: str, **options: Unpack[Options]) -> PaymentDemanded:
        """Brings a bill's due date forward."""
        return self._record(PaymentDemanded, options, demand_conditions, of=bill)

    def defer_payment(self, bill: str, due: DayLike, **options: Unpack[Options]) -> PaymentDeferred:
        return self._record(PaymentDeferred, options, deferral_conditions, of=bill, due=due)

    def backbill_fraud(
        self,
        amount: AmountLike,
        *,
        since: DayLike,
        detected: DayLike,
        ref: str = "",
        reason: str = "",
        **options: Unpack[Options],
    ) -> FraudBackbilled:
        """`since` is the day of the first fraudulent call that it charges."""
        fields = {"since": since, "detected": detected, "ref": ref, "reason": reason}
        return self._record(FraudBackbilled, options, backbill_conditions, amount=amount, **fields)

    def charge_collection_cost(
        self, amount: AmountLike, *, ref: str = "", reason: str = "", **options: Unpack[Options]
    ) -> CollectionCostCharged:
        """Passes on what was spent on collecting a debt, such as court costs."""
        fields = {"amount": amount, "ref": ref, "reason": reason}
        return self._record(CollectionCostCharged, options, collection_conditions, **fields)
