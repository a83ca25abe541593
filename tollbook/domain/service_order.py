"""The ServiceOrder: once completed, it is what starts, changes or ends service."""

from collections.abc import Iterator
from datetime import date
from typing import Literal, Self

from attrs import frozen

from tollbook.domain.aggregate import Aggregate
from tollbook.domain.customer import ServiceClassChanged
from tollbook.domain.dates import Day
from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import AccountEvent, Event, Phase, stream_id
from tollbook.domain.history import History
from tollbook.domain.money import ZERO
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

OrderReason = Literal[
    "company",
    "maintenance",
    "acquisition",
    "interruption",
    "misuse",
    "assistance",
    "change-back",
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


@frozen(kw_only=True, slots=False)
class OrderEvent(AccountEvent):
    phase = Phase.ORDERS

    @property
    def order(self) -> str:
        raise NotImplementedError

    @property
    def originator_id(self) -> str:
        return stream_id("order", self.account, self.order)


@frozen(kw_only=True, slots=False)
class OrderPlaced(OrderEvent):
    """An order to start, change or end service. An install's gaps are filled from the opening."""

    topic = "order.placed"
    row = "order"
    rank = -1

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
    installation: Money | None = None
    """Its contract price for installing one unit."""
    address: str = ""
    county: Keyword = ""
    reason: OrderReason | None = None
    """Why, if it is not simply what the customer wants. It may excuse a charge."""
    due: Day | None = None
    """The day for which it is promised."""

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
        if self.due and self.due < self.on:
            raise CannotHaveHappened(
                "it cannot come before the order", column="due", value=self.due
            )
        if self.ref == OPENING_ORDER or self.kind == "install":
            from tollbook.domain.order_checks import check_install

            check_install(self, history)


@frozen(kw_only=True, slots=False)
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


@frozen(kw_only=True, slots=False)
class OrderCompleted(OrderClosed):
    """The order was carried out, and the service is as ordered from the end of this day."""

    topic = "order.completed"
    row = "order-complete"

    def check(self, history: History) -> None:
        super().check(history)
        if self.of != OPENING_ORDER:
            from tollbook.domain.order_checks import check_completion

            check_completion(self, history)

    def implies(self, history: History) -> Iterator[Event]:
        if (order := history.find(OrderPlaced, self.of)) is None:
            return
        on, account, ref = self.on, self.account, f"order {self.of}"
        if order.kind == "disconnect":
            yield Disconnected(on=on, account=account, ref=ref, reason=AT_CUSTOMERS_REQUEST)
        elif order.kind == "restoral" or (order.kind == "install" and _given_up(history, order.on)):
            yield Restored(on=on, account=account, ref=ref)
        elif order.service_class and order.kind == "change-class":
            yield ServiceClassChanged(
                on=on, account=account, ref=ref, service_class=order.service_class
            )


@frozen(kw_only=True, slots=False)
class OrderCancelled(OrderClosed):
    """The order was withdrawn. `reason=company` says that the carrier withdrew it."""

    topic = "order.cancelled"
    row = "order-cancel"

    reason: str = ""
    cost: Money = ZERO
    """What the carrier had spent on it, less net salvage."""
    third_party: Money = ZERO
    """What others charge the carrier, and the customer would have paid had service begun."""
    construction: Money = ZERO
    """The cost of special construction, less net salvage."""

    @property
    def by_company(self) -> bool:
        return self.reason.lower() == "company"

    def implies(self, history: History) -> Iterator[Event]:
        """An application that is given up ends the account, so that its deposit goes back."""
        installs = _installs(history, self.on)
        if self.of in installs and installs == _given_up(history, self.on):
            ref = f"order {self.of}"
            yield Disconnected(
                on=self.on, account=self.account, ref=ref, reason=AT_CUSTOMERS_REQUEST
            )


def _installs(history: History, day: date) -> set[str]:
    return {o.ref for o in history.of(OrderPlaced) if o.kind == "install" and o.on <= day}


def _given_up(history: History, day: date) -> set[str]:
    cancelled = {event.of for event in history.of(OrderCancelled) if event.on <= day}
    return cancelled and cancelled & _installs(history, day)


@frozen(kw_only=True, slots=False)
class TermNoticeGiven(AccountEvent):
    """The customer gave written notice that the term agreement is not to be renewed."""

    topic = "account.term-notice-given"
    row = "term-notice"

    def check(self, history: History) -> None:
        from tollbook.domain.order_checks import check_term_notice

        check_term_notice(self, history)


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
