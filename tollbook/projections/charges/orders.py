"""The charges of service orders, visits, restorals and early terminations."""

from collections.abc import Iterator

from tollbook.domain.entries import ChargeAssessed
from tollbook.domain.reasons import Reason
from tollbook.domain.service_order import OPENING_ORDER, OrderPlaced
from tollbook.domain.standing import Restored, StatusChanged
from tollbook.domain.visit import PremisesVisited
from tollbook.projections.case import Case


def assess(case: Case, notes: list[Reason]) -> Iterator[ChargeAssessed]:
    history, billed = case.history, case.opened.bill_day is not None
    ordered = any(order.ref != OPENING_ORDER for order in history.of(OrderPlaced))
    if ordered:
        from tollbook.projections.order_charges.cancellation import cancellation_charges
        from tollbook.projections.order_charges.changes import change_charges
        from tollbook.projections.order_charges.connection import connection_charges

        yield from connection_charges(case, notes)
        yield from cancellation_charges(case, notes)
        yield from change_charges(case, notes)
    if history.of(PremisesVisited):
        from tollbook.projections.order_charges.labor import labor_charges

        yield from labor_charges(case, notes)
    if (ordered or billed) and history.of(Restored):
        from tollbook.projections.order_charges.connection import restoral_charges

        yield from restoral_charges(case)
    if billed and (ordered or (case.opened.term and history.of(StatusChanged))):
        from tollbook.projections.order_charges.leaving import leaving_charges

        yield from leaving_charges(case, notes)
