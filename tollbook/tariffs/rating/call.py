"""What rating starts from: a call as the switch saw it, and where exchanges lie."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from tollbook.domain.dates import Instant


class Call(Struct, frozen=True, gc=False):
    """Numbers are as dialled, less punctuation."""

    ref: str
    origin: str
    to: str
    start: Instant
    """When it was answered. Without an offset, this is local time at the origin."""
    seconds: int
    """From answer to hang-up; 0 if it was not answered."""
    account: str = ""
    kind: str = "direct"
    miles: int | None = None
    lata: Literal["inter", "intra"] | None = None
    payphone: bool = False
    billed: Decimal | None = None
    """What another system charged for it."""
    switch: str = ""
    row: int = 0
    requests: int = 1
    """How many numbers a directory call asked for, or lines an operator verified."""
    band: str = ""
    """The local calling band, where the switch knows it."""
    exemption: str = ""
    """A keyword that the tariff may excuse, such as 'emergency' or 'unlisted'."""


class RateCenter(Struct, frozen=True, gc=False):
    v: int
    h: int
    lata: str = ""
    state: str = ""


RateCenters = Mapping[str, RateCenter]
"""By area code and exchange: '405555'."""
