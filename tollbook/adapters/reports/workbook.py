"""The audit as a workbook: amounts are numbers, days are dates, and text is never a formula.

It needs the `xlsx` extra. Each section is a sheet, with headings in the first row. A list goes on
in another sheet after 1,000,000 rows, and a text of over 32,000 characters says where it was cut.
"""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any

from tollbook.adapters.reports import content
from tollbook.adapters.reports.content import Kind, Section, Value
from tollbook.domain.core.errors import TollbookError
from tollbook.projections.audit.summary import Audit

ROWS_A_SHEET = 1_000_000
"""A sheet holds 1,048,576. A longer list goes on in another."""
LONGEST_TEXT = 32_000
"""A cell holds 32,767 UTF-16 units."""
FIRST_DATE = date(1900, 3, 1)
"""Spreadsheets disagree on earlier ones, which are written as text."""

_WIDTHS: dict[Kind, int] = {
    "account": 13,
    "code": 30,
    "name": 20,
    "text": 50,
    "digest": 72,
    "day": 14,
    "instant": 20,
    "position": 10,
    "count": 14,
    "money": 14,
}
_COVER_WIDTHS = 36, 100
_FIGURES = ("position", "count", "money")
_LINE_POINTS, _TALLEST_ROW = 15, 409
_LOOKS: dict[object, dict[str, object]] = {
    str: {"num_format": "@", "text_wrap": True},
    int: {"num_format": "0"},
    Decimal: {"num_format": "$#,##0.00;-$#,##0.00"},
    date: {"num_format": "yyyy-mm-dd", "align": "left"},
    datetime: {"num_format": "yyyy-mm-dd hh:mm:ss", "align": "left"},
}


def xlsxwriter() -> ModuleType:
    try:
        import xlsxwriter
    except ImportError:
        raise TollbookError("a workbook needs XlsxWriter: pip install 'tollbook[xlsx]'") from None
    library: ModuleType = xlsxwriter
    return library


def write_workbook(path: Path, audit: Audit) -> None:
    """It streams."""
    library = xlsxwriter()
    with TemporaryDirectory() as scratch:
        book = library.Workbook(
            path, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        )
        book.set_properties({"title": f"{content.TITLE} {content.period(audit)}"})
        writer = _Writer(book, audit.docket.seal)
        sections = content.sections(audit)
        writer.cover(audit, sections)
        for section in sections:
            writer.section(section)
        try:
            book.close()
        except library.exceptions.FileCreateError as error:
            raise error.args[0] from None


class _Writer:
    def __init__(self, book: Any, seal: str) -> None:
        self._book, self._seal = book, seal
        self._formats: dict[object, Any] = {}

    def cover(self, audit: Audit, sections: list[Section]) -> None:
        sheet = self._sheet("Docket")
        for at, width in enumerate(_COVER_WIDTHS):
            sheet.set_column(at, at, width)
        self._put(sheet, 0, 0, content.TITLE, bold=True, font_size=16)
        lines: list[tuple[str, Value]] = [*content.facts(audit), ("", None)]
        lines += [
            *content.figures(audit),
            ("", None),
            ("How to read it", content.how_to_read(audit)),
        ]
        lines += ((f"Sheet: {each.title}", each.note) for each in sections if each.note)
        for row, (title, value) in enumerate(lines, 2):
            sheet.set_row(row, _height((title, value), _COVER_WIDTHS))
            self._put(sheet, row, 0, title, bold=True)
            self._put(sheet, row, 1, value, align="left")

    def section(self, section: Section) -> None:
        """The headings are the first row, so that a program can read the sheet as it is."""
        widths = [_WIDTHS[column.kind] for column in section.columns]
        for number, records in enumerate(_sheetfuls(section), 1):
            sheet = self._sheet(
                section.title if number == 1 else f"{section.title[:26]} ({number})"
            )
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            for at, column in enumerate(section.columns):
                sheet.set_column(at, at, widths[at])
                align = "right" if column.kind in _FIGURES else "left"
                self._put(sheet, 0, at, column.title, bold=True, bg_color="#E9EEF5", align=align)
            row = 0
            for row, record in enumerate(records, 1):
                values = [column.of(record) for column in section.columns]
                sheet.set_row(row, _height(values, widths))
                for at, value in enumerate(values):
                    self._put(sheet, row, at, value)
            if row:
                sheet.autofilter(0, 0, row, len(widths) - 1)
        if not section.records:
            self._put(sheet, 2, 0, section.empty, italic=True, text_wrap=False)
        elif totals := section.totals():
            self._put(sheet, row + 2, 0, "Total", bold=True)
            for at, column in enumerate(section.columns):
                self._put(sheet, row + 2, at, totals.get(column.field), bold=True)

    def _sheet(self, title: str) -> Any:
        sheet = self._book.add_worksheet(title)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer(f"&LSeal {self._seal}&C&A&RPage &P of &N")
        return sheet

    def _put(self, sheet: Any, row: int, column: int, value: Value, **look: object) -> None:
        if value is None or value == "":
            return
        if isinstance(value, date) and value.toordinal() < FIRST_DATE.toordinal():
            value = content.shown(value)
        if isinstance(value, str):
            sheet.write_string(row, column, _fitted(value), self._format(str, look))
        elif isinstance(value, date):
            kind = datetime if isinstance(value, datetime) else date
            sheet.write_datetime(row, column, value, self._format(kind, look))
        else:
            sheet.write_number(row, column, value, self._format(type(value), look))

    def _format(self, kind: type, look: dict[str, object]) -> Any:
        if (key := (kind, *look.items())) not in self._formats:
            self._formats[key] = self._book.add_format({"valign": "top"} | _LOOKS[kind] | look)
        return self._formats[key]


def _sheetfuls(section: Section) -> Iterator[Iterator[object]]:
    """At least one. Each must be used up before the next is taken."""
    records = iter(section.records)
    for _ in range(0, max(len(section.records), 1), ROWS_A_SHEET):
        yield islice(records, ROWS_A_SHEET)


def _height(values: Iterable[Value], widths: Iterable[int]) -> int:
    """Not every spreadsheet fits a row to its wrapped text, so the lines are estimated."""
    lines = (
        1 + len(value) * 11 // (width * 10)
        for value, width in zip(values, widths, strict=True)
        if isinstance(value, str)
    )
    return min(max(lines, default=1) * _LINE_POINTS + 1, _TALLEST_ROW)


def _fitted(text: str) -> str:
    """Text too long for a cell says that it was cut."""
    units = text.encode("utf-16-le", "replace")
    kept = units[: 2 * LONGEST_TEXT].decode("utf-16-le", "ignore")
    if len(units) <= 2 * LONGEST_TEXT:
        return kept
    return f"{kept} [{len(text) - len(kept):,} more characters do not fit in a cell]"
