"""What must hold of a deposit's facts."""

from itertools import groupby

from tollbook.domain.account import invariants as account
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History, day_of
from tollbook.domain.core.invariants import Invariants
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.deposit.events import (
    DepositApplied,
    DepositPosted,
    DepositReturned,
    InterestPaid,
)
from tollbook.domain.deposit.requests import AboutADeposit

invariants = Invariants(account.invariants)


@invariants.of(DepositReturned, DepositApplied)
def never_overdrawn(taken: DepositReturned | DepositApplied, history: History) -> None:
    held = ZERO
    for day, events in groupby(history, day_of):
        held += total(event.deposit_effect for event in events)
        if held < 0 and day >= taken.on:
            problem = f"on {day} that is {-held} more than the deposit held"
            raise CannotHaveHappened(problem, column="amount", value=taken.amount)


@invariants.of(DepositReturned, InterestPaid, AboutADeposit)
def posted_first(event: Event, history: History) -> None:
    if not history.last(DepositPosted, event.on):
        raise CannotHaveHappened("no deposit had been posted", column="date", value=event.on)
