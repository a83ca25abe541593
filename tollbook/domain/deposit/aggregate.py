"""The Deposit aggregate."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Self

from attrs import evolve, frozen

from tollbook.domain.core.aggregate import Aggregate, Command
from tollbook.domain.core.history import History, day_of
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.deposit.events import (
    MOVEMENTS,
    DepositCredited,
    DepositPosted,
    DepositReduced,
    DepositRefunded,
    DepositReturned,
    GuaranteeGiven,
    GuaranteeReleased,
    InterestPaid,
    Movement,
)
from tollbook.domain.deposit.holding import Holding, Lot, Portion
from tollbook.domain.deposit.invariants import invariants
from tollbook.domain.deposit.requests import (
    DepositRequired,
    DepositReviewed,
    PriorServiceShown,
    ReceiptIssued,
    ReceiptRequested,
    ReturnElected,
    ReviewRequested,
)


@frozen(kw_only=True)
class Deposit(Aggregate):
    """All the security that one account has given: cash, and written guarantees."""

    stream_name = "deposit"
    invariants = invariants

    movements: tuple[Movement, ...] = ()
    holdings: tuple[Holding, ...] = ()

    show_prior_service = Command(PriorServiceShown)
    require = Command(DepositRequired)
    post = Command(DepositPosted)
    accept_guarantee = Command(GuaranteeGiven)
    release_guarantee = Command(GuaranteeReleased)
    request_review = Command(ReviewRequested)
    decide_review = Command(DepositReviewed)
    reduce = Command(DepositReduced)
    elect_return = Command(ReturnElected)
    credit = Command(DepositCredited)
    refund = Command(DepositRefunded)
    pay_interest = Command(InterestPaid)
    request_receipt = Command(ReceiptRequested)
    issue_receipt = Command(ReceiptIssued)

    def give_back(
        self, on: date, interest: Decimal, owed: Decimal, clause: str
    ) -> list[DepositReturned]:
        """All that is held on a day, with its interest. What is owed is paid before the rest."""
        held = self.of(self.history.through(on)).principal
        applied, left = Portion(held, interest).split(owed)
        returns: list[DepositReturned] = []
        if left:
            returns.append(
                self.refund(on, amount=left.principal, interest=left.interest, clause=clause)
            )
        if applied:
            returns.append(self.credit(on, amount=applied.principal, interest=applied.interest))
        return returns

    @classmethod
    def of(cls, history: History) -> Self:
        """An account that never gave any has an empty one."""
        return cls(history=history).after(
            event for event in history if isinstance(event, MOVEMENTS)
        )

    def after(self, later: Iterable[Movement]) -> Self:
        """A day's movements are taken together, so that a correction nets with its original."""
        holdings, movements = list(self.holdings), tuple(later)
        for day, group in groupby(movements, day_of):
            events = list(group)
            posted = total(e.amount for e in events if isinstance(e, DepositPosted))
            if posted and holdings and holdings[-1].principal:
                holdings[-1] = evolve(holdings[-1], lots=(*holdings[-1].lots, Lot(posted, day)))
            elif posted:
                holdings.append(Holding((Lot(posted, day),)))
            if holdings:
                returned = posted - total(event.deposit_effect for event in events)
                paid = holdings[-1].interest_paid + total(event.interest_paid for event in events)
                holdings[-1] = evolve(holdings[-1].returning(returned, day), interest_paid=paid)
        return evolve(self, movements=self.movements + movements, holdings=tuple(holdings))

    @property
    def held(self) -> Holding | None:
        """The deposit that has not all been returned, if there is one."""
        return self.holdings[-1] if self.holdings and self.holdings[-1].principal else None

    @property
    def principal(self) -> Decimal:
        """The cash held."""
        return self.holdings[-1].principal if self.holdings else ZERO

    @property
    def guarantees(self) -> list[GuaranteeGiven]:
        """Those that have not been released."""
        released = {e.of for e in self.movements if isinstance(e, GuaranteeReleased)}
        given = (e for e in self.movements if isinstance(e, GuaranteeGiven))
        return [guarantee for guarantee in given if guarantee.ref not in released]
