"""Questions about an account as a whole, and who answers for it."""

from functools import partial

from tollbook import application, projections
from tollbook.api.questions.moment import Moment
from tollbook.domain.account.standing import NONPAYMENT, Service, Stage
from tollbook.domain.core import values
from tollbook.domain.core.kinds import one_of


class AccountQuestions(Moment):
    """Finding an account, and asking about it as a whole."""

    def find(self, text: str) -> "projections.Matches":
        """The accounts that have, or once had, this name, telephone number or id; the best first.

        A name may be any parts of its words, in any order, case or accents. A number may be whole,
        or its last four or seven digits. Raises InvalidValue if the text is empty.
        """
        with self._view() as view:
            return application.find_accounts(view, text, self.on)

    def overview(self, account: str) -> "projections.Overview":
        """Who an account is, its service, balance, deposit, eligibility, findings and story."""
        return self._ask(account, projections.overview)

    def history(self, account: str) -> "projections.Chronicle":
        """An account's events in business order, with the voided entries and their voids."""
        return self._ask(account, projections.chronicle)

    def can_disconnect(
        self,
        account: str,
        reason: str = NONPAYMENT,
        *,
        stage: Stage | None = None,
        service: Service = "basic",
    ) -> "projections.Eligibility":
        """Whether service may be suspended or disconnected for `reason` and, if not, from when.

        Where the tariff has two stages, it answers for the next one unless `stage` is given.
        Another `service` asks whether that alone may be blocked. It needs no close.

        For nonpayment, something undisputed must be past due. It must be regulated unless the
        tariff counts other debts, and an E911 fee never counts. A notice covers the amounts that
        were a ground on the day when it was mailed, so one that was then in dispute needs a notice
        of its own. A notice on another ground must name that ground, and is spent when service is
        restored. The ground `deposit` needs a demand that is still unmet.
        """
        asked = partial(
            projections.can_disconnect,
            ground=values.keyword(reason),
            stage=stage and one_of(Stage, stage),
            service=one_of(Service, service),
        )
        return self._ask(account, asked)

    def can_transfer(self, account: str, request: str) -> "projections.Eligibility":
        """Whether the transfer whose request has this ref may be completed."""
        return self._ask(account, partial(projections.can_transfer, ref=values.name(request)))

    def liability(self, account: str) -> "projections.Liability":
        """Which customers are liable for which share of an account's balance.

        What was owed at a transfer is the bills, charges and fees dated on or before its day. Later
        late charges on those bills are the new holder's. Payments go to the oldest charges, so that
        share shrinks first, and a dishonor brings it back. Where the tariff files no joint
        liability, the share passes to the new holder if it was assumed, and otherwise stays.
        """
        return self._ask(account, projections.liability)

    def liability_of(self, customer: str) -> "projections.CustomerLiability":
        """One customer's shares, over the accounts held now or earlier and their sub-accounts."""
        with self._view() as view:
            return projections.customer_liability(view, values.name(customer), self.on)
