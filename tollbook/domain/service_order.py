"""The ServiceOrder: once completed, it is what starts, changes or ends service."""

from collections.abc import Iterator
from typing import Literal, Self

from attrs import frozen

from tollbook.domain.aggregate import Aggregate
from tollbook.domain.customer import ServiceClassChanged
from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import AccountEvent, Event, Phase, stream_id
from tollbook.domain.history import History
from tollbook.domain.standing import AT_CUSTOMERS_REQUEST, Disconnected, Restored
from tollbook.domain.values import Keyword, Money, Months, Name, Phone, ServiceClass

OrderKind = Literal[
    "install",
    "add-line",
    "remove-line",
    "add-item",
    "remove-item",
    "change-plan",
    "change-class",
    "change-number",
    "move",
    "restoral",
    "disconnect",
]

OPENING_ORDER = "open"
"""The ref of the install order that opening an account places and completes at once."""

_NEEDS = {
    "add-item": "item",
    "remove-item": "item",
    "change-plan": "plan",
    "change-class": "service_class",
    "change-number": "new_line",
    "move": "address",
}


@frozen(kw_only=True)
class OrderEvent(AccountEvent):
    phase = Phase.ORDERS

    @property
    def order(self) -> str:
        raise NotImplementedError

    @property
    def originator_id(self) -> str:
        return stream_id("order", self.account, self.order)


@frozen(kw_only=True)
class OrderPlaced(OrderEvent):
    """An install order takes what it leaves out from the account's opening."""

    topic = "order.placed"
    row = "order"
    phase = Phase.OPENING
    rank = 1

    ref: Name
    kind: OrderKind
    plan: Keyword = ""
    term: Months | None = None
    service_class: ServiceClass | None = None
    line: Phone = ""
    new_line: Phone = ""
    item: Keyword = ""
    quantity: int = 1
    monthly: Money | None = None
    """The contract price of a service that is priced case by case."""
    address: str = ""
    county: Keyword = ""

    @property
    def order(self) -> str:
        return self.ref

    def lookups(self) -> list[tuple[str, str]]:
        return [("line", number) for number in (self.line, self.new_line) if number]

    def check(self, history: History) -> None:
        if (needed := _NEEDS.get(self.kind)) and not getattr(self, needed):
            column = needed.removeprefix("service_")
            raise CannotHaveHappened(f"a {self.kind} order needs it", column=column)
        if not 1 <= self.quantity <= 10_000:
            problem = "it must lie between 1 and 10,000"
            raise CannotHaveHappened(problem, column="quantity", value=self.quantity)


@frozen(kw_only=True)
class OrderClosed(OrderEvent):
    answers = OrderPlaced
    answers_once = True

    of: Name

    @classmethod
    def family(cls) -> type[Event]:
        return OrderClosed

    @property
    def order(self) -> str:
        return self.of


@frozen(kw_only=True)
class OrderCompleted(OrderClosed):
    topic = "order.completed"
    row = "order-complete"

    def implies(self, history: History) -> Iterator[Event]:
        if (order := history.find(OrderPlaced, self.of)) is None:
            return
        on, account, ref = self.on, self.account, f"order {self.of}"
        if order.kind == "disconnect":
            yield Disconnected(on=on, account=account, ref=ref, reason=AT_CUSTOMERS_REQUEST)
        elif order.kind == "restoral":
            yield Restored(on=on, account=account, ref=ref)
        elif order.service_class and order.kind == "change-class":
            yield ServiceClassChanged(
                on=on, account=account, ref=ref, service_class=order.service_class
            )


@frozen(kw_only=True)
class OrderCancelled(OrderClosed):
    topic = "order.cancelled"
    row = "order-cancel"

    reason: str = ""

    def implies(self, history: History) -> Iterator[Event]:
        """An application that is given up ends the account, so that its deposit goes back."""
        installs = {order.ref for order in history.of(OrderPlaced) if order.kind == "install"}
        cancelled = {event.of for event in history.of(OrderCancelled)}
        if self.of in installs and installs <= cancelled:
            ref = f"order {self.of}"
            yield Disconnected(
                on=self.on, account=self.account, ref=ref, reason=AT_CUSTOMERS_REQUEST
            )


@frozen(kw_only=True)
class ServiceOrder(Aggregate):
    placed: OrderPlaced
    closed: OrderClosed | None = None

    @classmethod
    def of(cls, history: History) -> Self:
        """From a history that holds one order."""
        (order,) = cls.all(history)
        return order

    @classmethod
    def all(cls, history: History) -> list[Self]:
        return [
            cls(placed=placed, closed=history.answer_to(OrderClosed, placed.ref))
            for placed in history.of(OrderPlaced)
        ]

    @property
    def status(self) -> Literal["placed", "completed", "cancelled"]:
        if self.closed is None:
            return "placed"
        return "completed" if isinstance(self.closed, OrderCompleted) else "cancelled"
