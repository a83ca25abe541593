"""The security that stands on an account, with the estimates behind it."""

from datetime import date
from decimal import Decimal

from attrs import Factory, define

from tollbook.domain.account.entries import PaymentDishonored
from tollbook.domain.account.standing import Disconnected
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

Taking = DepositRequired | DepositPosted | GuaranteeGiven
"""An act by which the carrier asks for security or takes it."""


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

    @classmethod
    def of(cls, case: Case) -> "Cover":
        cover = cls()
        for event in case.history:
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
            self.outstanding += event.amount
        elif isinstance(event, DepositPosted | GuaranteeGiven):
            self.outstanding = max(self.outstanding - event.amount, ZERO)
            if isinstance(event, GuaranteeGiven):
                self.guarantees[event.ref] = event.amount
        elif isinstance(event, PaymentDishonored) and event.principal:
            self.cash = max(self.cash - event.principal, ZERO)
            required = any(isinstance(each, DepositRequired) for each in self.events)
            self.outstanding += event.principal if required else ZERO
        elif isinstance(event, GuaranteeReleased):
            self.guarantees.pop(event.of, None)
        elif isinstance(event, Disconnected | DisputeEvent):
            self._settle(case, event.on)
        elif isinstance(event, CustomerRegistered) and event.on > case.opened.on:
            self.outstanding = ZERO

    def _settle(self, case: Case, day: date) -> None:
        if case.account.disconnection(day):
            self.outstanding = ZERO
            disputed = any(dispute.is_open(day) for dispute in case.disputes)
            if not (disputed and case.tariff.terms(day).deposit.held_by_dispute):
                self.cash = ZERO

    def _note_estimates(self, event: Taking | DepositReduced | DepositReviewed) -> None:
        self.events.append(event)
        if event.monthly is not None:
            self.monthly = event.monthly
        if (nonrecurring := getattr(event, "nonrecurring", None)) is not None:
            self.nonrecurring = nonrecurring
