"""The Deposit: cash held as security, or a written guarantee in its place."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Literal, Self

from attrs import evolve, frozen

from tollbook.domain.aggregate import Aggregate
from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import AccountEvent, Assessment, Phase
from tollbook.domain.history import History, day_of
from tollbook.domain.money import ZERO, total
from tollbook.domain.values import Money, Name, PositiveMoney


@frozen(kw_only=True, slots=False)
class DepositEvent(AccountEvent):
    phase = Phase.DEPOSIT

    @property
    def originator_id(self) -> str:
        return f"deposit:{self.account}"

    @property
    def interest_paid(self) -> Decimal:
        return ZERO


@frozen(kw_only=True, slots=False)
class DepositPosted(DepositEvent):
    """A deposit, or one installment of it."""

    topic = "deposit.posted"
    row = "deposit"
    phase = Phase.FACTS
    may_precede_opening = True

    amount: PositiveMoney
    monthly: Money | None = None
    """The estimate of a month's charges behind it."""
    nonrecurring: Money | None = None

    @property
    def deposit_effect(self) -> Decimal:
        return self.amount


@frozen(kw_only=True, slots=False)
class DepositReturned(DepositEvent):
    amount: Money
    """Principal."""
    interest: Money = ZERO

    @property
    def deposit_effect(self) -> Decimal:
        return ZERO - self.amount

    @property
    def interest_paid(self) -> Decimal:
        return self.interest

    def check(self, history: History) -> None:
        _check_never_overdrawn(self.on, self.amount, history)
        if not history.last(DepositPosted, self.on):
            raise CannotHaveHappened("no deposit had been posted", column="date", value=self.on)


@frozen(kw_only=True, slots=False)
class DepositRefunded(DepositReturned):
    """Paid out to the customer. It is never rewritten, and leaves the balance alone."""

    topic = "deposit.refunded"
    row = "deposit-refund"

    clause: str = ""


@frozen(kw_only=True, slots=False)
class DepositReduced(DepositReturned):
    """Part of it was paid out after a re-evaluation."""

    topic = "deposit.reduced"
    row = "deposit-reduction"

    monthly: Money | None = None
    """The new estimate of a month's charges."""


@frozen(kw_only=True, slots=False)
class DepositCredited(DepositReturned):
    """Applied to the account by choice, or by another system."""

    topic = "deposit.credited"
    row = "deposit-credit"

    @property
    def effect(self) -> Decimal:
        return ZERO - self.amount - self.interest


@frozen(kw_only=True, slots=False)
class InterestPaid(DepositEvent):
    """Interest that another system credited or paid by check."""

    topic = "deposit.interest-paid"
    row = "deposit-interest"

    amount: PositiveMoney
    method: Literal["credit", "check"] = "credit"

    @property
    def effect(self) -> Decimal:
        return -self.amount if self.method == "credit" else ZERO

    @property
    def interest_paid(self) -> Decimal:
        return self.amount

    def check(self, history: History) -> None:
        if not history.last(DepositPosted, self.on):
            raise CannotHaveHappened("no deposit had been posted", column="date", value=self.on)


@frozen(kw_only=True, slots=False)
class DepositAssessment(Assessment):
    phase = Phase.DEPOSIT

    @property
    def originator_id(self) -> str:
        return f"deposit:{self.account}"

    @property
    def effect(self) -> Decimal:
        return ZERO - self.amount


@frozen(kw_only=True, slots=False)
class InterestCredited(DepositAssessment):
    """`kind` is yearly, applied (with the deposit) or adjustment (on its return)."""

    topic = "deposit.interest-credited"

    @property
    def interest_paid(self) -> Decimal:
        return self.amount


@frozen(kw_only=True, slots=False)
class DepositApplied(DepositAssessment):
    """Principal that went to the balance at disconnection."""

    topic = "deposit.applied"

    @property
    def deposit_effect(self) -> Decimal:
        return ZERO - self.amount

    @property
    def interest_paid(self) -> Decimal:
        return ZERO

    def check(self, history: History) -> None:
        _check_never_overdrawn(self.on, self.amount, history)


def _check_never_overdrawn(since: date, amount: Decimal, history: History) -> None:
    held = ZERO
    for day, events in groupby(history, day_of):
        held += total(event.deposit_effect for event in events)
        if held < 0 and day >= since:
            problem = f"on {day} that is {-held} more than the deposit held"
            raise CannotHaveHappened(problem, column="amount", value=amount)


@frozen(kw_only=True, slots=False)
class GuaranteeGiven(DepositEvent):
    """Someone guaranteed the account in writing, in place of a deposit."""

    topic = "deposit.guarantee-given"
    row = "guarantee"
    phase = Phase.FACTS
    may_precede_opening = True

    ref: Name
    amount: PositiveMoney
    guarantor: str = ""
    monthly: Money | None = None


@frozen(kw_only=True, slots=False)
class GuaranteeReleased(DepositEvent):
    """The guarantor is no longer bound."""

    topic = "deposit.guarantee-released"
    row = "guarantee-release"
    answers = GuaranteeGiven
    answers_once = True

    of: Name


Movement = DepositEvent | InterestCredited | DepositApplied
MOVEMENTS = (DepositEvent, InterestCredited, DepositApplied)


@frozen
class Lot:
    """Principal that was held from one day up to, but not including, another."""

    amount: Decimal
    since: date
    until: date | None = None


@frozen
class Holding:
    """A deposit from its first installment until all of it is returned."""

    lots: tuple[Lot, ...]
    interest_paid: Decimal = ZERO

    @property
    def since(self) -> date:
        return min(lot.since for lot in self.lots)

    @property
    def principal(self) -> Decimal:
        return total(lot.amount for lot in self.lots if lot.until is None)

    def returning(self, amount: Decimal, day: date) -> "Holding":
        """The newest installments go back first."""
        lots = []
        for lot in reversed(self.lots):
            taken = min(amount, lot.amount) if lot.until is None else ZERO
            amount -= taken
            if taken:
                lots.append(Lot(taken, lot.since, day))
            if taken < lot.amount:
                lots.append(evolve(lot, amount=lot.amount - taken))
        return evolve(self, lots=tuple(reversed(lots)))


@frozen(kw_only=True)
class Deposit(Aggregate):
    movements: tuple[Movement, ...] = ()
    holdings: tuple[Holding, ...] = ()

    @classmethod
    def of(cls, history: History) -> Self:
        return cls().after(event for event in history if isinstance(event, MOVEMENTS))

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
        return self.holdings[-1] if self.holdings and self.holdings[-1].principal else None

    @property
    def principal(self) -> Decimal:
        return self.holdings[-1].principal if self.holdings else ZERO

    @property
    def guarantees(self) -> list[GuaranteeGiven]:
        """Those that have not been released."""
        released = {e.of for e in self.movements if isinstance(e, GuaranteeReleased)}
        given = (e for e in self.movements if isinstance(e, GuaranteeGiven))
        return [guarantee for guarantee in given if guarantee.ref not in released]
