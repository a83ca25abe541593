"""What must hold of an account's facts."""

from datetime import date
from itertools import accumulate

from attrs import evolve

from tollbook.domain.account.assistance import (
    AssistanceCertified,
    AssistanceChanged,
    AssistanceEnded,
    TollRestricted,
    TollRestrictionChanged,
    TollRestrictionLifted,
)
from tollbook.domain.account.bills import Bill, BillDayChanged
from tollbook.domain.account.choices import Enrolled
from tollbook.domain.account.entries import (
    CreditPosted,
    FeeCharged,
    FeeFact,
    PaymentDishonored,
    PaymentReceived,
    Tendered,
    tendered,
)
from tollbook.domain.account.matching import R, lacks_its_original, matched, require_early_records
from tollbook.domain.account.opening import AccountOpened, BroughtForward, records_begin
from tollbook.domain.account.tariff_plans import TariffPlanEnded, TariffPlanTaken
from tollbook.domain.account.taxes import ExemptionEnded, exemptions
from tollbook.domain.account.transfer import TransferCompleted, TransferRequested
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import AccountEvent, Assessment, Event
from tollbook.domain.core.history import History
from tollbook.domain.core.invariants import Invariants
from tollbook.domain.core.money import ZERO, total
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


def _with_its_original(event: R, history: History) -> R:
    """For a command. The rows of an import are matched together, before they join a history."""
    if lacks_its_original(event) and not any(each is event for each in history.of(type(event))):
        return matched(event, history)
    return event


invariants.completing(FeeCharged)(_with_its_original)


@invariants.of(BroughtForward)
def begins_the_records(forward: BroughtForward, history: History) -> None:
    """What the close posted for earlier days, it takes back."""
    for other in history.of(BroughtForward):
        if other is not forward:
            problem = f"the records of {forward.account} also begin on {other.on}"
            raise CannotHaveHappened(problem, column="date", value=forward.on)
    for event in history:
        if event.on < forward.on and event.position and _is_summed_up(event):
            problem = f"{event.label} of {event.on} would be counted twice; void it first"
            raise CannotHaveHappened(problem, column="date", value=forward.on)


@invariants.of(AccountEvent)
def within_the_records(event: AccountEvent, history: History) -> None:
    if event.on < (begins := records_begin(history)) and _is_summed_up(event):
        problem = (
            f"the balance of {event.account} that is brought forward on {begins} stands for it"
        )
        raise CannotHaveHappened(problem, column="date", value=event.on)


def _is_summed_up(event: Event) -> bool:
    """Whether a balance brought forward would include it. A deposit keeps its true date."""
    return bool(event.effect or event.interest_paid) and not isinstance(event, Assessment)


@invariants.completing(PaymentDishonored)
def _with_its_amounts(dishonor: PaymentDishonored, history: History) -> PaymentDishonored:
    dishonor = _with_its_original(dishonor, history)
    if (returned := tendered(history, dishonor.of)) is None:
        return dishonor
    amount = dishonor.amount or returned.amount
    if isinstance(returned, PaymentReceived):
        return dishonor if dishonor.amount else evolve(dishonor, amount=amount)
    # What the close applies later it can take back. What was paid out later is gone.
    others = [event for event in history if event is not dishonor]
    held = total(event.deposit_effect for event in others if event.on <= dishonor.on)
    later = (
        e.deposit_effect for e in others if e.on > dishonor.on and not isinstance(e, Assessment)
    )
    return evolve(
        dishonor, amount=amount, principal=max(min(amount, *accumulate(later, initial=held)), ZERO)
    )


@invariants.of(PaymentDishonored)
def returned_once(dishonor: PaymentDishonored, history: History) -> None:
    if not dishonor.of:
        require_early_records(dishonor, history)
        return
    returned = _tendered_before(dishonor, history)
    is_divisible = not isinstance(returned, PaymentReceived) or returned.is_by_card
    rivals = history.answers_to(PaymentDishonored, dishonor.of)
    other = next((rival for rival in rivals if rival is not dishonor), None)
    if other and total(rival.amount for rival in rivals) > returned.amount:
        problem = f"{returned.label} already has its {other.label}, on {other.on}"
        if is_divisible:
            problem += f", and together they pass its {returned.amount}"
        raise CannotHaveHappened(problem, column="of", value=dishonor.of)
    if dishonor.amount > returned.amount or (
        dishonor.amount < returned.amount and not is_divisible
    ):
        whole = "" if is_divisible else ", and is returned whole unless its method is card"
        problem = f"{returned.label} is for {returned.amount}{whole}"
        raise CannotHaveHappened(problem, column="amount", value=dishonor.amount)


@invariants.of(FeeFact)
def names_its_cause(fee: FeeFact, history: History) -> None:
    if lacks_its_original(fee):
        if not history.answer_to(PaymentDishonored, ""):
            require_early_records(fee, history)
    elif fee.kind != "late":
        _tendered_before(fee, history)
    elif fee.of:
        history.answered(fee, Bill, fee.of)


def _tendered_before(event: PaymentDishonored | FeeFact, history: History) -> Tendered:
    found = tendered(history, event.of)
    kind: type[Tendered] = type(found) if found else PaymentReceived
    return history.answered(event, kind, event.of)


@invariants.of(TariffPlanTaken)
def is_of_another_tariff(taken: TariffPlanTaken, history: History) -> None:
    if any(opened.tariff == taken.tariff for opened in history.of(AccountOpened)):
        problem = "it is the account's own tariff, whose plan a change-plan order changes"
        raise CannotHaveHappened(problem, column="tariff", value=taken.tariff)


@invariants.of(TariffPlanEnded)
def ends_a_plan_that_was_taken(ended: TariffPlanEnded, history: History) -> None:
    if not any(x.tariff == ended.tariff and x.on <= ended.on for x in history.of(TariffPlanTaken)):
        problem = f"the account has taken no plan of it by {ended.on}"
        raise CannotHaveHappened(problem, column="tariff", value=ended.tariff)


@invariants.of(BillDayChanged)
def is_billed_by_the_book(change: BillDayChanged, history: History) -> None:
    if not history.of(AccountOpened)[0].bill_day:
        problem = f"{change.account} has no bill day to change: the book does not issue its bills"
        raise CannotHaveHappened(problem, column="account", value=change.account)


@invariants.of(PaymentReceived, CreditPosted)
def names_a_bill(aimed: PaymentReceived | CreditPosted, history: History) -> None:
    """It may since have been voided: the money then goes to the bill issued in its place."""
    if not aimed.of or (isinstance(aimed, CreditPosted) and aimed.kind == "returned-check"):
        return
    if not (aimed.position and any(isinstance(e, Bill) and e.ref == aimed.of for e in history.log)):
        history.answered(aimed, Bill, aimed.of)


@invariants.of(AssistanceEnded)
def was_certified(event: AssistanceEnded, history: History) -> None:
    if not isinstance(history.before(event).last(AssistanceChanged, event.on), AssistanceCertified):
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
        overlaps = other.line == event.line or not (other.line and event.line)
        if other is not event and other.promotion == event.promotion and overlaps:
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
