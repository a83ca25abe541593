"""Puts a switch's legs together into calls. The order of their rows never matters."""

from collections import Counter, OrderedDict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import Any

from attrs import Factory, define
from msgspec import Struct
from msgspec.structs import replace

from tollbook.adapters.files.calls.chains import folded
from tollbook.adapters.files.calls.connections import PAUSE, Connection, connections
from tollbook.adapters.files.calls.found import NO_TRACE, Trace
from tollbook.adapters.files.calls.legs import Leg, fingerprint, other_timings
from tollbook.domain.core.errors import Fault, Faults
from tollbook.domain.core.values import LONGEST_NAME
from tollbook.tariffs.rating.call import Call

_ALIKE_WITHIN = 50_000


class Joined(Struct, frozen=True, gc=False):
    file: str
    call: Call
    trace: Trace


def calls_from(
    legs: Iterable[Leg], fates: Counter[str], faults: Faults, traced: bool
) -> Iterator[Joined]:
    """From legs sorted `by_beginning`. Each that does not become a call is counted in `fates`."""
    for group in _groups(_named(legs)):
        made, omitted = _connected(group, fates, faults)
        for each in made:
            call = _call_of(each)
            trace = _trace(each, call, omitted) if traced else NO_TRACE
            yield Joined(each.named_by.file, call, trace)


def _connected(
    group: list[Leg], fates: Counter[str], faults: Faults
) -> tuple[list[Connection], list[Leg]]:
    """The calls of a group, and its rows that are not to be billed."""
    if len(group) == 1 and not group[0].omitted:
        return connections(group), []
    distinct = _distinct(group, faults)
    wanted = sorted((leg for leg in distinct if not leg.omitted), key=_by_answer)
    omitted = [leg for leg in distinct if leg.omitted]
    fates["repeated"] += len(group) - len(distinct)
    fates["omitted"] += len(omitted)
    made = connections([_past(omitted, leg) for leg in wanted] if omitted else wanted)
    made = folded(made) if len(made) > 1 else made
    for each in made:
        _count_rest(each, fates)
    return made, omitted


def by_beginning(leg: Leg) -> tuple[Any, ...]:
    """Legs that tie in all of this are repeats."""
    call = leg.call
    return (
        leg.began, leg.at, leg.ended, leg.id, leg.channel, leg.peer, leg.onward, leg.role,
        call.origin, call.to, call.account, call.context, call.switch, leg.answered, leg.omitted,
    )  # fmt: skip


def _past(omitted: Sequence[Leg], leg: Leg) -> Leg:
    """A row that is not to be billed still shows where the call went on."""
    for _ in omitted:
        links = (x.onward for x in omitted if x.onward and x.channel == leg.onward)
        if leg.onward[:-1] == leg.channel[:-1] or not (onward := next(links, "")):
            break
        leg = replace(leg, onward=onward)
    return leg


def _by_answer(leg: Leg) -> tuple[int, bool, int]:
    return leg.at, not leg.rang, leg.ended


def _named(legs: Iterable[Leg]) -> Iterator[Leg]:
    """Asterisk's uniqueid is no name: rows share it, and a spreadsheet rounds it as a number."""
    alike: OrderedDict[tuple[str, str], dict[object, int]] = OrderedDict()
    for leg in legs:
        if leg.role == "whole" and 0 < len(leg.id) <= LONGEST_NAME and leg.id.isprintable():
            ref = leg.id
        else:
            ref = fingerprint(leg.call, leg)
            known = alike.setdefault((leg.file, ref), {})
            nth = known.setdefault((leg.id, leg.call.start), len(known) + 1)
            ref = ref if nth == 1 else f"{ref}-{nth}"
            if len(alike) > _ALIKE_WITHIN:
                alike.popitem(last=False)
        yield replace(leg, call=replace(leg.call, ref=ref))


@define(eq=False)
class _Group:
    legs: list[Leg] = Factory(list)
    names: set[tuple[str, str]] = Factory(set)
    until: int = 0


