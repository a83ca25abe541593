"""Commands that shape an account's bills."""

from collections.abc import Iterable
from functools import partial
from typing import Unpack

from tollbook.api.commands.part import AccountPart
from tollbook.application.commands.account import credit_call, reissue
from tollbook.application.commands.running import run_command
from tollbook.application.options import Options
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.bills import (
    BillDayChanged,
    BillingAddressSet,
    BillIssued,
    PaymentDeferred,
    PaymentDemanded,
)
from tollbook.domain.account.entries import CollectionCostCharged, CreditPosted, FraudBackbilled
from tollbook.domain.account.outage import Cause, ListingErrorFound, OutageEnded
from tollbook.domain.account.tariff_plans import TariffPlanEnded, TariffPlanTaken
from tollbook.domain.account.taxes import (
    E911Refused,
    E911Resumed,
    ExemptionEnded,
    ExemptionGranted,
    JurisdictionsSet,
)
from tollbook.domain.core import values
from tollbook.domain.core.dates import DayLike
from tollbook.domain.core.money import AmountLike


class Billing(AccountPart):
    """What shapes one account's bills. An issued bill never changes; the next squares it."""

    def record_outage(
        self,
        minutes: int,
        *,
        monthly: AmountLike | None = None,
        lines: int | None = None,
        line: str = "",
        item: str = "",
        cause: Cause = "company",
        ref: str = "",
        **options: Unpack[Options],
    ) -> OutageEnded:
        """Records an outage, on the day when service came back. The next close posts its credit.

        What was out is one `line`, or so many `lines` (the cheapest, if they differ in price), with
        the items on them. With `item` it is that item: all of it, so many `lines`, or the one on
        `line`. With `monthly` it is something of that price. Otherwise it is the whole service.

        The credit is the tariff's share of what that paid on each day, after assistance and
        promotions, and at most a month for each billing period. Its tax goes back, and late charges
        stay. Some tariffs also lower the minimum charge of each period that it touches. Where the
        tariff files no formula, the close notes the outage and you post a `credit`.
        """
        fields = {"minutes": minutes, "monthly": monthly, "lines": lines, "cause": cause}
        return self._record(Account.record_outage, options, ref=ref, line=line, item=item, **fields)

    def record_listing_error(
        self,
        ref: str,
        *,
        item: str = "",
        amount: AmountLike | None = None,
        **options: Unpack[Options],
    ) -> ListingErrorFound:
        """Records a mistake in the listing `item`, or in the free one. The next close credits it.

        The credit is `amount`, the harm done, up to a limit; without `amount` it is the limit. For
        the free listing that is the tariff's share of the plan's charges over the life of the
        issue, and for a paid listing its own charge over that time. Both wait for a
        `close_directory` that covers the day. For a number that should not have been printed, it is
        all that the service has cost so far. Mistakes in one listing and one issue share one limit.
        """
        fields = {"ref": ref, "item": item, "amount": amount}
        return self._record(Account.record_listing_error, options, **fields)

    def set_address(self, address: str, **options: Unpack[Options]) -> BillingAddressSet:
        """Sends bills to a separate address, until an empty one or a transfer ends that."""
        return self._record(Account.set_billing_address, options, address=address)

    def change_bill_day(self, bill_day: int, **options: Unpack[Options]) -> BillDayChanged:
        """Moves the later bills to another day of the month.

        The period that was billed ahead runs out. The odd days from there to the new day are
        charged at 1/30 each, the E911 fee too, and have a whole bundle. Replacing the opening with
        another `bill_day` does the same from the last bill.
        """
        return self._record(Account.change_bill_day, options, bill_day=bill_day)

    def take_tariff_plan(
        self,
        tariff: str,
        plan: str = "",
        *,
        term: int = 0,
        item: str = "",
        **options: Unpack[Options],
    ) -> TariffPlanTaken:
        """Gives all the lines a plan of another tariff, for the calls of that jurisdiction.

        It stands until the next plan of that tariff. `item` gives each of the account's toll-free
        numbers that tariff's toll-free service, with its monthly fee; orders take only the own
        tariff's items.

        A call goes to the tariff of its jurisdiction, and to another only if that one has no rate
        for it. If two govern it, the plan that was taken last has it. A local call stays with the
        local carrier, even across a state line. An account whose minimum charge is `shared` between
        tariffs pays no other tariff's.
        """
        return self._record(
            Account.take_tariff_plan, options, tariff=tariff, plan=plan, term=term, item=item
        )

    def end_tariff_plan(self, tariff: str, **options: Unpack[Options]) -> TariffPlanEnded:
        """Ends another tariff's plan, which still prices that day's calls and is charged for it."""
        return self._record(Account.end_tariff_plan, options, tariff=tariff)

    def reissue(self, bill: str, reason: str, **options: Unpack[Options]) -> BillIssued:
        """Voids one of the book's bills, and issues it again on the facts now known.

        The new bill has the old one's date, a new ref, and its full days to pay from today. Money
        that was aimed at the old bill goes to the new one. A bill with a dispute cannot be voided:
        resolve the dispute, or let the next bill correct it.
        """
        ref, why = values.name(bill), values.name(reason, "the reason")
        arguments = {"account": self.id, "ref": ref, "reason": why}
        decide = partial(reissue, account=self.id, ref=ref, reason=why)
        return run_command(self._office, "reissue", arguments, options, BillIssued, decide)

    def exempt(
        self, kind: str, *, jurisdiction: str = "", **options: Unpack[Options]
    ) -> ExemptionGranted:
        """Exempts the account from `tax`, `e911`, or what the tariff excuses, such as `disability`.

        A tax exemption must hold on the bill's date. Any other covers each period in which it held.
        """
        return self._record(Account.exempt, options, kind=kind, jurisdiction=jurisdiction)

    def end_exemption(
        self, kind: str, *, jurisdiction: str = "", **options: Unpack[Options]
    ) -> ExemptionEnded:
        """Ends an exemption. Refused if the account has had none of that kind and jurisdiction."""
        return self._record(Account.end_exemption, options, kind=kind, jurisdiction=jurisdiction)

    def set_jurisdictions(
        self, jurisdictions: str | Iterable[str], **options: Unpack[Options]
    ) -> JurisdictionsSet:
        """Names the jurisdictions that tax the account. In a row they are separated by semicolons.

        Every account is also in `federal`, in its county and, under an intrastate tariff, in that
        state, such as `ok`.
        """
        several = isinstance(jurisdictions, Iterable) and not isinstance(jurisdictions, str)
        names = jurisdictions if several else [jurisdictions]
        listed = "; ".join(map(values.text, names))
        return self._record(Account.set_jurisdictions, options, jurisdictions=listed)

    def refuse_e911(self, **options: Unpack[Options]) -> E911Refused:
        """Records the customer's written refusal to pay the E911 fee.

        The next close removes the unpaid fees, also those that a later dishonor leaves unpaid. No
        more are billed, even for past months that are billed late.
        """
        return self._record(Account.refuse_e911, options)

    def resume_e911(self, **options: Unpack[Options]) -> E911Resumed:
        """Ends a refusal. The fee is billed again from the next period."""
        return self._record(Account.resume_e911, options)

    def credit_call(
        self, call: str, reason: str, *, bill: str = "", **options: Unpack[Options]
    ) -> CreditPosted:
        """Gives back what one of the book's bills charged for a call, such as a wrong number.

        It is what the call really cost after promotions and allowances, once only, with its tax and
        its late charges. A call that was never completed goes back whole, even where a filing
        promises only a minute, since no charge was due. For a call that another system billed, post
        a `credit`.
        """
        ref, why = values.name(call), values.name(reason, "the reason")
        decide = partial(credit_call, account=self.id, call=ref, reason=why, bill=bill)
        arguments = {**self._subject(), "call": ref, "reason": why, "bill": bill}
        return run_command(self._office, "credit-call", arguments, options, CreditPosted, decide)

    def demand_payment(self, bill: str, **options: Unpack[Options]) -> PaymentDemanded:
        """Brings a bill's due date forward. Forbidden unless the tariff gives a ground for it."""
        return self._record(Account.demand_payment, options, of=bill)

    def defer_payment(self, bill: str, due: DayLike, **options: Unpack[Options]) -> PaymentDeferred:
        """Puts off a bill's due date. Forbidden where the tariff provides for no deferral."""
        return self._record(Account.defer_payment, options, of=bill, due=due)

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
        """Charges for past toll fraud. `since` is the day of the first call that it charges.

        The tariff limits how far that may lie before the day on which the fraud was `detected`.
        """
        fields = {"since": since, "detected": detected, "ref": ref, "reason": reason}
        return self._record(Account.backbill_fraud, options, amount=amount, **fields)

    def charge_collection_cost(
        self, amount: AmountLike, *, ref: str = "", reason: str = "", **options: Unpack[Options]
    ) -> CollectionCostCharged:
        """Passes on what was spent on collecting a debt, such as court costs.

        Forbidden unless the tariff allows it and charges have been owed. It falls due with the next
        bill.
        """
        fields = {"amount": amount, "ref": ref, "reason": reason}
        return self._record(Account.charge_collection_cost, options, **fields)
