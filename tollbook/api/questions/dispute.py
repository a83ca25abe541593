"""Questions about disputes."""

from tollbook import projections
from tollbook.api.questions.moment import Moment


class DisputeQuestions(Moment):
    def disputes(self, account: str) -> "projections.DisputeReport":
        return self._ask(account, projections.dispute_report)
