"""What must hold of a card's facts."""

from tollbook.domain.cards.events import CardIssued, CardUse
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.history import History
from tollbook.domain.core.invariants import Invariants

invariants = Invariants()


@invariants.of(CardUse, first=True)
def issued_first(use: CardUse, history: History) -> None:
    if not (issues := history.of(CardIssued)):
        problem = f"there is no card {use.card}; a card row must issue it"
        raise CannotHaveHappened(problem, column="card", value=use.card)
    if use.on < issues[0].on:
        problem = f"card {use.card} was not issued until {issues[0].on}"
        raise CannotHaveHappened(problem, column="date", value=use.on)


@invariants.of(CardIssued)
def issued_once(issued: CardIssued, history: History) -> None:
    issues = history.of(CardIssued)
    first = next((issue for issue in issues if issue.position), issues[0])
    if first is not issued:
        problem = f"card {issued.card} is already issued, on {first.on}"
        raise CannotHaveHappened(problem, column="card", value=issued.card)
