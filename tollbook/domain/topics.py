"""The class under which an event is stored, found without loading every class."""

from tollbook.domain.account import bills, entries, opening, standing
from tollbook.domain.carrier import tariff
from tollbook.domain.core.event import TOPICS, Event
from tollbook.domain.customer import events as customer
from tollbook.domain.deposit import events as deposit
from tollbook.domain.dispute import events as dispute
from tollbook.domain.service_order import events as service_order

COMMON = (bills, customer, deposit, dispute, entries, opening, service_order, standing, tariff)
"""The modules of the events that most histories are made of."""


def kind_stored_as(topic: str) -> type[Event] | None:
    if kind := TOPICS.get(topic):
        return kind
    from tollbook.domain.catalogue import topics  # heavy: every event and aggregate

    return topics().get(topic)
