"""The placing of an order, requests about it, and how it ends."""

from typing import Literal

from attrs import fields, frozen

from tollbook.domain.account.premises import OrderReason
from tollbook.domain.core.dates import Day
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import AccountEvent, Event, Phase, stream_id
from tollbook.domain.core.history import History
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.personal import ERASED, personal, unless_it_is
from tollbook.domain.core.values import (
    Keyword,
    Money,
    Months,
    Name,
    Phone,
    ServiceClass,
    is_toll_free,
)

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

FurtherKind = Literal[
    "add-line", "remove-line", "add-item", "remove-item", "change-plan", "change-number", "move"
]
_SEQUENCE = (
    *("install", "restoral", "change-class", "add-line", "change-plan", "move", "add-item"),
    *("change-number", "remove-item", "remove-line", "disconnect"),
)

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
_NEW = ("term", "line", "quantity", "county", "address", "monthly", "installation")
_USES = {
    "install": ("plan", *_NEW),
    "add-line": ("plan", *_NEW),
    "add-item": ("item", *_NEW),
    "remove-line": ("line", "quantity", "county", "plan"),
    "remove-item": ("item", "line", "quantity", "county", "monthly"),
    "change-plan": ("plan", "term", "line", "monthly"),
    "change-class": ("plan", "term"),
    "change-number": ("line", "new_line"),
    "move": ("address", "county", "line"),
    "restoral": ("line",),
    "disconnect": ("line",),
}
"""Any kind may also repeat the account's class."""
_ENDS_A_TERM = ("remove-line", "remove-item", "change-plan", "disconnect")


def _a_place(_address: str, item: "OrderItem") -> str:
    """Erased addresses of one account stay apart."""
    return f"{ERASED} (order {item.order}, entry {item.originator_version})"


@frozen(kw_only=True, slots=False)
class OrderEvent(AccountEvent):
    """The placing of an order, or its end."""

    phase = Phase.ORDERS

    @property
    def order(self) -> str:
        """The ref of the order that it belongs to."""
        raise NotImplementedError

    @property
    def originator_id(self) -> str:
        """'order:A1/O1'."""
        return stream_id("order", self.account, self.order)


@frozen(kw_only=True, slots=False)
class OrderItem(OrderEvent):
    """One thing that an order asks for."""

    kind: OrderKind
    plan: Keyword = ""
    term: Months | None = None
    service_class: ServiceClass | None = None
    line: Phone = ""
    """The line that it concerns. For a new item, its own number or the line that it goes on."""
    new_line: Phone = ""
    item: Keyword = ""
    quantity: int = 1
    monthly: Money | None = None
    """The contract price of a service that is priced case by case."""
    installation: Money | None = None
    """Its contract price for installing one unit."""
    address: str = personal(_a_place)
    county: Keyword = ""

    def lookups(self) -> list[tuple[str, str]]:
        """The telephone numbers that it names."""
        return [("line", number) for number in (self.line, self.new_line) if number]

    def check(self) -> None:
        """It must have what its kind needs, nothing that it cannot use, and 1 to 10,000 units."""
        if (needed := _NEEDS.get(self.kind)) and not getattr(self, needed):
            column = needed.removeprefix("service_")
            raise CannotHaveHappened(f"a {self.kind} order needs it", column=column)
        if not 1 <= self.quantity <= 10_000:
            problem = "it must lie between 1 and 10,000"
            raise CannotHaveHappened(problem, column="quantity", value=self.quantity)
        what, uses = f"an order to {self.kind}", _USES[self.kind]
        if self.kind in ("add-line", "remove-line") and is_toll_free(self.line):
            what, uses = f"{what} with a toll-free number, which is no line,", ("line",)
        # Release 1.0.0 recorded orders with such columns, and those stand.
        for column in () if self.position else ("plan", "item", "new_line", *_NEW):
            if (given := getattr(self, column)) != _UNSET[column] and column not in uses:
                problem = f"{what} cannot use it; it takes {', '.join(uses)}"
                raise CannotHaveHappened(problem, column=column, value=given)


_UNSET = {each.name: each.default for each in fields(OrderItem)}


