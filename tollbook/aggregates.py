"""The six aggregates. `book.as_of(day, known_at).aggregate(kind, ...)` gives any of them."""

from tollbook.domain.account.aggregate import Account
from tollbook.domain.core.aggregate import Aggregate
from tollbook.domain.customer.aggregate import Customer
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.dispute.aggregate import Dispute
from tollbook.domain.presubscription.aggregate import Presubscription
from tollbook.domain.service_order.aggregate import ServiceOrder

__all__ = [
    "Account",
    "Aggregate",
    "Customer",
    "Deposit",
    "Dispute",
    "Presubscription",
    "ServiceOrder",
]
