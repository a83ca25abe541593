"""The Customer: the person or firm that holds one or more accounts."""

from typing import Self

from attrs import evolve, field, frozen

from tollbook.domain.aggregate import Aggregate
from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import AccountEvent, Phase
from tollbook.domain.history import History
from tollbook.domain.values import Name, ServiceClass


@frozen(kw_only=True, slots=False)
class CustomerEvent(AccountEvent):
    """Filed with the account through which it came, and streamed with its customer."""

    phase = Phase.ORDERS

    customer: Name = field(default="", eq=False)

    @property
    def originator_id(self) -> str:
        return f"customer:{self.customer}"

    def completed(self, history: History) -> Self:
        holder = history.last(CustomerRegistered, self.on)
        return evolve(self, customer=holder.customer) if holder and not self.customer else self


@frozen(kw_only=True, slots=False)
class CustomerRegistered(CustomerEvent):
    """The customer holds this account from this day on."""

    topic = "customer.registered"
    phase = Phase.OPENING

    name: str = ""
    address: str = ""
    service_class: ServiceClass | None = None

    def lookups(self) -> list[tuple[str, str]]:
        return [("customer", self.customer)]


@frozen(kw_only=True, slots=False)
class DetailsChanged(CustomerEvent):
    """The customer has a new name or address."""

    topic = "customer.details-changed"
    row = "details"

    name: str = ""
    address: str = ""

    def check(self, history: History) -> None:
        if not self.name and not self.address:
            raise CannotHaveHappened("give the new name or the new address", column="name")
        holder = history.last(CustomerRegistered, self.on)
        if holder and holder.customer != self.customer:
            problem = f"{self.account} is held by customer {holder.customer}"
            raise CannotHaveHappened(problem, column="customer", value=self.customer)


@frozen(kw_only=True, slots=False)
class ServiceClassChanged(CustomerEvent):
    """Recorded with the completed order that changes it."""

    topic = "customer.service-class-changed"

    service_class: ServiceClass


@frozen(kw_only=True)
class Customer(Aggregate):
    name: str = ""
    address: str = ""
    service_class: ServiceClass | None = None
    accounts: tuple[str, ...] = ()
    """Every account that the customer holds or has held."""

    @classmethod
    def of(cls, history: History) -> Self:
        customer = cls()
        for event in history.of(CustomerEvent):
            customer = evolve(
                customer,
                name=getattr(event, "name", "") or customer.name,
                address=getattr(event, "address", "") or customer.address,
                service_class=getattr(event, "service_class", None) or customer.service_class,
                accounts=tuple(dict.fromkeys((*customer.accounts, event.account))),
            )
        return customer
