"""Questions about disputes."""

from tollbook import projections
from tollbook.api.questions.moment import Moment


class DisputeQuestions(Moment):
    """The questions of `AsOf` about objections to a bill."""

    def disputes(self, account: str) -> "projections.DisputeReport":
        """Each dispute that was opened by the day, with what it shields and why.

        It also gives its state, the undisputed part with its last day, what is left to repay, and
        the commission to which the customer may complain.
        """
        return self._ask(account, projections.dispute_report)
