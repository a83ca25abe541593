"""Questions about the bank's items."""

from tollbook import projections
from tollbook.api.questions.moment import Moment


class BankQuestions(Moment):
    """The questions of `AsOf` about money that is on no account."""

    def held_payments(self) -> "projections.HeldItems":
        """The bank's payments and returns that were neither posted nor dismissed by the day."""
        with self._view() as view:
            return projections.held_items(view, self.on)
