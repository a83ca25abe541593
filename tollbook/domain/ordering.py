"""The order in which facts that arrive together are recorded, whatever order they came in."""

import re
from collections.abc import Iterable
from itertools import groupby
from operator import attrgetter

from tollbook.domain.core.event import Event
from tollbook.domain.service_order.events import OPENING_ORDER

_slot = attrgetter("on", "phase", "rank")
_DIGITS = re.compile(r"[0-9]+")


def canonical(events: Iterable[Event]) -> list[Event]:
    ordered: list[Event] = []
    for _, group in groupby(sorted(events, key=_slot), _slot):
        tied = list(group)
        ordered += sorted(tied, key=_tie_break) if len(tied) > 1 else tied
    return ordered


def _tie_break(event: Event) -> tuple[str, str, str]:
    """C9 comes before C10, and the opening order before any other."""
    name = event.ref or getattr(event, "of", "")
    natural = "" if name == OPENING_ORDER else _DIGITS.sub(lambda digits: digits[0].zfill(20), name)
    return natural, event.topic, repr(event)
