"""Questions about what a customer contests: a bill, or a change of toll carrier."""

from typing import TYPE_CHECKING

from tollbook.api.part import Moment
from tollbook.domain import values

if TYPE_CHECKING:
    from tollbook.projections.disputes.status import DisputeReport
    from tollbook.projections.presubscription.costs import WithdrawalCharge
    from tollbook.projections.presubscription.slam_status import Slams


class ClaimQuestions(Moment):
    def disputes(self, account: str) -> "DisputeReport":
        from tollbook.projections.disputes.status import dispute_report

        return self._ask(account, dispute_report)

    def slams(self, account: str) -> "Slams":
        from tollbook.projections.presubscription.slam_status import slams

        return self._ask(account, slams)

    def withdrawal_charges(self, carrier: str) -> "list[WithdrawalCharge]":
        """What a toll carrier that withdrew owes for its customers' changes, by account."""
        from tollbook.projections.presubscription.costs import withdrawal_charges

        code = values.carrier_code(carrier)
        with self._view() as view:
            cases = filter(None, map(view.find_case, view.subjects("toll-carrier", code)))
            return [c for case in cases for c in withdrawal_charges(case.through(self.on), code)]
