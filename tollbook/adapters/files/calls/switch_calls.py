"""Turns a switch's rows into calls: one for each call that was made, each with a lasting ref."""

import re
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from hashlib import blake2b
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from tollbook.adapters.files.calls.rows import CallRows
from tollbook.adapters.files.calls.switches import ASTERISK, Switch
from tollbook.adapters.files.tables.blocks import Block
from tollbook.adapters.files.tables.table import Table
from tollbook.domain.core.errors import Fault, Faults
from tollbook.domain.core.reasons import count
from tollbook.tariffs.rating.call import Call

NEARBY = 10_000
"""The rows of one call are written as it ends, so they are looked for within this many rows."""

_LOCAL = re.compile(r"(Local/.+)[;,]([12])", re.IGNORECASE)
_LEG_COLUMNS = ("ref", "channel", "dstchannel", "answered")
_SAME_CALL_WITHIN = timedelta(minutes=5)

K = TypeVar("K")
V = TypeVar("V")


class Leg(NamedTuple):
    call: Call
    switch_id: str
    channel: str
    dstchannel: str
    answered: str


def switch_calls(switch: Switch, table: Table, rows: CallRows, faults: Faults) -> Iterator[Call]:
    def fault(row: int, value: str, problem: str) -> None:
        faults.add(Fault(problem, table.name, row, switch.outcome, value))

    blocks = (switch.as_call_columns(block, fault) for block in table.blocks())
    legs = (leg for block in blocks if block.rows for leg in _legs(block, rows))
    if switch is ASTERISK:
        return _named(_joined(legs, table.warn), trust_ids=False)
    return _named(legs, trust_ids=True)


def _legs(block: Block, rows: CallRows) -> Iterator[Leg]:
    blank = [""] * len(block.rows)
    extras = zip(*(block.cells.get(n, blank) for n in _LEG_COLUMNS), strict=True)
    by_row = dict(zip(block.rows, extras, strict=True))
    block.cells["ref"] = ["unnamed"] * len(block.rows)
    return (Leg(call, *by_row[call.row]) for call in rows(block))


def _named(legs: Iterable[Leg], trust_ids: bool) -> Iterator[Call]:
    """Asterisk's uniqueid is no name: calls share it, and a spreadsheet rounds it as a number."""
    alike: OrderedDict[str, dict[object, int]] = OrderedDict()
    for leg in legs:
        if trust_ids and 0 < len(leg.switch_id) <= 100 and leg.switch_id.isprintable():
            yield replace(leg.call, ref=leg.switch_id)
            continue
        ref = _fingerprint(leg)
        known = alike.setdefault(ref, {})
        nth = known.setdefault((leg.switch_id, leg.call.start), len(known) + 1)
        _forget_old(alike)
        yield replace(leg.call, ref=ref if nth == 1 else f"{ref}-{nth}")


def _fingerprint(leg: Leg) -> str:
    """Made of what outlives a spreadsheet, which drops a time's seconds and leading zeros."""
    call, start = leg.call, leg.call.start
    minute = start.toordinal() * 1440 + start.hour * 60 + start.minute
    numbers = f"{call.origin.lstrip('+0')}|{call.to.lstrip('+0')}"
    content = f"{numbers}|{minute}|{call.seconds}|{leg.channel}|{leg.dstchannel}"
    return blake2b(content.encode(errors="replace"), digest_size=10).hexdigest()


def _joined(legs: Iterable[Leg], warn: Callable[[str], None]) -> Iterator[Leg]:
    """A Local channel has two halves, `;1` and `;2`, and each may log the call."""
    waiting: OrderedDict[int, Leg] = OrderedDict()
    halves: OrderedDict[tuple[str, str], int] = OrderedDict()
    joined = 0
    for leg in legs:
        waiting[leg.call.row] = leg
        for channel in (leg.channel, leg.dstchannel):
            if leg.call.row in waiting and (found := _LOCAL.fullmatch(channel)):
                name, half = found.groups()
                halves[name, half] = leg.call.row
                outer, inner = (waiting.get(halves.get((name, h), 0)) for h in "12")
                if outer and inner and outer is not inner and _one_call(outer, inner):
                    kept, dropped = _better(outer, inner)
                    waiting[kept.call.row] = kept
                    del waiting[dropped.call.row]
                    joined += 1
                _forget_old(halves)
        if len(waiting) > NEARBY:
            yield waiting.popitem(last=False)[1]
    yield from waiting.values()
    if joined:
        warn(f"left out {count(joined, 'row')} in which a Local channel logged a call again")


def _one_call(outer: Leg, inner: Leg) -> bool:
    """Halves that each dialled a number of their own, as in a callback, are two calls."""
    first, second = (leg.call.start.replace(tzinfo=None) for leg in (outer, inner))
    same_number = outer.call.to[-10:] == inner.call.to[-10:]
    return abs(first - second) <= _SAME_CALL_WITHIN and (same_number or not outer.dstchannel)


def _better(outer: Leg, inner: Leg) -> tuple[Leg, Leg]:
    """The `;2` half dials, so its time counts, unless it left the call on being connected."""
    left_early = inner.answered and inner.call.seconds <= 1 < outer.call.seconds
    if left_early and outer.call.to[-10:] == inner.call.to[-10:]:
        return outer, inner
    call, other = inner.call, outer.call
    call = replace(call, origin=call.origin or other.origin, account=call.account or other.account)
    return inner._replace(call=call), outer


def _forget_old(recent: OrderedDict[K, V]) -> None:
    if len(recent) > NEARBY:
        recent.popitem(last=False)
