"""The security that stands on an account, with the estimates behind it."""

from datetime import date
from decimal import Decimal

from attrs import Factory, define

from tollbook.domain.account.entries import PaymentDishonored
from tollbook.domain.account.standing import Disconnected, Restored
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.event import Event
from tollbook.domain.core.money import ZERO, total
from tollbook.domain.customer.events import CustomerRegistered
from tollbook.domain.deposit.events import (
    DepositEvent,
    DepositPosted,
    DepositReduced,
    GuaranteeGiven,
    GuaranteeReleased,
)
from tollbook.domain.deposit.requests import DepositRequired, DepositReviewed
from tollbook.domain.dispute.events import DisputeEvent
from tollbook.ledger.case import Case
from tollbook.ledger.course import Course
from tollbook.ledger.deposit.refund import payout_day

Taking = DepositRequired | DepositPosted | GuaranteeGiven
"""An act by which the carrier asks for security or takes it."""

_MAY_CHANGE_IT = (
    DepositEvent,
    PaymentDishonored,
    Disconnected,
    DisputeEvent,
    Restored,
    CustomerRegistered,
)


@define
class Cover:
    """A deposit counts as settled at disconnection, whether or not that day was ever closed."""

    cash: Decimal = ZERO
    guarantees: dict[str, Decimal] = Factory(dict)
    outstanding: Decimal = ZERO
    """Required, and not yet posted."""
    monthly: Decimal | None = None
    nonrecurring: Decimal | None = None
    events: list[Event] = Factory(list)
    _met: Decimal = ZERO
    """What was posted against a requirement."""
    _unasked: Decimal = ZERO
    """What was posted beyond the latest one."""

    @classmethod
    def of(cls, case: Case) -> "Cover":
        cover = cls()
        for event in [each for each in case.history if isinstance(each, _MAY_CHANGE_IT)]:
            cover._take(case, event)
            if cover.events and not cover.total:
                cover = cls()
        return cover

    @property
    def guaranteed(self) -> Decimal:
        return total(self.guarantees.values())

    @property
    def total(self) -> Decimal:
        return self.cash + self.guaranteed + self.outstanding

    @property
    def was_demanded(self) -> bool:
        """Whether the log says how much was asked for, so that anything more is no installment."""
        return any(isinstance(event, DepositRequired) for event in self.events)

    def added_by(self, act: Taking) -> Decimal:
        """What an act adds, beyond meeting an earlier requirement."""
        if isinstance(act, DepositRequired):
            return act.amount
        return max(act.amount - self.outstanding, ZERO)

    def _take(self, case: Case, event: Event) -> None:
        if isinstance(event, DepositEvent):
            self.cash = max(self.cash + event.deposit_effect, ZERO)
        if isinstance(event, Taking | DepositReduced | DepositReviewed):
            self._note_estimates(event)
        if isinstance(event, DepositRequired):
            self.outstanding, self._unasked = self.outstanding + event.amount, ZERO
        elif isinstance(event, DepositPosted | GuaranteeGiven):
            self.outstanding -= (met := min(self.outstanding, event.amount))
            self._met, self._unasked = self._met + met, self._unasked + event.amount - met
            if isinstance(event, GuaranteeGiven):
                self.guarantees[event.ref] = event.amount
        elif isinstance(event, PaymentDishonored) and event.principal:
            self._bounce(event.principal)
        elif isinstance(event, GuaranteeReleased):
            self.guarantees.pop(event.of, None)
        elif isinstance(event, Disconnected | DisputeEvent):
            self._settle(case, event.on)
        elif isinstance(event, Restored):
            self._resume(case, event.on)
        elif isinstance(event, CustomerRegistered) and event.on > case.opened.on:
            self.outstanding = ZERO

    def _bounce(self, principal: Decimal) -> None:
        """A requirement is unmet again, as far as nothing else that was posted meets it."""
        self.cash = max(self.cash - principal, ZERO)
        self._unasked -= (spare := min(self._unasked, principal))
        self._met -= (unmet := min(self._met, principal - spare))
        self.outstanding += unmet

    def _settle(self, case: Case, day: date) -> None:
        if case.account.disconnection(day):
            self.outstanding = self._met = ZERO
            is_held = self.cash and _is_held_by_dispute(case, day)
            self.cash = _left(case, day) if is_held else ZERO

    def _resume(self, case: Case, day: date) -> None:
        """What was still waiting to be paid out secures the service that is restored."""
        ended = case.account.disconnection(eve := day - ONE_DAY)
        if not (ended and case.history.last(DepositPosted, eve)):
            return
        if eve < payout_day(case, ended) or _is_held_by_dispute(case, eve):
            posted = total(e.amount for e in case.history.of(DepositPosted) if e.on == day)
            self.cash = _left(case, eve) + posted

    def _note_estimates(self, event: Taking | DepositReduced | DepositReviewed) -> None:
        self.events.append(event)
        if event.monthly is not None:
            self.monthly = event.monthly
        if (nonrecurring := getattr(event, "nonrecurring", None)) is not None:
            self.nonrecurring = nonrecurring


def _is_held_by_dispute(case: Case, day: date) -> bool:
    rule = case.tariff.terms(day).deposit.held_by_dispute
    return rule is not None and any(dispute.is_open(day) for dispute in case.disputes)


def _left(case: Case, day: date) -> Decimal:
    """Of the cash, once it has paid what was owed."""
    return Course(case, acting_through=day).run_to(day).deposit.principal
