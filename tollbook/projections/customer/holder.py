"""The customer who holds an account."""

from datetime import date

from tollbook.domain.core.history import History
from tollbook.domain.customer.aggregate import Customer
from tollbook.domain.customer.events import CustomerEvent
from tollbook.ledger.case import Case


def holder_of(case: Case, day: date) -> Customer:
    """The holder's name and address, as this account knows them."""
    holder = case.holder(day)
    known = [e for e in case.history.of(CustomerEvent) if e.customer == holder]
    return Customer.of(History(holder, [e for e in known if e.on <= max(day, case.opened.on)]))