@frozen(kw_only=True, slots=False)
class OrderPlaced(OrderItem):
    """An order to start, change or end service. An install's gaps are filled from the opening."""

    topic = "order.placed"
    row = "order"
    rank = -2

    ref: Name
    reason: OrderReason | None = None
    """Why, if it is not simply what the customer wants. It may excuse a charge."""
    due: Day | None = None
    """The day for which it is promised."""

    @property
    def order(self) -> str:
        """Its own ref."""
        return self.ref

    def check(self) -> None:
        """As for any of an order's items; and its reason and its due date must fit it."""
        super().check()
        if not self.position:
            if self.reason == "interruption" and self.kind not in _ENDS_A_TERM:
                problem = f"it excuses only an order that ends a term: {', '.join(_ENDS_A_TERM)}"
                raise CannotHaveHappened(problem, column="reason", value=self.reason)
            if self.kind == "disconnect" and self.reason in ("maintenance", "acquisition"):
                problem = "it excuses no disconnection; give company if the carrier ended service"
                raise CannotHaveHappened(problem, column="reason", value=self.reason)
        if self.due and self.due < self.on:
            raise CannotHaveHappened(
                "it cannot come before the order", column="due", value=self.due
            )


@frozen(kw_only=True, slots=False)
class OrderExtended(OrderItem):
    """A further line, item or change on the order in `of`. It draws no second order charge."""

    topic = "order.extended"
    row = "order-item"
    rank = -1
    answers = OrderPlaced

    of: Name
    kind: FurtherKind

    @property
    def order(self) -> str:
        """The ref in `of`."""
        return self.of


def items_of(order: OrderPlaced, history: History) -> list[OrderItem]:
    """In the order in which they are carried out: an item may go on a line of the same order."""
    further = history.answers_to(OrderExtended, order.ref)
    if not further:
        return [order]
    return sorted([order, *further], key=lambda each: _SEQUENCE.index(each.kind))


@frozen(kw_only=True, slots=False)
class OrderClosed(OrderEvent):
    """Ends the order in `of`, by its completion, cancellation or denial."""

    answers = OrderPlaced
    answers_once = True

    of: Name

    @classmethod
    def family(cls) -> type[Event]:
        """All its kinds are one family, so an order ends only once."""
        return OrderClosed

    @property
    def order(self) -> str:
        """The ref in `of`."""
        return self.of


@frozen(kw_only=True, slots=False)
class OrderCompleted(OrderClosed):
    """The order was carried out, and the service is as ordered from the end of this day."""

    topic = "order.completed"
    row = "order-complete"


@frozen(kw_only=True, slots=False)
class OrderCancelled(OrderClosed):
    """The order was withdrawn. `reason=company` says that the carrier withdrew it."""

    topic = "order.cancelled"
    row = "order-cancel"

    reason: str = personal(unless_it_is("company"))
    cost: Money = ZERO
    """What the carrier had spent on it, less net salvage."""
    third_party: Money = ZERO
    """What others charge the carrier, and the customer would have paid had service begun."""
    construction: Money = ZERO
    """The cost of special construction, less net salvage."""

    @property
    def by_company(self) -> bool:
        """Whether the carrier withdrew the order, and not the customer."""
        return self.reason.lower() == "company"


@frozen(kw_only=True, slots=False)
class ServiceDenied(OrderCancelled):
    """The carrier refused the install order in `of`, on the ground of `reason`."""

    topic = "order.denied"
    row = "denial"

    reason: Keyword

    @property
    def by_company(self) -> bool:
        """Always, whatever the ground."""
        return True


ChangeKind = Literal["due-date", "expedite", "design", "design-ds3"]


@frozen(kw_only=True, slots=False)
class OrderChangeRequested(AccountEvent):
    """The customer asked to reschedule, expedite or redesign the order in `of`."""

    topic = "account.order-change-requested"
    row = "order-change"
    answers = OrderPlaced

    ref: Name
    of: Name
    kind: ChangeKind
    due: Day | None = None
    """The new due date."""

    def check(self) -> None:
        """A change of due date needs `due`, which cannot come before the request."""
        if self.kind == "due-date" and self.due is None:
            raise CannotHaveHappened("a change of due date needs it", column="due")
        if self.due and self.due < self.on:
            problem = "it cannot come before the request"
            raise CannotHaveHappened(problem, column="due", value=self.due)


@frozen(kw_only=True, slots=False)
class LinkUpCertified(AccountEvent):
    """The customer met the income test, so the charges of the order in `of` are waived."""

    topic = "account.link-up-certified"
    row = "link-up"
    answers = OrderPlaced
    answers_once = True

    of: Name
    dependent: bool = False
    """The customer is someone's dependent for federal income tax."""
    senior: bool = False
    """The customer has reached the age from which a dependent qualifies."""
