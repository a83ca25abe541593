"""Toll carriers' orders that wait to be carried out, and carriers that come and go."""

from attrs import frozen

from tollbook.domain.dates import Day
from tollbook.domain.errors import CannotHaveHappened
from tollbook.domain.event import TariffEvent
from tollbook.domain.history import History
from tollbook.domain.presubscription import Choice, PicChanged, PicEvent
from tollbook.domain.values import CarrierCode, Name


@frozen(kw_only=True, slots=False)
class PicOrdered(Choice):
    """An order for a change was received. A `pic` with the same ref carries it out."""

    topic = "presubscription.order-received"
    row = "pic-order"
    rank = 1

    authorized: Day


@frozen(kw_only=True, slots=False)
class PicOrderRejected(PicEvent):
    """An order for a change will not be carried out."""

    topic = "presubscription.order-rejected"
    row = "pic-rejection"
    rank = 1
    answers = PicOrdered
    answers_once = True

    of: Name

    def check(self, history: History) -> None:
        super().check(history)
        if (done := history.find(PicChanged, self.of)) and done.on < self.on:
            problem = f"pic-order {self.of} was carried out on {done.on}"
            raise CannotHaveHappened(problem, column="of", value=self.of)


def waiting_orders(history: History) -> list[PicOrdered]:
    return [
        order
        for order in history.of(PicOrdered)
        if not history.find(PicChanged, order.ref)
        and not history.answer_to(PicOrderRejected, order.ref)
    ]


@frozen(kw_only=True, slots=False)
class TollCarrierEvent(TariffEvent):
    carrier: CarrierCode

    def check(self, history: History) -> None:
        if self.carrier == "none":
            raise CannotHaveHappened("it must name a carrier", column="carrier", value=self.carrier)


@frozen(kw_only=True, slots=False)
class CarrierIntentReceived(TollCarrierEvent):
    """A toll carrier's letter of intent to take part in presubscription."""

    topic = "tariff.carrier-intent-received"
    row = "carrier-intent"


@frozen(kw_only=True, slots=False)
class CarrierWithdrew(TollCarrierEvent):
    """A toll carrier told its customers that it is leaving, and that it pays for their changes."""

    topic = "tariff.carrier-withdrew"
    row = "carrier-withdrawal"
