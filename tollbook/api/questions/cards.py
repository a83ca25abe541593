"""Questions about prepaid cards."""

from tollbook import projections
from tollbook.api.questions.moment import Moment
from tollbook.domain.core import values


class CardQuestions(Moment):
    def card(self, card: str) -> "projections.CardStatement":
        with self._view() as view:
            return projections.card_statement(view, values.name(card), self.on)
