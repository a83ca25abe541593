"""Reads a switch's rows as legs, each by itself."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache

from msgspec.structs import replace

from tollbook.adapters.files.calls.legs import Leg, on_one_scale
from tollbook.adapters.files.calls.rows import CallRows
from tollbook.adapters.files.calls.switches import Switch
from tollbook.adapters.files.limits import LONGEST_CALL
from tollbook.adapters.files.tables.blocks import Block
from tollbook.adapters.files.tables.moments import from_iso
from tollbook.adapters.files.tables.table import Table
from tollbook.domain.core.errors import Fault, Faults, InvalidValue
from tollbook.tariffs.rating.call import Call

_HIGH_RESOLUTION = re.compile(r"([0-9]+)\.[0-9]{6}")
_WITH_SECONDS = re.compile(r":[0-9]{2}:[0-9]{2}|^[0-9.]+$")
_OMIT = ("OMIT", "1")
_OF_A_LEG = (
    *("ref", "start", "answer", "duration", "amaflags"),
    *("channel", "dstchannel", "lastapp", "bleg_uuid"),
)


class SwitchRows:
    """A faulty row is added to `faults` and left out."""

    def __init__(self, switch: Switch, table: Table, rows: CallRows, faults: Faults) -> None:
        self._switch, self._table, self._rows, self._faults = switch, table, rows, faults
        self._seconds = lru_cache(1 << 14)(self._read_seconds)

    def __iter__(self) -> Iterator[Leg]:
        for block in self._table.blocks():
            names = [name for name in _OF_A_LEG if name in block.cells]
            written = zip(*(block.cells[name] for name in names), strict=True)
            by_row = dict(zip(block.rows, written, strict=True))
            answered = self._outcomes(block)
            if answered:
                for call in map(Call, *self._rows.columns(_as_calls(block, answered)).values()):
                    row = dict(zip(names, by_row[call.row], strict=True))
                    yield self._leg(call, row, answered[call.row])

    def _outcomes(self, block: Block) -> dict[int, bool]:
        column, found = self._switch.outcome, {}
        answers = block.cells.get("answer", [""] * len(block.rows))
        for row, outcome, answer in zip(block.rows, block.cells[column], answers, strict=True):
            try:
                found[row] = self._switch.answered(outcome, answer)
            except InvalidValue as error:
                self._faults.add(Fault(str(error), self._table.name, row, column, outcome))
        return found

    def _leg(self, call: Call, row: Mapping[str, str], answered: bool) -> Leg:
        estimated, rung = answered and not row.get("answer"), call.start
        if answered and not estimated:
            rung = self._moment(row["start"], call.start)
        duration = self._seconds(row.get("duration", ""))
        if duration is None:
            duration = call.seconds + on_one_scale(call.start) - on_one_scale(rung)
        ringing = min(max(duration - call.seconds, 0), LONGEST_CALL)
        if estimated:
            call = replace(call, start=rung + timedelta(seconds=ringing))
        at = on_one_scale(call.start)
        role, channel, peer, onward = self._switch.channels(row)
        return Leg(
            call,
            self._table.name,
            answered,
            began=at - ringing if answered else at,
            at=at,
            ended=at + (call.seconds if answered else ringing),
            role=role,
            id=row.get("ref", ""),
            channel=channel,
            peer=peer,
            onward=onward,
            omitted=row.get("amaflags", "").upper() in _OMIT,
            rung=rung,
            estimated=estimated,
            coarse=not _WITH_SECONDS.search(row["start"]),
        )

    def _moment(self, cell: str, answer: datetime) -> datetime:
        """It only helps to tell one call from another, so a damaged cell refuses nothing."""
        try:
            iso = len(cell) == 19 and cell[4] == "-" and cell[:2] in ("19", "20")
            moment: datetime = from_iso(cell) if iso else self._table.parser("moment")(cell)
        except ValueError:
            return answer
        return (
            moment if moment.tzinfo or not answer.tzinfo else moment.replace(tzinfo=answer.tzinfo)
        )

    def _read_seconds(self, cell: str) -> int | None:
        with suppress(ValueError):
            return self._rows.seconds(_whole(cell))
        return None


def _as_calls(block: Block, answered: Mapping[int, bool]) -> Block:
    """Each starts when it was answered, and an unanswered one has no seconds."""
    cells = block.cells
    if len(answered) < len(block.rows):
        kept = [at for at, row in enumerate(block.rows) if row in answered]
        cells = {name: [column[at] for at in kept] for name, column in cells.items()}
    blank, outcomes = [""] * len(answered), answered.values()
    times = zip(outcomes, cells.get("answer", blank), cells["start"], strict=True)
    lengths = zip(outcomes, cells["seconds"], strict=True)
    contexts = cells.get("dcontext") or cells.get("context", blank)
    changed = {
        "ref": ["unnamed"] * len(answered),
        "start": [answer if yes and answer else start for yes, answer, start in times],
        "seconds": [_whole(seconds) if yes else "0" for yes, seconds in lengths],
        "context": [context or "default" for context in contexts],
    }
    return Block(list(answered), {**cells, **changed})


def _whole(seconds: str) -> str:
    """Asterisk can write microseconds. Without them it rounds down."""
    return (
        found[1] if "." in seconds and (found := _HIGH_RESOLUTION.fullmatch(seconds)) else seconds
    )
