"""The order or restoral that a one-time charge is for, whoever charged it."""

from tollbook.domain.account.entries import FOR_ORDER, FOR_RESTORAL, ChargeAssessed, ChargePosted
from tollbook.domain.account.standing import CutOff, Restored
from tollbook.domain.service_order.events import OPENING_ORDER, OrderChangeRequested, OrderPlaced
from tollbook.domain.service_order.steps import Step
from tollbook.ledger.case import Case
from tollbook.ledger.charges.service_order.leaving import TERMINATION

Cause = OrderPlaced | Restored


def posted_for(case: Case) -> dict[Cause | None, list[ChargePosted]]:
    """The charges that say what they are for. Under None, those whose cause is not in the log."""
    found: dict[Cause | None, list[ChargePosted]] = {}
    for charge in case.history.of(ChargePosted):
        if charge.kind == FOR_RESTORAL:
            found.setdefault(_restoral(case, charge), []).append(charge)
        elif charge.kind == FOR_ORDER:
            found.setdefault(_order(case, charge), []).append(charge)
    return found


def cause_of(case: Case, charge: ChargeAssessed) -> Cause | None:
    """Of one of the tariff's charges for an order or a restoral."""
    if charge.kind == FOR_RESTORAL:
        return case.history.last(Restored, charge.on)
    if charge.kind in (TERMINATION, "minimum-period") and not charge.of:
        ending = (s.order for s in case.services.steps_with("day", charge.on) if gives_up(s))
        return next(ending, None)
    is_change = charge.kind.startswith("order-change.") and not charge.kind.endswith("cancellation")
    request = case.history.find(OrderChangeRequested, charge.of) if is_change else None
    return case.history.find(OrderPlaced, request.of if request else charge.of)


def gives_up(step: Step) -> bool:
    """Whether an order ends service or a term, for which a tariff may charge."""
    ends_term = step.before.term > 0 and not step.after.term
    return ends_term or step.asked.kind in ("disconnect", "remove-line", "remove-item")


def _restoral(case: Case, charge: ChargePosted) -> Restored | None:
    """That of the latest cut-off, since it may have been charged for in advance."""
    changes = case.account.changes
    cuts = [
        n for n, each in enumerate(changes) if isinstance(each, CutOff) and each.on <= charge.on
    ]
    later = changes[cuts[-1] :] if cuts else ()
    return next((each for each in later if isinstance(each, Restored)), None)


def _order(case: Case, charge: ChargePosted) -> Cause | None:
    """One that names none is for the only order that it can be for."""
    named = [case.history.find(OrderPlaced, charge.of)]
    first = named if charge.of else case.history.of(OrderPlaced)[:3]
    orders = [each for each in first if each and each.on <= charge.on]
    if len(orders) > 1:
        orders = [each for each in orders if each.ref != OPENING_ORDER]
    if len(orders) != 1:
        return None
    (order,) = orders
    return case.history.find(Restored, order.label) if order.kind == "restoral" else order
