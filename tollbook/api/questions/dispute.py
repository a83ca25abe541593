"""Questions about disputes."""

from tollbook import projections
from tollbook.api.questions.moment import Moment


class DisputeQuestions(Moment):
    """The questions of `AsOf` about objections to a bill."""

    def disputes(self, account: str) -> "projections.DisputeReport":
        """Each that was opened by the day, ended ones too, with what it shields and why."""
        return self._ask(account, projections.dispute_report)
