"""Commands on the case that follows a denied change. Each names that change."""

from typing import Unpack

from tollbook.api.commands.part import AccountPart
from tollbook.application.office import KnownAt
from tollbook.application.options import Options
from tollbook.domain.core.dates import DayLike
from tollbook.domain.core.money import AmountLike
from tollbook.domain.presubscription.aggregate import Presubscription
from tollbook.domain.presubscription.slamming import (
    Outcome,
    ProofMethod,
    RefundMethod,
    SlamChallenged,
    SlamChargesStated,
    SlamComplaintFiled,
    SlamDecided,
    SlamNoticeGiven,
    SlamProofShown,
    SlamRebilled,
    SlamRefunded,
    SlamRemedyReceived,
    Told,
)
from tollbook.projections.presubscription.slams import Slams


class Slamming(AccountPart):
    """The case that follows a denied change of toll carrier. `change` is that change's ref."""

    def status(self, on: DayLike | None = None, known_at: KnownAt = None) -> Slams:
        """The same as `book.as_of(on, known_at).slams(account)`."""
        return self._as_of(on, known_at).slams(self.id)

    def state_charges(
        self,
        change: str,
        *,
        unpaid: AmountLike | None = None,
        paid: AmountLike | None = None,
        elsewhere: bool = False,
        **options: Unpack[Options],
    ) -> SlamChargesStated:
        """States what the accused carrier charged. The book lacks its calls, and re-rates nothing.

        `unpaid` is for the days that the rules absolve, and the next close credits it unless it is
        billed `elsewhere`. That takes back no late charge that was already due; `waive_fee` does.
        """
        return self._record(
            Presubscription.state_slam_charges,
            options,
            of=change,
            unpaid=unpaid,
            paid=paid,
            elsewhere=elsewhere,
        )

    def record_challenge(self, change: str, **options: Unpack[Options]) -> SlamChallenged:
        """The accused carrier contests the denial.

        The customer's time to complain runs from this or from the removal of the charges, whichever
        is later.
        """
        return self._record(Presubscription.record_challenge, options, of=change)

    def record_complaint(self, change: str, **options: Unpack[Options]) -> SlamComplaintFiled:
        """The customer's complaint to a commission, which starts the time to show proof."""
        return self._record(Presubscription.record_complaint, options, of=change)

    def record_proof(
        self, change: str, method: ProofMethod, **options: Unpack[Options]
    ) -> SlamProofShown:
        """The accused carrier's verification. It meets the deadline, and decides nothing."""
        return self._record(Presubscription.record_proof, options, of=change, method=method)

    def record_finding(
        self, change: str, outcome: Outcome, **options: Unpack[Options]
    ) -> SlamDecided:
        """Records the commission's decision.

        "authorized" allows `rebill`. "unauthorized" makes the accused carrier owe the authorized
        one a remedy, which is a percentage of what the customer paid.
        """
        return self._record(Presubscription.record_finding, options, of=change, outcome=outcome)

    def report_unpaid_remedy(
        self, change: str, told: Told = "both", **options: Unpack[Options]
    ) -> SlamNoticeGiven:
        """Records that the customer, the agency or both were told that the remedy has not come."""
        return self._record(Presubscription.report_unpaid_remedy, options, of=change, told=told)

    def rebill(
        self, change: str, ref: str, amount: AmountLike, **options: Unpack[Options]
    ) -> SlamRebilled:
        """Charges again, at most, what was removed.

        Forbidden until the change is found authorized, or the time to complain has run out.
        """
        return self._record(Presubscription.rebill, options, ref=ref, of=change, amount=amount)

    def receive_remedy(
        self, change: str, ref: str, amount: AmountLike, **options: Unpack[Options]
    ) -> SlamRemedyReceived:
        """Records the remedy. It is the authorized carrier's money, and is in no balance."""
        return self._record(
            Presubscription.receive_remedy, options, ref=ref, of=change, amount=amount
        )

    def refund(
        self,
        change: str,
        ref: str,
        amount: AmountLike,
        *,
        method: RefundMethod | None = None,
        **options: Unpack[Options],
    ) -> SlamRefunded:
        """Passes on the customer's share: as a credit to the account, unless `method="payment"`.

        Its days run from the receipt of the whole remedy.
        """
        return self._record(
            Presubscription.refund_slam, options, ref=ref, of=change, amount=amount, method=method
        )
