"""Who ended an account's service."""

from tollbook.domain.account.premises import OrderReason
from tollbook.domain.account.standing import AT_CUSTOMERS_REQUEST, Disconnected
from tollbook.ledger.case import Case


def order_reason(case: Case, ended: Disconnected) -> OrderReason | None:
    """That of the order by which it was done, if it was done by one."""
    return next((x.order.reason for x in case.services.steps_with("label", ended.ref)), None)


def by_customer(case: Case, ended: Disconnected) -> bool:
    """A disconnect order is the customer's, unless its reason says that the carrier gave it."""
    return ended.reason == AT_CUSTOMERS_REQUEST and order_reason(case, ended) != "company"
