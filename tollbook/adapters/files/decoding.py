"""Finds a text file's encoding, and leaves the source in UTF-8."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain
from typing import TextIO

from tollbook.adapters.files.limits import LONGEST_LINE
from tollbook.adapters.files.source import Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"%PDF": "a PDF",
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook; save it as .xlsx or CSV",
    b"SQLite format": "a database",
    b"PK\x03\x04": "a zip archive",
    b"\x1f\x8b": "an archive inside an archive; unpack it first",
    b"\xfd7zXZ": "an xz archive; unpack it first",
    b"BZh91AY": "a bzip2 archive; unpack it first",
}
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]|[\xe3-\xef][\x80-\xbf]{2}")
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|(?:\x83.){2}")
_NAME_IT = "save it as UTF-8, or name its encoding (--encoding)"


def to_utf8(source: Source, encoding: str | None) -> None:
    start = source.start(4096)
    for magic, what in _NOT_TEXT.items():
        if start.startswith(magic):
            raise source.refusal(f"this is not a text file but {what}")
    encoding = _marked(start) or encoding
    if not encoding and len(_CONTROLS.findall(start)) > max(2, len(start) // 16):
        raise source.refusal("this is binary data, not a text file")
    if not encoding and not _is_utf8(source):
        _check_western(source)
        source.warn("it is not UTF-8, and was read as Windows-1252")
        encoding = "windows-1252"
    if encoding and not (encoding == "utf-8" and _is_utf8(source)):
        _convert(source, encoding)
    _check_lines(source)


def open_text(source: Source) -> TextIO:
    """Every kind of line end reads as a line feed, inside cells too."""
    return source.path.open(encoding="utf-8-sig", errors="replace")


def _marked(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd, most = start[0::2].count(0), start[1::2].count(0), len(start) // 3
    if odd > most and even * 10 < odd:
        return "utf-16-le"
    return "utf-16-be" if even > most and odd * 10 < even else None


def _decoded(source: Source, encoding: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    for chunk in chain(source.chunks(), [b""]):
        yield decoder.decode(chunk, final=not chunk)


def _is_utf8(source: Source) -> bool:
    try:
        for _ in _decoded(source, "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _check_western(source: Source) -> None:
    """Any bytes decode as Windows-1252, so look for signs that they are something else."""
    row = 1
    for chunk in source.chunks():
        if found := _NOT_WESTERN.search(chunk) or _UTF8_LETTER.search(chunk):
            raise source.refusal(
                f"its encoding is neither all UTF-8 nor all Windows-1252; {_NAME_IT}",
                row + chunk.count(b"\n", 0, found.start()),
            )
        row += chunk.count(b"\n")


def _convert(source: Source, encoding: str) -> None:
    row = 1
    try:
        "".encode(encoding)  # refuses the codecs that are not for text
        with source.rewritten() as copy:
            for text in _decoded(source, encoding):
                copy.write(text.encode())
                row += text.count("\n")
    except LookupError:
        raise source.refusal(f"{encoding!r} is not an encoding; try windows-1252") from None
    except ValueError as error:
        if isinstance(error, UnicodeDecodeError):
            row += error.object.count(b"\n", 0, error.start)
        raise source.refusal(f"this is not valid {encoding}; {_NAME_IT}", row) from None


def _check_lines(source: Source) -> None:
    running = 0
    for chunk in source.chunks():
        ends = [at for at in (chunk.find(b"\n"), chunk.find(b"\r")) if at >= 0]
        if running + min(ends, default=len(chunk)) > LONGEST_LINE:
            raise source.refusal(f"a line is longer than the limit of {LONGEST_LINE:,} bytes")
        last = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        running = len(chunk) - last - 1 if ends else running + len(chunk)
