"""What must hold of an account's facts."""

from datetime import date

from attrs import evolve

from tollbook.domain.account.assistance import (
    AssistanceCertified,
    AssistanceEnded,
    TollRestricted,
    TollRestrictionChanged,
    TollRestrictionLifted,
    certification,
)
from tollbook.domain.account.bills import Bill
from tollbook.domain.account.choices import Enrolled
from tollbook.domain.account.entries import FeeFact, PaymentDishonored, PaymentReceived
from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.account.taxes import ExemptionEnded, exemptions
from tollbook.domain.account.transfer import TransferCompleted, TransferRequested
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import AccountEvent, Event
from tollbook.domain.core.history import History
from tollbook.domain.core.invariants import Invariants
from tollbook.domain.customer.events import CustomerRegistered

invariants = Invariants()


@invariants.of(AccountEvent, first=True)
def opened_first(event: AccountEvent, history: History) -> None:
    openings = history.of(AccountOpened)
    if not openings:
        problem = f"there is no account {event.account}; an open row must create it"
        raise CannotHaveHappened(problem, column="account", value=event.account)
    if event.on < openings[0].on and not event.may_precede_opening:
        problem = f"{event.account} was not opened until {openings[0].on}"
        raise CannotHaveHappened(problem, column="date", value=event.on)


@invariants.of(AccountOpened)
def opened_once(opened: AccountOpened, history: History) -> None:
    for other in history.of(AccountOpened):
        if other is not opened and (other.position or other is history.of(AccountOpened)[0]):
            problem = f"{opened.account} is already opened, on {other.on}"
            raise CannotHaveHappened(problem, column="account", value=opened.account)


@invariants.completing(PaymentDishonored)
def _with_the_amount(dishonor: PaymentDishonored, history: History) -> PaymentDishonored:
    payment = history.find(PaymentReceived, dishonor.of)
    return evolve(dishonor, amount=payment.amount) if payment and not dishonor.amount else dishonor


@invariants.of(PaymentDishonored)
def returned_whole(dishonor: PaymentDishonored, history: History) -> None:
    payment = history.answered(dishonor, PaymentReceived, dishonor.of)
    if payment.amount != dishonor.amount:
        problem = f"{payment.label} is for {payment.amount}, and is returned whole"
        raise CannotHaveHappened(problem, column="amount", value=dishonor.amount)


@invariants.of(FeeFact)
def names_its_cause(fee: FeeFact, history: History) -> None:
    kind: type[Event] = Bill if fee.kind == "late" else PaymentReceived
    history.answered(fee, kind, fee.of)


@invariants.of(AssistanceCertified)
def certified_once(event: AssistanceCertified, history: History) -> None:
    if earlier := certification(history.before(event), event.on):
        problem = f"{event.account} has been certified since {earlier.on}"
        raise CannotHaveHappened(problem, column="account", value=event.account)


@invariants.of(AssistanceEnded)
def was_certified(event: AssistanceEnded, history: History) -> None:
    if not certification(history.before(event), event.on):
        problem = f"{event.account} is not certified on {event.on}"
        raise CannotHaveHappened(problem, column="account", value=event.account)


@invariants.of(TollRestrictionLifted)
def was_restricted(event: TollRestrictionLifted, history: History) -> None:
    if not isinstance(history.before(event).last(TollRestrictionChanged, event.on), TollRestricted):
        problem = f"{event.account} has no toll restriction on {event.on}"
        raise CannotHaveHappened(problem, column="account", value=event.account)


@invariants.of(ExemptionEnded)
def was_exempt(event: ExemptionEnded, history: History) -> None:
    if (event.kind, event.jurisdiction) not in exemptions(history, date.min, event.on):
        problem = f"{event.account} has had no such exemption"
        raise CannotHaveHappened(problem, column="kind", value=event.kind)


@invariants.of(Enrolled)
def enrolled_once(event: Enrolled, history: History) -> None:
    for other in history.of(Enrolled):
        if other is not event and other.promotion == event.promotion:
            problem = f"{event.account} also takes this promotion on {other.on}"
            raise CannotHaveHappened(problem, column="promotion", value=event.promotion)


@invariants.of(TransferCompleted)
def passes_to_another(transfer: TransferCompleted, history: History) -> None:
    customer = history.answered(transfer, TransferRequested, transfer.of).customer
    holders = history.of(CustomerRegistered)
    own = next((n for n, e in enumerate(holders) if e.ref == f"transfer {transfer.of}"), 0)
    if own and holders[own - 1].customer == customer:
        problem = f"{transfer.account} is held by customer {customer} already"
        raise CannotHaveHappened(problem, column="of", value=transfer.of)
