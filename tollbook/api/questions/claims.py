"""Questions about what a customer contests: a bill, or a change of toll carrier."""

from typing import TYPE_CHECKING

from tollbook.api.part import Moment

if TYPE_CHECKING:
    from tollbook.projections.disputes.status import DisputeReport
    from tollbook.projections.presubscription.slam_status import Slams


class ClaimQuestions(Moment):
    def disputes(self, account: str) -> "DisputeReport":
        from tollbook.projections.disputes.status import dispute_report

        return self._ask(account, dispute_report)

    def slams(self, account: str) -> "Slams":
        from tollbook.projections.presubscription.slam_status import slams

        return self._ask(account, slams)
