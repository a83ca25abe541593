"""Questions about prepaid cards."""

from typing import TYPE_CHECKING

from tollbook.api.part import Moment
from tollbook.domain import values

if TYPE_CHECKING:
    from tollbook.projections.cards.statement import CardStatement


class CardQuestions(Moment):
    def card(self, card: str) -> "CardStatement":
        from tollbook.projections.cards.statement import card_statement

        with self._view() as view:
            return card_statement(view, values.name(card), self.on)
