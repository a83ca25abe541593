"""Questions about prepaid cards."""

from tollbook import projections
from tollbook.api.questions.moment import Moment
from tollbook.domain.core import values


class CardQuestions(Moment):
    """The questions of `AsOf` that take a card's serial number."""

    def card(self, card: str) -> "projections.CardStatement":
        """What is left on a card, with each use. Raises NotFound before it is issued."""
        with self._view() as view:
            return projections.card_statement(view, values.name(card), self.on)
