"""Orders that cannot have been placed or carried out, in view of the service as it stood."""

from tollbook.domain.account import invariants as account
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.assistance import AssistanceCertified, certification
from tollbook.domain.account.choices import Enrolled, TermNoticeGiven
from tollbook.domain.account.opening import AccountOpened, ApplicationTaken
from tollbook.domain.account.outage import OutageEnded
from tollbook.domain.account.transfer import TransferCompleted
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History
from tollbook.domain.core.invariants import Invariants
from tollbook.domain.core.values import is_toll_free
from tollbook.domain.service_order.events import (
    OPENING_ORDER,
    OrderCancelled,
    OrderChangeRequested,
    OrderClosed,
    OrderCompleted,
    OrderExtended,
    OrderItem,
    OrderPlaced,
    ServiceDenied,
)
from tollbook.domain.service_order.service import Item, Line, Service
from tollbook.domain.service_order.services import Services
from tollbook.domain.service_order.steps import Step, fits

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
    if done.of != OPENING_ORDER:
        _check_steps(done, done, history)


@invariants.of(OrderExtended)
def extends_an_open_order(further: OrderExtended, history: History) -> None:
    order = history.answered(further, OrderPlaced, further.of)
    is_for_one_change = order.reason in ("misuse", "assistance", "change-back")
    if order.kind == "disconnect" or order.ref == OPENING_ORDER or is_for_one_change:
        problem = f"{order.label} can hold nothing more; place another order"
        raise CannotHaveHappened(problem, column="of", value=further.of)
    changed_while_open(further, history)
    if (done := history.answer_to(OrderCompleted, further.of)) and done.position:
        _check_steps(further, done, history)


def _check_steps(new: Event, done: OrderCompleted, history: History) -> None:
    """What is learned late must also leave the recorded completions possible."""
    account = Account.of(history)
    own = [
        x for x in Services(account.opened, history).steps_with("ref", done.of) if x.done is done
    ]
    for step in own:
        problem = _impossible(step)
        if not problem and not (step.done.position and step.asked.position):
            problem = _cut_off(step, account) or _contradiction(step)
        if problem:
            raise CannotHaveHappened(problem, column="of", value=done.of)
    if own and not new.position and (lost := _stranded(history, account.opened).get(id(done))):
        problem = f"{lost.order.label} could then not have been completed: {_impossible(lost)}"
        raise CannotHaveHappened(problem, column="of", value=done.of)


def _stranded(history: History, opened: AccountOpened) -> dict[int, Step | None]:
    """By the id of each completion, the next recorded step after it that is impossible."""
    found: dict[int, Step | None] = history.known.setdefault(_stranded, {})
    if not found:
        following = None
        for step in reversed(Services(opened, history).steps):
            found.setdefault(id(step.done), following)
            following = step if step.done.position and _impossible(step) else following
    return found


def _cut_off(step: Step, account: Account) -> str:
    day, kind = step.done.on, step.asked.kind
    if kind == "restoral":
        stopped = account.status(day - ONE_DAY) != "active" or any(
            change.on == day and change.ref != step.order.label for change in account.changes
        )
        return "" if stopped else f"service was not cut off on {day}"
    ended = account.disconnection(day - ONE_DAY)
    if (
        ended
        and step.order.kind not in ("install", "restoral")
        and ended is account.disconnection(day)
    ):
        return f"service was disconnected on {ended.on}"
    return ""


def _impossible(step: Step) -> str:
    asked, before, account = step.asked, step.before, step.asked.account
    if asked.kind != "install" and not before.started:
        return f"{account} has no service on {step.done.on}; complete its install first"
    is_held = {"remove-line": _is_a_line, "change-number": Service.holds}.get(asked.kind)
    if (
        asked.line
        and is_held
        and not (asked.line in before.toll_free or is_held(before, asked.line))
    ):
        return f"{account} has no line {asked.line}"
    new = {"add-line": asked.line, "change-number": asked.new_line}.get(asked.kind)
    if new and _is_a_line(before, new):
        return f"{account} already has the line {asked.new_line or asked.line}"
    if asked.kind == "remove-line" and asked.line not in before.toll_free:
        if (lines := len(before.lines) - len(step.after.lines)) != asked.quantity:
            return f"it removes {asked.quantity}, and {account} has {lines} of such lines"
        if not step.after.lines:
            return "it would leave no line; order a disconnection instead"
    if asked.kind == "remove-item":
        items = before.quantities[asked.item]
        if items < asked.quantity:
            return f"it removes {asked.quantity}, and {account} has {items} of {asked.item}"
    return ""


def _is_a_line(service: Service, number: str) -> bool:
    return bool(service.lines.having("number", number))


