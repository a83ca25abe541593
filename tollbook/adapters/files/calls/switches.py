"""Asterisk's and FreeSWITCH's Master.csv: how each is laid out, and what counts as answered."""

import re
from collections.abc import Callable, Sequence

from attrs import frozen

from tollbook.adapters.files.calls.rows import OPTIONAL
from tollbook.adapters.files.tables.blocks import Block
from tollbook.adapters.files.tables.columns import Column, key_of
from tollbook.adapters.files.tables.grid import Grid, Row
from tollbook.adapters.files.tables.header import Layout
from tollbook.domain.core.errors import InvalidValue

_UNANSWERED = ("NO ANSWER", "NOANSWER", "BUSY", "FAILED", "CONGESTION", "CANCEL", "UNKNOWN")
_STAMP = re.compile(r"\s*\w+[-/. ]\w+\W+[0-9]|\s*[0-9]{5}")


@frozen
class Switch:
    name: str
    columns: tuple[Column, ...]
    """In the order in which the switch writes them."""
    width: int
    telltale: frozenset[str]
    """Headings that only an export from this switch has."""
    writes: Callable[[Row], bool]
    outcome: str
    """The column that says how the call ended."""
    answered: Callable[[str, str], bool]
    """From the outcome and the answer time."""

    @property
    def all_columns(self) -> list[Column]:
        own = {column.name for column in self.columns}
        return [*self.columns, *(column for column in OPTIONAL if column.name not in own)]

    def has_header(self, grids: Sequence[Grid]) -> bool:
        rows = (row[:100] for grid in grids for row in grid.head)
        return any(self.telltale.issubset(map(key_of, row)) for row in rows)

    def bare_layout(self, grids: Sequence[Grid]) -> Layout | None:
        """The layout by position, if some early row is plainly this switch's."""
        for grid in grids:
            if grid.form != "json" and any(map(self.writes, grid.head)):
                skip = next(
                    at for at, row in enumerate(grid.head) if self.writes(row) or _is_record(row)
                )
                places = {column.name: place for place, column in enumerate(self.columns)}
                return Layout(grid, skip, places, self.width)
        return None

    def as_call_columns(self, block: Block, fault: Callable[[int, str, str], None]) -> Block:
        """Each call starts when it was answered, and an unanswered one has no seconds."""
        cells = block.cells
        answers = cells.get("answer", [""] * len(block.rows))
        answered: list[bool] = []
        kept: list[int] = []
        for at, (outcome, answer) in enumerate(zip(cells[self.outcome], answers, strict=True)):
            try:
                answered.append(self.answered(outcome, answer))
                kept.append(at)
            except InvalidValue as error:
                answered.append(False)
                fault(block.rows[at], outcome, str(error))
        cells["start"] = [
            answer if yes and answer else start
            for yes, answer, start in zip(answered, answers, cells["start"], strict=True)
        ]
        cells["seconds"] = [
            seconds if yes else "0" for yes, seconds in zip(answered, cells["seconds"], strict=True)
        ]
        cells["answered"] = ["yes" if yes else "" for yes in answered]
        if len(kept) == len(block.rows):
            return block
        return Block(
            [block.rows[at] for at in kept],
            {name: [column[at] for at in kept] for name, column in cells.items()},
        )


def _is_record(row: Row) -> bool:
    """Not a title or a header, so that a damaged first row is reported and not passed over."""
    return len(row) > 4 and sum(cell.strip()[:1].isdigit() for cell in row) > 1


def _asterisk_writes(row: Row) -> bool:
    return len(row) >= 15 and row[14].strip().upper() in ("ANSWERED", *_UNANSWERED)


def _asterisk_answered(disposition: str, _answer: str) -> bool:
    if (word := disposition.upper()) == "ANSWERED" or word in _UNANSWERED:
        return word == "ANSWERED"
    raise InvalidValue("this is not a disposition such as ANSWERED or NO ANSWER")


def _freeswitch_writes(row: Row) -> bool:
    return (
        len(row) >= 11
        and all(_STAMP.match(row[place]) for place in (4, 6))
        and all(row[place].strip()[:1].isdigit() for place in (7, 8))
        and re.fullmatch(r"[A-Za-z_]+", row[9].strip()) is not None
    )


def _freeswitch_answered(cause: str, answer: str) -> bool:
    if not cause:
        raise InvalidValue("it is empty; the row may be cut short")
    return bool(answer)


def _unread(names: str) -> list[Column]:
    return [Column(name) for name in names.split()]


ASTERISK = Switch(
    "asterisk",
    (
        Column("account", synonyms=("accountcode",)),
        Column("from", "phone", ("src", "source"), required=True),
        Column("to", "phone", ("dst", "destination"), required=True),
        *_unread("dcontext clid channel dstchannel lastapp lastdata"),
        Column("start", "moment", ("calldate", "start time"), required=True),
        Column("answer", "moment", ("answer time",)),
        *_unread("end duration"),
        Column("seconds", "count", ("billsec",), required=True),
        Column("disposition", required=True),
        Column("amaflags"),
        Column("ref", synonyms=("uniqueid",)),
        *_unread("userfield peeraccount linkedid sequence"),
    ),
    width=21,
    telltale=frozenset({"billsec", "disposition"}),
    writes=_asterisk_writes,
    outcome="disposition",
    answered=_asterisk_answered,
)

FREESWITCH = Switch(
    "freeswitch",
    (
        Column("caller_id_name"),
        Column("from", "phone", ("caller_id_number",), required=True),
        Column("to", "phone", ("destination_number",), required=True),
        Column("context"),
        Column("start", "moment", ("start_stamp",), required=True),
        Column("answer", "moment", ("answer_stamp",), required=True),
        *_unread("end_stamp duration"),
        Column("seconds", "count", ("billsec",), required=True),
        Column("hangup_cause", required=True),
        Column("ref", synonyms=("uuid",)),
        Column("bleg_uuid"),
        Column("account", synonyms=("accountcode",)),
        *_unread("read_codec write_codec"),
    ),
    width=40,  # its template is often extended
    telltale=frozenset({"billsec", "answerstamp"}),
    writes=_freeswitch_writes,
    outcome="hangup_cause",
    answered=_freeswitch_answered,
)
