"""Tells a call that the book already has from another call with the same ref."""

from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime
from functools import cache
from itertools import chain
from typing import Literal, cast
from zoneinfo import ZoneInfo

from tollbook.application.log import END
from tollbook.application.view import View
from tollbook.domain.calls.events import CallRow, CallsRecorded
from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.errors import Fault, Faults
from tollbook.domain.core.event import Voided
from tollbook.tariffs.rating.call import Call, unpacked
from tollbook.tariffs.rating.places import local_start, ten_digits

Offered = tuple[str, int, CallRow, tuple[str, ...], tuple[CallRow, ...], bool]
"""A call, after its file and row. Then the digests of a switch's rows that make it up, the other
calls that those rows may have been recorded as, and whether it differs from its one row."""
New = tuple[Call, CallRow, tuple[str, ...]]
"""A call, as it is stored, and the digests to be stored with it."""
Where = int | tuple[str, int]
"""A batch's position in the log, or a file and row."""
Namesakes = list[tuple[Call, Where]]

_DETAILS = (
    "seconds",
    "kind",
    "miles",
    "lata",
    "payphone",
    "billed",
    "requests",
    "band",
    "exemption",
)


class Duplicates:
    def __init__(self, view: View, faults: Faults, refs_differ: bool) -> None:
        """With `refs_differ`, no call of the import can be taken for another of its calls."""
        self._view, self._faults, self._refs_differ = view, faults, refs_differ
        self._days_near = cache(self._find_days_near)
        self._had_calls = cache(self._has_calls)
        self._voided: set[int] = set()
        self._voids_read_from = END
        self.fruitful: set[str] = set()
        """The files in which a new call has been found."""

    def without_repeats(self, part: Sequence[Offered]) -> list[New]:
        """The calls that are new. One that contradicts another is a fault."""
        calls = [unpacked(offered[2]) for offered in part]
        readings = {at: list(map(unpacked, x[4])) for at, x in enumerate(part) if x[4]}
        known = self._recorded([*calls, *chain(*readings.values())])
        legs_found = self._standing("call-leg", {leg for offered in part for leg in offered[3]})
        taken, new = {leg for leg, _ in legs_found}, []
        for at, (file, number, row, legs, _, joined) in enumerate(part):
            call = calls[at]
            if not self._refs_differ or call.ref in known:
                if not taken.isdisjoint(legs):
                    continue
                if at in readings and any(_is_known(x, known, file) for x in readings[at]):
                    continue
                namesakes = known.setdefault(call.ref, [])
                if namesakes and not self._is_another(call, namesakes, bool(legs), file, number):
                    continue
                namesakes.append((call, (file, number)))
            new.append((call, row, legs if joined else ()))
            self.fruitful.add(file)
        return new

    def _is_another(
        self, call: Call, namesakes: Namesakes, has_legs: bool, file: str, number: int
    ) -> bool:
        verdicts = {
            _compare(call, other): where
            for other, where in namesakes
            if not has_legs or all(_numbers_alike(call, other))  # FreeSWITCH may reuse a uuid.
        }
        if "same" in verdicts:
            return False
        if where := verdicts.get("conflict"):
            self._faults.add(Fault(_conflict(call, where), file, number, "ref", call.ref))
        return not where

    def _recorded(self, calls: Sequence[Call]) -> dict[str, Namesakes]:
        """By ref, the standing calls that one of these may repeat or contradict."""
        by_day = {
            day + call.ref
            for call in calls
            for day in self._days_near(call.start.date(), call.start.hour, bool(call.start.tzinfo))
        }
        by_switch = {f"{call.switch} {call.ref}" for call in calls if call.switch}
        found = (*self._standing("call", by_day), *self._standing("switch-call", by_switch))
        refs = {call.ref for call in calls} if found else ()
        known: dict[str, Namesakes] = {}
        for position in sorted({position for _, position in found}):
            for row in cast(CallsRecorded, self._view.event(position)).calls:
                if row[0] in refs:
                    known.setdefault(row[0], []).append((unpacked(row), position))
        return known

    def _find_days_near(self, day: date, hour: int, has_offset: bool) -> list[str]:
        """How a call's lookups may begin. An evening call is the next day's in a file in UTC."""
        days = [day]
        if hour >= 14:
            days.append(day + ONE_DAY)
        elif has_offset and hour < 10:
            days.append(day - ONE_DAY)
        return [f"{each} " for each in days if not self._refs_differ or self._had_calls(each)]

    def _has_calls(self, day: date) -> bool:
        """It is first asked before the import has recorded any of that day."""
        following = self._view.log.values("call", f"{day}", 1, self._view.upto)
        return any(value.startswith(f"{day} ") for value in following)

    def _standing(self, kind: str, values: set[str]) -> list[tuple[str, int]]:
        """Each lookup that the book has, with the position of its batch."""
        found = self._view.log.look_up(kind, sorted(values), self._view.upto)
        self._read_voids(min((position for _, _, position in found), default=END))
        return [(value, position) for value, _, position in found if position not in self._voided]

    def _read_voids(self, start: int) -> None:
        """Apart from the shelves, one of which may hold more calls than memory does."""
        if start < (stop := self._voids_read_from):
            voids = self._view.log.select_notifications(start, END, stop, [Voided.topic])
            events = map(self._view.office.mapper.to_domain_event, voids)
            self._voided.update(each.target for each in events if isinstance(each, Voided))
            self._voids_read_from = start


def _is_known(reading: Call, known: Mapping[str, Namesakes], file: str) -> bool:
    """Whether the book has it to the second, or another file of this import does."""
    return any(
        _compare(reading, other) == "same"
        and (abs(reading.start.second - other.start.second) <= 2 or _is_coarse(reading, other))
        for other, where in known.get(reading.ref, ())
        if isinstance(where, int) or where[0] != file
    )


def _is_coarse(*calls: Call) -> bool:
    return not all(call.start.second for call in calls)


def _conflict(call: Call, where: Where) -> str:
    if isinstance(where, int):
        return (
            f"call {call.ref} is already in the book, with other content; to mend it, "
            f"void its batch (position {where}) and import the batch's calls again"
        )
    return f"call {call.ref} is also at {where[0]}:{where[1]}, with other content"


def _compare(call: Call, other: Call) -> Literal["same", "conflict", "another"]:
    """With no switch to go by, a ref is one call's if the minute and either number agree."""
    if call.switch and other.switch and call.switch != other.switch:
        return "another"
    numbers = _numbers_alike(call, other)
    if not (any(numbers) and _minutes(call) & _minutes(other)):
        return "conflict" if call.switch and other.switch else "another"
    alike = all(numbers) and all(getattr(call, n) == getattr(other, n) for n in _DETAILS)
    accounts = {call.account.lstrip("0"), other.account.lstrip("0")} - {""}
    return "same" if alike and len(accounts) < 2 else "conflict"


def _numbers_alike(call: Call, other: Call) -> list[bool]:
    return [_digits(getattr(call, n)) == _digits(getattr(other, n)) for n in ("origin", "to")]


def _digits(number: str) -> str:
    """A spreadsheet drops a plus sign and leading zeros."""
    return ten_digits(number) or number.lstrip("+0")


def _minutes(call: Call) -> set[datetime]:
    """Each way of telling its start, without the seconds, which a spreadsheet drops."""
    times = [call.start.replace(tzinfo=None)]
    if call.start.tzinfo:
        times += call.start.astimezone(UTC), local_start(call, ZoneInfo("UTC"))
    return {time.replace(second=0, microsecond=0) for time in times}
