"""What must hold of a customer's facts."""

from attrs import evolve

from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.history import History
from tollbook.domain.core.invariants import Invariants
from tollbook.domain.customer.events import CustomerEvent, CustomerRegistered, DetailsChanged

invariants = Invariants()


@invariants.completing(CustomerEvent)
def _with_the_holder(event: CustomerEvent, history: History) -> CustomerEvent:
    holder = history.last(CustomerRegistered, event.on)
    return evolve(event, customer=holder.customer) if holder and not event.customer else event


@invariants.of(DetailsChanged)
def changed_by_the_holder(change: DetailsChanged, history: History) -> None:
    holder = history.last(CustomerRegistered, change.on)
    if holder and holder.customer != change.customer:
        problem = f"{change.account} is held by customer {holder.customer}"
        raise CannotHaveHappened(problem, column="customer", value=change.customer)