def _groups(legs: Iterable[Leg]) -> Iterator[list[Leg]]:
    """Legs that have a channel in common and are close in time. Only calls in progress are held."""
    by_name: dict[tuple[str, str], _Group] = {}
    ending: list[tuple[int, int, _Group]] = []
    serial = count()

    def ended(before: float) -> Iterator[list[Leg]]:
        while ending and ending[0][0] < before:
            until, _, group = heappop(ending)
            if group.legs and group.until == until:
                for name in group.names:
                    del by_name[name]
                done, group.legs = group.legs, []
                yield done if len(done) == 1 else sorted(done, key=by_beginning)

    for leg in legs:
        if ending and ending[0][0] < leg.began:
            yield from ended(leg.began)
        given = (leg.call.ref, leg.caller, leg.peer, leg.onward)
        names = {(leg.call.switch, name) for name in given if name}
        if by_name.keys().isdisjoint(names):
            group = _Group()
        else:
            met = {by_name[name] for name in names if name in by_name}
            group = max(met, key=lambda each: len(each.legs))
            for other in met - {group}:
                group.legs += other.legs
                group.until = max(group.until, other.until)
                names |= other.names
                other.legs = []
        group.legs.append(leg)
        group.names |= names
        by_name.update(dict.fromkeys(names, group))
        group.until = max(group.until, leg.ended + PAUSE + 60)
        heappush(ending, (group.until, next(serial), group))
    yield from ended(float("inf"))


def _distinct(group: list[Leg], faults: Faults) -> list[Leg]:
    """Without repeats. Different calls under one uuid each get a name of their own."""
    by_ref: dict[str, dict[str, Leg]] = {}
    for leg in sorted(group, key=lambda leg: (leg.coarse, leg.estimated)):
        content = fingerprint(leg.call, leg) if leg.role == "whole" else ""
        first = by_ref.setdefault(leg.call.ref, {}).setdefault(content, leg)
        if len({first.call.account.lstrip("0"), leg.call.account.lstrip("0")} - {""}) > 1:
            faults.add(_contradiction(leg, first))
    distinct = []
    for ref, namesakes in by_ref.items():
        told: dict[tuple[object, ...], Leg] = {}
        for content, leg in namesakes.items():
            call = leg.call
            first = told.setdefault((call.origin, call.to, leg.onward, leg.at // 60), leg)
            if first is not leg:
                faults.add(_contradiction(leg, first))
            name = ref if len(namesakes) == 1 else f"{ref[:80]}-{content[:8]}"
            distinct.append(replace(leg, call=replace(call, ref=name)))
    return distinct


def _contradiction(leg: Leg, first: Leg) -> Fault:
    problem = f"call {leg.call.ref} is also at {first.file}:{first.call.row}, with other content"
    return Fault(problem, leg.file, leg.call.row, "ref", leg.call.ref)


def _count_rest(made: Connection, fates: Counter[str]) -> None:
    tries = sum(not leg.answered for leg in made.legs[1:])
    fates["attempts"] += tries
    fates["announcements"] += made.announcements
    fates["legs"] += len(made.legs) - 1 - tries - made.announcements


def _call_of(made: Connection) -> Call:
    leg = made.named_by
    call = replace(made.call, ref=leg.call.ref, seconds=made.seconds, row=leg.call.row)
    if leg.role != "whole" and call != leg.call:
        ref = fingerprint(call, leg)
        call = call if ref == fingerprint(leg.call, leg) else replace(call, ref=ref)
    return call


def _trace(made: Connection, call: Call, omitted: Sequence[Leg]) -> Trace:
    beside = (each for each in omitted if each.call.to[-7:] == call.to[-7:])
    rows = [x for x in dict.fromkeys((*made.legs, *made.timed, *beside)) if _tells(x, call)]
    joined = len(made.legs) > 1 or len(rows) > 1 or call != _alone(made.named_by)
    readings = (x for each in rows for x in (_alone(each), *other_timings(each, joined)))
    prints = (_print(each) for each in made.legs if _tells(each, call))
    return Trace(
        tuple(dict.fromkeys(prints)),
        tuple(each for each in dict.fromkeys(readings) if each != call),
        joined,
    )


def _tells(leg: Leg, call: Call) -> bool:
    """A switch may log a row of no length while the call goes on, and an import may record it."""
    return leg.call.seconds > 1 or leg.call.seconds >= call.seconds


def _alone(leg: Leg) -> Call:
    shares_its_uuid = leg.role == "whole" and leg.call.ref.startswith(f"{leg.id[:80]}-") and leg.id
    return replace(leg.call, ref=leg.id) if shares_its_uuid else leg.call


def _print(leg: Leg) -> str:
    return f"{leg.id[:36]} {fingerprint(leg.call, leg)}" if leg.role == "whole" else leg.call.ref
