"""What the readers of calls give."""

from collections.abc import Sequence
from typing import NamedTuple

from msgspec import Struct

from tollbook.tariffs.rating.call import Call


class Trace(Struct, frozen=True, gc=False):
    """The other ways in which a book may have a call."""

    legs: tuple[str, ...] = ()
    """The fingerprints of the rows that time it."""
    readings: tuple[Call, ...] = ()
    """What its rows are by themselves, or as another export of the switch gives them."""
    joined: bool = False
    """False for one row as it stands, which its ref is enough to know again."""


NO_TRACE = Trace()


class Found(NamedTuple):
    """Some calls of one file, in its order, and the trace of each."""

    file: str
    calls: Sequence[Call]
    traces: Sequence[Trace]
