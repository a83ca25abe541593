"""Orders that cannot have been placed or carried out, in view of the service as it stood."""

from tollbook.domain.account import invariants as account
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.choices import TermNoticeGiven
from tollbook.domain.account.opening import AccountOpened, ApplicationTaken
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.history import History
from tollbook.domain.core.invariants import Invariants
from tollbook.domain.service_order.events import (
    OPENING_ORDER,
    OrderCancelled,
    OrderChangeRequested,
    OrderClosed,
    OrderCompleted,
    OrderPlaced,
    ServiceDenied,
)
from tollbook.domain.service_order.service import Services, Step

invariants = Invariants(account.invariants)


@invariants.of(OrderPlaced)
def installed_once(order: OrderPlaced, history: History) -> None:
    if order.ref != OPENING_ORDER and order.kind != "install":
        return
    others = [o for o in history.of(OrderPlaced) if o is not order]
    if order.ref == OPENING_ORDER:
        opened = history.of(AccountOpened)[0]
        if (
            isinstance(opened, ApplicationTaken)
            or (order.kind, order.on) != ("install", opened.on)
            or any(other.ref == OPENING_ORDER for other in others)
        ):
            problem = "this ref is kept for the order that an open row makes; choose another"
            raise CannotHaveHappened(problem, column="ref", value=order.ref)
        return
    for other in (each for each in others if each.kind == "install"):
        if not (_cancelled_by(other, order, history) or _cancelled_by(order, other, history)):
            problem = f"{order.account} already has an install order, {other.ref} of {other.on}"
            raise CannotHaveHappened(problem, column="kind", value=order.kind)


def _cancelled_by(first: OrderPlaced, second: OrderPlaced, history: History) -> bool:
    cancelled = history.answer_to(OrderCancelled, first.ref)
    return cancelled is not None and cancelled.on <= second.on


@invariants.of(OrderCompleted)
def can_be_carried_out(done: OrderCompleted, history: History) -> None:
    """A completion that is learned late must also leave the recorded ones possible."""
    if done.of == OPENING_ORDER:
        return
    account = Account.of(history)
    reached = False
    for step in Services(account.opened, history).steps:
        problem = ""
        if step.done is done:
            reached = True
            problem = _impossible(step) or ("" if done.position else _cut_off(step, account))
        elif reached and step.done.position and not done.position and _impossible(step):
            problem = f"{step.order.label} could then not have been completed: {_impossible(step)}"
        if problem:
            raise CannotHaveHappened(problem, column="of", value=done.of)


def _cut_off(step: Step, account: Account) -> str:
    day, kind = step.done.on, step.order.kind
    if kind == "restoral":
        stopped = account.status(day - ONE_DAY) != "active" or any(
            change.on == day and change.ref != step.order.label for change in account.changes
        )
        return "" if stopped else f"service was not cut off on {day}"
    ended = account.disconnection(day - ONE_DAY)
    if ended and kind != "install" and ended is account.disconnection(day):
        return f"service was disconnected on {ended.on}"
    return ""


def _impossible(step: Step) -> str:
    order, before = step.order, step.before
    if order.kind != "install" and not before.started:
        return f"{order.account} has no service on {step.done.on}; complete its install first"
    if order.kind in ("remove-line", "change-number") and order.line not in ("", *before.numbers):
        return f"{order.account} has no line {order.line}"
    new = {"add-line": order.line, "change-number": order.new_line}.get(order.kind)
    if new in before.numbers:
        return f"{order.account} already has the line {new}"
    if order.kind == "remove-line":
        if (held := len(before.lines) - len(step.after.lines)) != order.quantity:
            return f"it removes {order.quantity}, and {order.account} has {held} of such lines"
        if not step.after.lines:
            return "it would leave no line; order a disconnection instead"
    if order.kind == "remove-item":
        held = sum(item.quantity for item in before.items if item.item == order.item)
        if held < order.quantity:
            return f"it removes {order.quantity}, and {order.account} has {held} of {order.item}"
    return ""


@invariants.of(TermNoticeGiven)
def has_a_term(notice: TermNoticeGiven, history: History) -> None:
    if not Services(history.of(AccountOpened)[0], history).on(notice.on).term:
        problem = f"{notice.account} has no term agreement on {notice.on}"
        raise CannotHaveHappened(problem, column="account", value=notice.account)


@invariants.of(ServiceDenied)
def denies_an_install(denial: ServiceDenied, history: History) -> None:
    if (order := history.answered(denial, OrderPlaced, denial.of)).kind != "install":
        problem = f"it is a {order.kind} order, and only an install is denied; cancel it"
        raise CannotHaveHappened(problem, column="of", value=denial.of)


@invariants.of(OrderChangeRequested)
def changed_while_open(request: OrderChangeRequested, history: History) -> None:
    if (closed := history.answer_to(OrderClosed, request.of)) and closed.on < request.on:
        problem = f"order {request.of} was closed on {closed.on}"
        raise CannotHaveHappened(problem, column="of", value=request.of)
