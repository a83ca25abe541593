"""What a customer asks of an order that is still open."""

from typing import Literal

from attrs import frozen

from tollbook.domain.dates import Day
from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import AccountEvent
from tollbook.domain.history import History
from tollbook.domain.service_order import OrderClosed, OrderPlaced
from tollbook.domain.values import Name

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

    def check(self, history: History) -> None:
        super().check(history)
        if (closed := history.answer_to(OrderClosed, self.of)) and closed.on < self.on:
            problem = f"order {self.of} was closed on {closed.on}"
            raise CannotHaveHappened(problem, column="of", value=self.of)
        if self.kind == "due-date" and self.due is None:
            raise CannotHaveHappened("a change of due date needs it", column="due")
        if self.due and self.due < self.on:
            problem = "it cannot come before the request"
            raise CannotHaveHappened(problem, column="due", value=self.due)
