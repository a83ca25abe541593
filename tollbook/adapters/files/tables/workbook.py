"""The sheets of an .xlsx workbook are read as the text that a spreadsheet shows.

This needs the `xlsx` extra, and the workbook is held in memory. The sheet with the header is read.
Two such sheets are refused, unless a mapping of several tables describes them.

A number formatted as `00000` keeps its zeros, and one formatted as a percentage reads as shown. An
error cell, or a formula with no saved result, is a fault. The reader, calamine, says nothing of
these and sets aside memory for a sheet's whole extent, so each sheet is surveyed first.
"""

import re
import zlib
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache, partial
from itertools import count, islice, repeat
from typing import Any
from xml.parsers import expat
from zipfile import BadZipFile, ZipFile

from tollbook.adapters.files.limits import (
    HEADER_WITHIN,
    LARGEST_WORKBOOK,
    MOST_SHEET_CELLS,
    expansion_limit,
)
from tollbook.adapters.files.source import Source
from tollbook.adapters.files.tables.grid import Batches, Grid, Row, batched
from tollbook.domain.core.money import EXACT

_ERROR = "#ERROR"
_FORMULA = "="
"""Marks a formula, which has no value if no spreadsheet ever worked it out."""
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_MATTERS = re.compile(r"00+|[0#.,]+ ?%")
_DAMAGED = (BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError, RuntimeError)

Formats = dict[tuple[int, int], str]


def sheets_of(source: Source) -> list[Grid]:
    try:
        from python_calamine import CalamineError, CalamineWorkbook
    except ImportError:
        raise source.refusal("reading .xlsx needs an extra: pip install 'tollbook[xlsx]'") from None
    try:
        formats = _survey(source)
        with source.path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
            sheets = [(name, book.get_sheet_by_name(name)) for name in formats]
    except (*_DAMAGED, CalamineError, LookupError, ValueError) as error:
        raise source.refusal(f"the workbook is damaged ({error})") from None
    return [
        Grid(
            "sheet",
            name,
            list(islice(_rows(sheet, formats[name]), HEADER_WITHIN)),
            partial(_batches, sheet, formats[name]),
        )
        for name, sheet in sheets
        if sheet.start
    ]


def _batches(sheet: Any, formats: Formats) -> Batches:
    return batched(_rows(sheet, formats))


def _rows(sheet: Any, formats: Formats) -> Iterator[Row]:
    for row, values in enumerate(sheet.iter_rows(), 1):
        cells = [""] * (sheet.end[1] + 1 - len(values)) + values
        shown = (formats.get((row, column), "") for column in count(1))
        yield list(map(_text, cells, shown if formats else repeat("")))


def _text(value: object, shown_as: str) -> str:
    if shown_as == _ERROR or (value == "" and shown_as.startswith(_FORMULA)):
        return _ERROR
    shown_as = shown_as.removeprefix(_FORMULA)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        number = Decimal(f"{value:.15g}")  # all the digits that a spreadsheet keeps
        if shown_as.endswith("%"):
            return f"{number.scaleb(2, EXACT):f}%"
        return f"{number:.14E}" if abs(value) >= 1e15 else f"{number:f}".zfill(len(shown_as))
    if isinstance(value, datetime) and value.year < 9999:
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    return str(value)


def _survey(source: Source) -> dict[str, Formats]:
    """For each sheet, the cells whose value alone would mislead."""
    with ZipFile(source.path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise source.refusal("this is a zip archive, not an .xlsx workbook; unpack it first")
        limit = min(LARGEST_WORKBOOK, expansion_limit(source.path.stat().st_size))
        if sum(member.file_size for member in archive.infolist()) > limit:
            raise source.refusal(f"it unpacks to more than the limit of {limit:,} bytes")
        archive.testzip()  # a member that lies about its size fails here, or is cut to it
        parts = {
            link["Id"]: "xl/" + link["Target"].removeprefix("/").removeprefix("xl/")
            for tag, link in _elements(archive, "xl/_rels/workbook.xml.rels")
            if tag == "Relationship"
        }
        styles = _styles(archive)
        return {
            sheet["name"]: _survey_sheet(source, archive, parts[link], styles)
            for tag, sheet in _elements(archive, "xl/workbook.xml")
            if tag == "sheet"
            for key, link in sheet.items()
            if key.endswith(":id") and "chartsheets/" not in parts[link]
        }


def _elements(archive: ZipFile, part: str) -> Iterator[tuple[str, dict[str, str]]]:
    found: list[tuple[str, dict[str, str]]] = []
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, given: found.append((tag.rpartition(":")[2], given))
    with archive.open(part) as stream:
        while chunk := stream.read(1 << 16):
            parser.Parse(chunk)
            yield from found
            found.clear()
    parser.Parse(b"", True)
    yield from found


def _styles(archive: ZipFile) -> dict[str, str]:
    """The styles that pad with zeros or show a percentage, by their index."""
    codes, styles = dict(_BUILT_IN_FORMATS), list[str]()
    if "xl/styles.xml" in archive.namelist():
        for tag, given in _elements(archive, "xl/styles.xml"):
            if tag == "numFmt":
                codes.setdefault(given["numFmtId"], given["formatCode"])
            elif tag == "cellXfs":
                styles.clear()
            elif tag == "xf":
                styles.append(codes.get(given.get("numFmtId", ""), ""))
    return {str(index): code for index, code in enumerate(styles) if _MATTERS.fullmatch(code)}


def _survey_sheet(source: Source, archive: ZipFile, part: str, styles: dict[str, str]) -> Formats:
    formats: Formats = {}
    row = column = height = width = 0
    cell: dict[str, str] = {}
    for tag, given in _elements(archive, part):
        if tag == "row":
            row, column = int(given.get("r", row + 1)), 0
        elif tag == "c":
            cell, column = given, column + 1
            if place := cell.get("r"):
                letters = place.rstrip("0123456789")
                row, column = int(place[len(letters) :]), _column_number(letters)
        elif tag == "f" and cell.get("t") != "str":
            formats[row, column] = _FORMULA
        elif tag in ("v", "is"):
            height, width = max(height, row), max(width, column)
            if cell.get("t") == "e":
                formats[row, column] = _ERROR
            elif shown_as := styles.get(cell.get("s", "")):
                formats[row, column] = formats.get((row, column), "") + shown_as
    if height * width > MOST_SHEET_CELLS:
        raise source.refusal(f"a sheet spans more than the limit of {MOST_SHEET_CELLS:,} cells")
    return formats


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("a cell's address is not valid")
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(reversed(letters.upper())))
