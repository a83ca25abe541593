"""Questions about the bank's items."""

from tollbook import projections
from tollbook.api.questions.moment import Moment


class BankQuestions(Moment):
    def held_payments(self) -> "projections.HeldItems":
        with self._view() as view:
            return projections.held_items(view, self.on)
