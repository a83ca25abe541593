"""The Customer aggregate."""

from typing import Self, TypeVar

from attrs import evolve, frozen

from tollbook.domain.core.aggregate import Aggregate, Command
from tollbook.domain.core.dates import DayLike
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History
from tollbook.domain.core.values import ServiceClass
from tollbook.domain.customer.events import (
    CustomerEvent,
    DetailsChanged,
)
from tollbook.domain.customer.invariants import invariants

E = TypeVar("E", bound=Event)


@frozen(kw_only=True)
class Customer(Aggregate):
    """The person or firm that holds one or more accounts."""

    stream_name = "customer"
    invariants = invariants

    name: str = ""
    address: str = ""
    service_class: ServiceClass | None = None
    accounts: tuple[str, ...] = ()
    """Every account that the customer holds or has held."""

    change_details = Command(DetailsChanged)

    @classmethod
    def of(cls, history: History) -> Self:
        """The latest of each detail."""
        customer = cls(history=history)
        for event in history.of(CustomerEvent):
            customer = evolve(
                customer,
                name=getattr(event, "name", "") or customer.name,
                address=getattr(event, "address", "") or customer.address,
                service_class=getattr(event, "service_class", None) or customer.service_class,
                accounts=tuple(dict.fromkeys((*customer.accounts, event.account))),
            )
        return customer

    def decide(self, kind: type[E], on: DayLike, /, **fields: object) -> E:
        """It is filed with an `account`: the customer's latest, unless another is given."""
        return super().decide(kind, on, **{"account": self.accounts[-1]} | fields)
