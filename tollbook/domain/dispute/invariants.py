"""What must hold of a dispute's facts."""

from decimal import Decimal

from tollbook.domain.account import invariants as account
from tollbook.domain.account.bills import ONE_TIME, Bill, BillIssued
from tollbook.domain.account.entries import ChargeAssessed, ChargePosted, CreditPosted
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.history import History
from tollbook.domain.core.invariants import Invariants
from tollbook.domain.core.money import total
from tollbook.domain.dispute.events import DisputeOpened, DisputeResolved, UndisputedPartSet

invariants = Invariants(account.invariants)


@invariants.of(DisputeOpened)
def within_its_bill(opened: DisputeOpened, history: History) -> None:
    bill = history.answered(opened, Bill, opened.of)
    if opened.amount > _most_billed(bill, history):
        problem = f"it is more than {bill.label}, {bill.amount}"
        raise CannotHaveHappened(problem, column="amount", value=opened.amount)


@invariants.of(DisputeOpened)
def repeats_another(opened: DisputeOpened, history: History) -> None:
    if opened.repeats and history.answered(opened, DisputeOpened, opened.repeats) is opened:
        raise CannotHaveHappened("it names itself", column="repeats", value=opened.repeats)


@invariants.of(UndisputedPartSet, DisputeResolved)
def within_its_dispute(step: UndisputedPartSet | DisputeResolved, history: History) -> None:
    opened = history.answered(step, DisputeOpened, step.of)
    if step.amount > opened.amount:
        problem = f"it is more than the {opened.amount} of {opened.label}"
        raise CannotHaveHappened(problem, column="amount", value=step.amount)


@invariants.of(DisputeResolved)
def credited_once(resolved: DisputeResolved, history: History) -> None:
    opened = history.answered(resolved, DisputeOpened, resolved.of)
    if resolved.amount:
        _check_not_overcredited(history.answered(opened, Bill, opened.of), resolved.amount, history)


@invariants.of(CreditPosted)
def credit_within_its_bill(credit: CreditPosted, history: History) -> None:
    if credit.kind == "service" and (bill := history.find(Bill, credit.of)) and not credit.position:
        _check_not_overcredited(bill, credit.amount, history)


def _check_not_overcredited(bill: Bill, amount: Decimal, history: History) -> None:
    """The credits that name a bill and the disputes won on it, of which `amount` is one."""
    disputes = (dispute.ref for dispute in history.answers_to(DisputeOpened, bill.ref))
    credited = total(r.amount for ref in disputes for r in history.answers_to(DisputeResolved, ref))
    named = history.answers_to(CreditPosted, bill.ref)
    credited += total(credit.amount for credit in named if credit.kind == "service")
    most = _most_billed(bill, history)
    if isinstance(bill, BillIssued) and any(credit.call for credit in named):
        most += _given_back_for_the_month(bill)
    if credited > most:
        problem = f"the credits on {bill.label} would come to {credited}, more than it is for"
        raise CannotHaveHappened(problem, column="amount", value=amount)


def _most_billed(bill: Bill, history: History) -> Decimal:
    """Its amount, with every one-time charge that it may have carried."""
    charges = (*history.of(ChargePosted), *history.of(ChargeAssessed))
    return bill.amount + total(c.effect for c in charges if c.on <= bill.on and c.effect > 0)


def _given_back_for_the_month(bill: BillIssued) -> Decimal:
    """A final or correcting bill may net to less than a call that it charged in full."""
    others = (line for line in bill.lines if line.category not in ("usage", ONE_TIME))
    return -total(line.amount for line in others if line.amount < 0)
