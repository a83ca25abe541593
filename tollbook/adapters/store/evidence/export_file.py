"""The log as JSON Lines: a header, then one line for each row."""

import gzip
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

import msgspec

from tollbook.adapters.drafts import draft_of
from tollbook.adapters.store.chain import GENESIS, Link, Seal
from tollbook.adapters.store.evidence.replay import Accompanied, accompanied
from tollbook.domain.core.errors import BadInput, Fault, InvalidValue, StoreError

FORMAT = "tollbook-log"
VERSION = 2
_LONGEST_LINE = 1 << 28
_START = msgspec.json.encode({"format": FORMAT})[:-1]

_Line = msgspec.defstruct(
    "event",
    [*Link.__annotations__.items(), ("salt", str | None, None), ("personal", str | None, None)],
    forbid_unknown_fields=True,
    omit_defaults=True,
)


def write_export(stream: IO[bytes], seal: Seal, links: Iterable[Link], withheld: int) -> None:
    """`withheld` is the position through which the events come without their personal fields."""
    encode = msgspec.json.Encoder().encode
    header = {"format": FORMAT, "version": VERSION, "events": seal.position, "seal": str(seal)}
    stream.write(encode(header | {"withheld": withheld}) + b"\n")
    for row in links:
        beside = (row.salt, row.personal) if isinstance(row, Accompanied) else ()
        stream.write(encode(_Line(*row, *beside)) + b"\n")
    stream.flush()


def read_export(stream: IO[bytes], name: str) -> tuple[Iterator[Link], int]:
    """The rows, which end in an error unless they reach the header's seal, and its `withheld`."""
    lines = iter(partial(stream.readline, _LONGEST_LINE), b"")
    seal, withheld = _header(next(lines, b""), name)
    return _links(lines, seal, name), withheld


def _header(line: bytes, name: str) -> tuple[Seal, int]:
    header: Any = None
    with suppress(ValueError, RecursionError, msgspec.DecodeError):
        header = msgspec.json.decode(line.removeprefix(b"\xef\xbb\xbf"))
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise BadInput.of(Fault("this is not an export of a book", name))
    if (version := header.get("version")) not in (1, VERSION):
        problem = f"the export has version {version!r}; this Tollbook reads {VERSION}"
        problem += ", so upgrade it" * isinstance(version, int)
        raise BadInput.of(Fault(problem, name))
    if type(withheld := header.get("withheld", 0)) is not int or withheld < 0:
        raise BadInput.of(Fault(f"withheld is {withheld!r}, which is no position", name, 1))
    try:
        return Seal.parse(header.get("seal")), withheld
    except InvalidValue as error:
        raise BadInput.of(Fault(str(error), name, 1)) from None


def _links(lines: Iterator[bytes], seal: Seal, name: str) -> Iterator[Link]:
    decode, last = msgspec.json.Decoder(_Line).decode, Seal.of(0, GENESIS)
    for number, line in enumerate(lines, 2):
        if line.isspace():
            continue
        try:
            row = accompanied(*msgspec.structs.astuple(decode(line)))
        except (ValueError, msgspec.DecodeError) as error:
            problem = f"the line is damaged or cut short ({error})"
            raise BadInput.of(Fault(problem, name, number)) from None
        yield row
        last = Seal.of(row.position, row.hash)
    if last.position < seal.position:
        problem = f"the export is cut short: it ends at event {last.position} of {seal.position}"
        raise BadInput.of(Fault(problem, name))
    if last != seal:
        raise BadInput.of(Fault(f"the events end at {last}, not at the header's seal", name))


@contextmanager
def export_target(path: Path) -> Iterator[IO[bytes]]:
    """Never in place of anything but an export."""
    with draft_of(path, StoreError) as draft:
        if path.exists() and not _is_export(path):
            raise StoreError(f"{path} exists and is no export, so it was not replaced")
        with draft.open("xb") as file:
            packed = gzip.GzipFile("", "wb", 6, file, 0) if path.suffix == ".gz" else None
            with packed or nullcontext(file) as stream:
                yield stream  # type: ignore[misc]
            file.flush()
            os.fsync(file.fileno())


def _is_export(path: Path) -> bool:
    if not path.is_file():
        return False
    with (
        suppress(gzip.BadGzipFile, EOFError),
        (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file,
    ):
        return file.read(len(_START)) in (b"", _START)
    return False
