"""The Dispute: a customer's objection to part of one bill."""

from datetime import date
from decimal import Decimal
from typing import Literal, Self

from attrs import frozen

from tollbook.domain.aggregate import Aggregate
from tollbook.domain.bill import Bill
from tollbook.domain.dates import Day
from tollbook.domain.entries import ChargeAssessed, ChargePosted
from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import AccountEvent, Event, Phase, stream_id
from tollbook.domain.history import History
from tollbook.domain.money import ZERO, total
from tollbook.domain.values import Money, Name, PositiveMoney

Channel = Literal["written", "telephone", "in-person"]


@frozen(kw_only=True, slots=False)
class DisputeEvent(AccountEvent):
    @property
    def dispute(self) -> str:
        raise NotImplementedError

    @property
    def originator_id(self) -> str:
        return stream_id("dispute", self.account, self.dispute)


@frozen(kw_only=True, slots=False)
class DisputeOpened(DisputeEvent):
    """The customer objects to part of a bill."""

    topic = "dispute.opened"
    row = "dispute"
    answers = Bill

    ref: Name
    of: Name
    amount: PositiveMoney
    reason: str = ""
    channel: Channel | None = None
    time: str = ""
    place: str = ""
    documented: bool = True
    """False while the carrier still waits for what it needs to investigate."""
    repeats: Name = ""
    """An earlier dispute on the same facts."""

    @property
    def dispute(self) -> str:
        return self.ref

    def check(self, history: History) -> None:
        bill = history.answered(self, Bill, self.of)
        if self.amount > _most_billed(bill, history):
            problem = f"it is more than {bill.label}, {bill.amount}"
            raise CannotHaveHappened(problem, column="amount", value=self.amount)
        if self.repeats and history.answered(self, DisputeOpened, self.repeats) is self:
            raise CannotHaveHappened("it names itself", column="repeats", value=self.repeats)


@frozen(kw_only=True, slots=False)
class DisputeStep(DisputeEvent):
    rank = 1
    answers = DisputeOpened
    answers_once = True

    of: Name

    @property
    def dispute(self) -> str:
        return self.of

    def _check_within_dispute(self, history: History, amount: Decimal) -> None:
        opened = history.answered(self, DisputeOpened, self.of)
        if amount > opened.amount:
            problem = f"it is more than the {opened.amount} of {opened.label}"
            raise CannotHaveHappened(problem, column="amount", value=amount)


@frozen(kw_only=True, slots=False)
class DisputeDocumented(DisputeStep):
    """The carrier has received what it needs to investigate a dispute."""

    topic = "dispute.documented"
    row = "dispute-documented"


@frozen(kw_only=True, slots=False)
class UndisputedPartSet(DisputeStep):
    """The parties could not agree, and this much of the disputed charge is to be paid now."""

    topic = "dispute.undisputed-part-set"
    row = "dispute-undisputed"

    amount: PositiveMoney
    basis: Literal["share", "like-period"] = "share"

    def check(self, history: History) -> None:
        super().check(history)
        self._check_within_dispute(history, self.amount)


@frozen(kw_only=True, slots=False)
class CooperationRefused(DisputeStep):
    """The customer would not help to settle a dispute."""

    topic = "dispute.cooperation-refused"
    row = "dispute-uncooperative"


@frozen(kw_only=True, slots=False)
class DisputeEscalated(DisputeStep):
    """The customer was told how to complain to the commission."""

    topic = "dispute.escalated"
    row = "dispute-escalation"


@frozen(kw_only=True, slots=False)
class DisputeClosed(DisputeStep):
    phase = Phase.OUTCOMES

    @classmethod
    def family(cls) -> type[Event]:
        return DisputeClosed


@frozen(kw_only=True, slots=False)
class DisputeWithdrawn(DisputeClosed):
    """The customer gave up a dispute."""

    topic = "dispute.withdrawn"
    row = "dispute-withdrawal"


@frozen(kw_only=True, slots=False)
class DisputeResolved(DisputeClosed):
    """The carrier ended its investigation and told the customer the outcome."""

    topic = "dispute.resolved"
    row = "resolution"

    amount: Money
    """Credited, and from now on treated as never billed."""
    satisfied: bool = True
    """False if the customer does not accept the outcome."""
    due: Day | None = None
    """The day by which the carrier undertakes to repay what the customer paid in excess."""

    @property
    def effect(self) -> Decimal:
        return ZERO - self.amount

    def check(self, history: History) -> None:
        super().check(history)
        self._check_within_dispute(history, self.amount)
        opened = history.answered(self, DisputeOpened, self.of)
        bill = history.answered(opened, Bill, opened.of)
        rivals = (each.ref for each in history.answers_to(DisputeOpened, bill.ref))
        credited = total(r.amount for ref in rivals for r in history.answers_to(type(self), ref))
        if self.amount and credited > _most_billed(bill, history):
            problem = f"the credits on {bill.label} would come to {credited}, more than it is for"
            raise CannotHaveHappened(problem, column="amount", value=self.amount)
        if self.due and self.due < self.on:
            problem = f"it is before the day of the resolution, {self.on}"
            raise CannotHaveHappened(problem, column="due", value=self.due)


@frozen(kw_only=True)
class Dispute(Aggregate):
    opened: DisputeOpened
    documented: DisputeDocumented | None = None
    undisputed: UndisputedPartSet | None = None
    uncooperative: CooperationRefused | None = None
    escalated: DisputeEscalated | None = None
    closed: DisputeClosed | None = None

    @classmethod
    def of(cls, history: History) -> Self:
        """From a history that holds one dispute."""
        (dispute,) = cls.all(history)
        return dispute

    @classmethod
    def all(cls, history: History) -> list[Self]:
        return [
            cls(
                opened=opened,
                documented=history.answer_to(DisputeDocumented, opened.ref),
                undisputed=history.answer_to(UndisputedPartSet, opened.ref),
                uncooperative=history.answer_to(CooperationRefused, opened.ref),
                escalated=history.answer_to(DisputeEscalated, opened.ref),
                closed=history.answer_to(DisputeClosed, opened.ref),
            )
            for opened in history.of(DisputeOpened)
        ]

    def is_open(self, day: date) -> bool:
        return self.opened.on <= day and (self.closed is None or day < self.closed.on)


def _most_billed(bill: Bill, history: History) -> Decimal:
    """Its amount, with every one-time charge that it may have carried."""
    charges = (*history.of(ChargePosted), *history.of(ChargeAssessed))
    return bill.amount + total(c.effect for c in charges if c.on <= bill.on and c.effect > 0)
