"""The layouts in which Asterisk and FreeSWITCH write their rows, and how each is recognised."""

import re
from collections.abc import Callable, Mapping, Sequence

from attrs import evolve, frozen

from tollbook.adapters.files.calls.dispositions import DISPOSITIONS, was_answered
from tollbook.adapters.files.calls.legs import Role
from tollbook.adapters.files.calls.rows import OPTIONAL
from tollbook.adapters.files.tables.columns import Column, key_of
from tollbook.adapters.files.tables.grid import Grid, Row
from tollbook.adapters.files.tables.header import Layout
from tollbook.domain.core.errors import InvalidValue

_FIRST_HALF = re.compile(r"(Local/.+[;,])1", re.IGNORECASE)
_APPLICATIONS: dict[Role, str] = {
    "talk": "dial retrydial appdial appdial2",
    "conference": "confbridge meetme",
    "voicemail": "voicemail voicemailmain minivmrecord receivefax",
    "announcement": "playback playtones busy congestion zapateller",
}
_ROLES = {name: role for role, names in _APPLICATIONS.items() for name in names.split()}
_STAMP = re.compile(r"\s*\w+[-/. ]\w+\W+[0-9]|\s*[0-9]{5}")


Channels = tuple[Role, str, str, str]
"""The fields of a `Leg` that each switch tells in its own way: role, channel, peer and onward."""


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
    channels: Callable[[Mapping[str, str]], Channels]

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
                places = {
                    column.name: place for place, column in enumerate(self.columns[: self.width])
                }
                return Layout(grid, skip, places, self.width)
        return None


def _is_record(row: Row) -> bool:
    """Not a title or a header, so that a damaged first row is reported and not passed over."""
    return len(row) > 4 and sum(cell.strip()[:1].isdigit() for cell in row) > 1


def _has_disposition_at(place: int) -> Callable[[Row], bool]:
    return lambda row: len(row) > place and row[place].strip().upper() in DISPOSITIONS


def _asterisk_channels(row: Mapping[str, str]) -> Channels:
    """A Local channel has two halves: what is dialled into `;1` comes out of `;2`."""
    channel, peer = row.get("channel", ""), row.get("dstchannel")
    role = _ROLES.get(row.get("lastapp", "").lower(), "talk" if peer is None else "alone")
    if peer and role != "conference":
        role = "talk"
    half = _FIRST_HALF.fullmatch(peer or "") or _FIRST_HALF.fullmatch(channel)
    return role, channel, peer or "", f"{half[1]}2" if half else ""


def _freeswitch_channels(row: Mapping[str, str]) -> Channels:
    return "whole", "", "", row.get("bleg_uuid", "")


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


def _plain(names: str) -> list[Column]:
    return [Column(name) for name in names.split()]


ASTERISK = Switch(
    "asterisk",
    (
        Column("account", synonyms=("accountcode",)),
        Column("from", "phone", ("src", "source"), required=True),
        Column("to", "phone", ("dst", "destination"), required=True),
        *_plain("dcontext clid channel dstchannel lastapp lastdata"),
        Column("start", "moment", ("calldate", "start time"), required=True),
        Column("answer", "moment", ("answer time",)),
        *_plain("end duration"),
        Column("seconds", "count", ("billsec",), required=True),
        Column("disposition", required=True),
        Column("amaflags"),
        Column("ref", synonyms=("uniqueid",)),
        *_plain("userfield peeraccount linkedid sequence"),
        # FreePBX's export has a header, and these too.
        *_plain("did cnum cnam outbound_cnum outbound_cnam dst_cnam recordingfile"),
    ),
    width=21,
    telltale=frozenset({"billsec", "disposition"}),
    writes=_has_disposition_at(14),
    outcome="disposition",
    answered=lambda disposition, _answer: was_answered(disposition),
    channels=_asterisk_channels,
)

_CUSTOM_ORDER = (
    "clid from to dcontext channel dstchannel lastapp lastdata start answer end duration seconds"
    " disposition amaflags account ref userfield sequence"
)
_BY_NAME = {column.name: column for column in ASTERISK.columns}

ASTERISK_CUSTOM = evolve(
    ASTERISK,
    columns=tuple(_BY_NAME[name] for name in _CUSTOM_ORDER.split()),
    width=40,
    writes=_has_disposition_at(13),
)
"""The layout of the sample cdr_custom.conf, which is often extended."""

FREESWITCH = Switch(
    "freeswitch",
    (
        Column("caller_id_name"),
        Column("from", "phone", ("caller_id_number",), required=True),
        Column("to", "phone", ("destination_number",), required=True),
        Column("context"),
        Column("start", "moment", ("start_stamp",), required=True),
        Column("answer", "moment", ("answer_stamp",), required=True),
        *_plain("end_stamp duration"),
        Column("seconds", "count", ("billsec",), required=True),
        Column("hangup_cause", required=True),
        Column("ref", synonyms=("uuid",)),
        Column("bleg_uuid"),
        Column("account", synonyms=("accountcode",)),
        *_plain("read_codec write_codec"),
    ),
    width=40,  # its template is often extended
    telltale=frozenset({"billsec", "answerstamp"}),
    writes=_freeswitch_writes,
    outcome="hangup_cause",
    answered=_freeswitch_answered,
    channels=_freeswitch_channels,
)

SWITCHES = (ASTERISK, ASTERISK_CUSTOM, FREESWITCH)
