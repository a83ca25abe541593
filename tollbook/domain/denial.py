"""The carrier's refusal to provide service."""

from attrs import frozen

from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.history import History
from tollbook.domain.service_order import OrderCancelled, OrderPlaced
from tollbook.domain.values import Keyword


@frozen(kw_only=True, slots=False)
class ServiceDenied(OrderCancelled):
    """The carrier refused the install order in `of`, on the ground of `reason`."""

    topic = "order.denied"
    row = "denial"

    reason: Keyword

    @property
    def by_company(self) -> bool:
        return True

    def check(self, history: History) -> None:
        super().check(history)
        if (order := history.answered(self, OrderPlaced, self.of)).kind != "install":
            problem = f"it is a {order.kind} order, and only an install is denied; cancel it"
            raise CannotHaveHappened(problem, column="of", value=self.of)
