"""What rating starts from: a call as the switch saw it, and where exchanges lie."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from tollbook.domain.calls.events import CallRow
from tollbook.domain.core.dates import Instant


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
    context: str = ""
    """The part of its dial plan in which the switch handled it."""
    forwarded_by: str = ""
    """The number that was dialled, where that forwarded it to `to`."""


_REQUIRED, _USUAL = 5, 10
"""How many fields every row has, and how many are enough for most."""
_UNSAID = (None,) * _REQUIRED + ("", "", None, "direct", None, False, None, 1, "", "", "", "")
_REST = [_UNSAID[given:] for given in range(len(_UNSAID) + 1)]


def packed(call: Call) -> CallRow:
    """As the log stores it."""
    row = (
        call.ref, call.origin, call.to, call.start.isoformat(), call.seconds,
        call.switch, call.account, call.miles, call.kind, call.lata, call.payphone,
        None if call.billed is None else str(call.billed),
        call.requests, call.band, call.exemption, call.context, call.forwarded_by,
    )  # fmt: skip
    given = _USUAL if row[_USUAL:] == _REST[_USUAL] else len(row)
    while given > _REQUIRED and row[given - 1] == _UNSAID[given - 1]:
        given -= 1
    return row[:given]


def unpacked(row: CallRow) -> Call:
    (
        ref, origin, to, start, seconds, switch, account, miles, kind, lata, payphone, billed,
        requests, band, exemption, context, forwarded_by,
    ) = row + _REST[len(row)]  # fmt: skip
    return Call(
        ref, origin, to, datetime.fromisoformat(start), seconds, account, kind, miles, lata,
        payphone, None if billed is None else Decimal(billed), switch, 0,
        requests, band, exemption, context, forwarded_by,
    )  # fmt: skip


class RateCenter(Struct, frozen=True, gc=False):
    v: int
    h: int
    lata: str = ""
    state: str = ""


RateCenters = Mapping[str, RateCenter]
"""By area code and exchange: '405555'."""