def _contradiction(step: Step) -> str:
    """Between a new order's columns and the service. Release 1.0.0 ignored them, so its stand."""
    asked, before, account = step.asked, step.before, step.asked.account
    if asked.service_class not in (None, step.after.service_class):
        return f"{account} has {step.after.service_class} service; order a change-class first"
    if asked.kind.startswith("remove-") and asked.line not in before.toll_free:
        kind, name = (Line, "such lines") if asked.kind == "remove-line" else (Item, asked.item)
        units = (
            each for each in step.removed if isinstance(each, kind) and fits(each, asked, before)
        )
        if (held := sum(getattr(each, "quantity", 1) for each in units)) < asked.quantity:
            return f"it removes {asked.quantity}, and {account} has {held} of {name}"
    if asked.line and asked.kind in ("change-plan", "move", "restoral", "disconnect"):
        if not before.unit(asked.line):
            return f"{account} has no line {asked.line}"
        if asked.kind in ("restoral", "disconnect") and len(before.lines) > 1:
            return f"a {asked.kind} order is for all the lines of {account}, and this names one"
    new = asked.new_line if asked.kind == "change-number" else asked.line
    if asked.kind in ("add-line", "change-number") and before.holds(new):
        return f"{account} already has the number {new}"
    old = asked.line or next(iter(before.lines), Line()).number
    if asked.kind == "change-number" and old and is_toll_free(old) != is_toll_free(new):
        return f"only one of {old} and {new} is toll-free, so neither can replace the other"
    if asked.kind == "install" and asked.quantity not in (1, len(step.after.lines)):
        return f"it installs {asked.quantity} lines, and {account} applied for more"
    return ""


@invariants.of(TermNoticeGiven)
def has_a_term(notice: TermNoticeGiven, history: History) -> None:
    service = Services(history.of(AccountOpened)[0], history).on(notice.on)
    if notice.line and not service.unit(notice.line):
        problem = f"{notice.account} has no line {notice.line} on {notice.on}"
        raise CannotHaveHappened(problem, column="line", value=notice.line)
    if not any(part.term for part in service.of_number(notice.line).parts):
        problem = f"{notice.line or notice.account} has no term agreement on {notice.on}"
        raise CannotHaveHappened(problem, column="account", value=notice.account)


@invariants.of(AssistanceCertified)
def certified_once(event: AssistanceCertified, history: History) -> None:
    """Unless the assisted service may have ended since, with the holder, the class or the plan."""
    if (earlier := certification(history.before(event), event.on)) is None:
        return
    steps = Services(history.of(AccountOpened)[0], history).steps
    days = [s.done.on for s in steps if s.asked.kind in ("change-plan", "change-class")]
    days += (transfer.on for transfer in history.of(TransferCompleted))
    if not any(earlier.on < day <= event.on for day in days):
        problem = f"{event.account} has been certified since {earlier.on}"
        raise CannotHaveHappened(problem, column="account", value=event.account)


@invariants.of(OutageEnded)
def was_in_service(outage: OutageEnded, history: History) -> None:
    """With `monthly` it may be of something that the book does not know."""
    if outage.monthly is not None or not (outage.line or outage.item):
        return
    had = Services(history.of(AccountOpened)[0], history).between(outage.first_day, outage.on)
    if outage.line and not any(_may_have(service, outage.line) for service in had):
        problem = f"{outage.account} had no line {outage.line} during the outage"
        raise CannotHaveHappened(problem, column="line", value=outage.line)
    items = (item for service in had for item in service.items if item.item == outage.item)
    if outage.item and not any(outage.line in ("", x.number, x.line) for x in items):
        where = f" on {outage.line}" if outage.line else ""
        problem = f"{outage.account} had no {outage.item}{where} during the outage"
        raise CannotHaveHappened(problem, column="item", value=outage.item)


def _may_have(service: Service, number: str) -> bool:
    return service.holds(number) or bool(service.lines.having("number", ""))


@invariants.of(Enrolled)
def enrolls_a_line(event: Enrolled, history: History) -> None:
    if not event.line:
        return
    opened = history.of(AccountOpened)[0]
    service = Services(opened, history).on(event.on)
    if service.unit(event.line):
        return
    ordered = (
        asked.line or (opened.line if asked.kind == "install" else "")
        for asked in history.through(event.on).of(OrderItem)
        if not ((closed := history.answer_to(OrderClosed, asked.order)) and closed.on <= event.on)
    )
    if event.line not in ordered:
        problem = f"{event.account} has no line {event.line} on {event.on}, and no order for it"
        raise CannotHaveHappened(problem, column="line", value=event.line)


@invariants.of(ServiceDenied)
def denies_an_install(denial: ServiceDenied, history: History) -> None:
    if (order := history.answered(denial, OrderPlaced, denial.of)).kind != "install":
        problem = f"it is a {order.kind} order, and only an install is denied; cancel it"
        raise CannotHaveHappened(problem, column="of", value=denial.of)


@invariants.of(OrderChangeRequested)
def changed_while_open(request: OrderChangeRequested | OrderExtended, history: History) -> None:
    if (closed := history.answer_to(OrderClosed, request.of)) and closed.on < request.on:
        problem = f"order {request.of} was closed on {closed.on}"
        raise CannotHaveHappened(problem, column="of", value=request.of)
