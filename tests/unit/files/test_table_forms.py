import gzip
import sys
import unicodedata
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO, TextIOWrapper
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from tests.unit.files.samples import COLUMNS, TABLE, read, stream, workbook
from tollbook.adapters.files import limits
from tollbook.adapters.files.tables.table import ReadOptions, open_table
from tollbook.domain.core.errors import BadInput, InvalidValue

HEADER = ["date", "account", "amount", "name"]
ROWS = [
    {
        "date": date(2024, 1, 5),
        "account": "007",
        "amount": Decimal("1200.50"),
        "name": "Zoë Example",
    },
    {"date": date(2024, 1, 25), "account": "A2", "amount": Decimal(3)},
]
FORMS = {
    "clean": TABLE,
    **{name: TABLE.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "decomposed": unicodedata.normalize("NFD", TABLE),
    "semicolons and decimal commas": TABLE.replace(",", ";").replace(".", ","),
    "no-break space": TABLE.replace(" ", "\u00a0"),
    "tabs": TABLE.replace(",", "\t"),
    "old line ends": TABLE.replace("\n", "\r"),
    "gzip": gzip.compress(TABLE.encode("utf-16")),
    "spaces": TABLE.replace(",", " , "),
    "spaces around quotes": TABLE.replace(",007,", ', "007" ,'),
    "title": "Payments, January\nDate:,2024-02-01\n\n" + TABLE,
    "empty rows": TABLE.replace("\n", "\n,,,\n  \n"),
    "trailing separator": TABLE.replace("\n", ",\n"),
    "short row": TABLE.replace("3.00,", "3.00"),
    "totals": TABLE + "Total,,1203.50,\n\n",
    "synonyms": TABLE.replace("date,account,amount", "DATE,Account #,Amt ($)"),
    "kept as text": TABLE.replace("007", '="007"'),
    "json lines": '{"date":"2024-01-05","account":"007","amount":1200.5,"name":"Zo\\u00eb Example"}'
    '\n\n{"amount":3,"date":"2024-01-25","account":"A2","name":null}',
}
REFUSED = [
    ("", "empty"),
    (bytes(range(256)), "binary"),
    (b"%PDF-1.7", "PDF"),
    ("1,2,3\n", "no header"),
    ("dat,amount\n", "is 'dat' meant"),
    ("date,amount,Amt\n", "both mean amount"),
    ("date,amount\n2024-01-05,1,200.50\n", "row 2, value '200.50'"),
    ('date,name\n2024-01-05,"Ada\n2024-01-06,Bo\n', "row 2: a quote is not closed"),
    ("2024-01-05,3.00\ndate,amount\n", "header is below"),
    (TABLE.encode() + "2024-01-26,A3,1,René\n".encode("cp1252"), "neither all UTF-8"),
    ("date,name\n2024-01-05,Пример\n".encode("cp1251"), "row 2: its encoding"),
    (gzip.compress(TABLE.encode())[:-12], "cut short"),
    ("date,name\n2024-01-05," + "x" * (limits.LONGEST_CELL + 1), "limit"),
    ("date,name\n" + "x," * limits.LONGEST_LINE, "line is longer"),
    ('{"date":' + "[" * 100_000, "nested too deeply"),
    ('{"date":["2024-01-05"]}', "not a list"),
    ('{"date":"2024-01-05","date":"2024-01-06"}', "twice"),
]


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_file_reads_as_the_clean_one(form):
    assert read(FORMS[form])[0] == ROWS


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_a_file_that_cannot_be_trusted_is_refused_with_the_cause(content, cause):
    with pytest.raises(BadInput, match=cause):
        read(content)


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    for path, cause in ((tmp_path / "none.csv", "no such file"), (tmp_path, "folder")):
        with pytest.raises(BadInput, match=cause), open_table(path, COLUMNS):
            pass


def test_standard_input_can_be_searched_for_the_date_order(monkeypatch):
    monkeypatch.setattr(sys, "stdin", TextIOWrapper(stream("date\n1/2/2024\n13/2/2024\n")))
    with open_table("-", COLUMNS) as table:
        assert [table.parser("day")(cells[0]).month for _, cells in table] == [2, 2]


def test_a_named_encoding_is_used():
    content = "date,name\n2024-01-05,Пример\n".encode("cp1251")
    assert read(content, encoding="cp1251")[0][0]["name"] == "Пример"


def test_rows_are_numbered_as_a_spreadsheet_shows_them_and_progress_is_told():
    content = 'Title\n\ndate,name\n2024-01-05,"two\r\nlines"\n\n' + "2024-01-06,x\n" * 600
    told = []
    with open_table(stream(content), COLUMNS, ReadOptions(progress=told.append)) as table:
        rows = list(table)
    assert rows[0] == (4, ("2024-01-05", "two\nlines"))
    assert [row for row, _ in rows[1:]] == list(range(6, 606))
    assert told[-1] == 601


def test_whatever_is_passed_over_is_named_in_a_warning():
    _, warnings = read("Title\ndate,amount,acount\n2024-01-05,1,A1\nTotal,1,\n")
    assert [warning.partition(": ")[2] for warning in warnings] == [
        "skipped 1 row above the header",
        "column 'acount' is not known and was not read; did you mean 'account'?",
        "skipped the totals in row 4",
    ]


@pytest.mark.parametrize("day", ["2024-01-05", "20240105"])
def test_an_account_called_total_is_data(day):
    assert read(f"account,date,amount\nTotal,{day},5\n")[0][0]["account"] == "Total"


def test_a_workbook_reads_as_it_is_shown():
    rows = [
        ["Payments"],
        HEADER,
        [date(2024, 1, 5), 7, 1200.1 + 0.4, "Zoë Example"],
        [datetime(2024, 1, 25, 9, 30), "A2", 3.0000000000000004],
    ]
    assert read(workbook(rows, {"B3": "000"}))[0] == ROWS


def test_a_percentage_in_a_workbook_is_not_its_fraction():
    content = workbook(
        [[], [None, "date", "amount"], [None, "2024-01-05", 0.0425]], {"C3": "0.00%"}
    )
    assert read(content)[0][0]["amount"] == Decimal("4.25")
    with open_table(stream(content), COLUMNS) as table:
        assert [row for row, _ in table] == [3]


@pytest.mark.parametrize("cell", ["#REF!", "=1+1"])
def test_an_error_or_a_formula_with_no_result_is_not_an_empty_cell(cell):
    with pytest.raises(InvalidValue, match="spreadsheet's error"):
        read(workbook([HEADER, ["2024-01-05", cell]]))


def test_a_sheet_with_a_vast_extent_is_refused_before_it_is_loaded():
    from openpyxl import load_workbook

    book, saved = load_workbook(stream(workbook([HEADER]))), BytesIO()
    book.active["XFD1048576"] = 1
    book.save(saved)
    with pytest.raises(BadInput, match="spans more than"):
        read(saved.getvalue())


def test_an_archive_may_not_expand_without_limit(monkeypatch):
    monkeypatch.setattr(limits, "EXPANSION_ALLOWED_ANYWAY", 1000)
    packed = BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * 2_000_000)
    for content in (gzip.compress(b"\n" * 2_000_000), packed.getvalue()):
        with pytest.raises(BadInput, match="unpacks to more"):
            read(content)


def test_a_mapping_fits_a_legacy_export(tmp_path):
    mapping = tmp_path / "legacy.toml"
    mapping.write_text(
        '[columns]\ndate = "TRN_DT"\naccount = "CUST"\n'
        '[codes.account]\nx9 = "A9"\n[constants]\namount = 1.10\n'
    )
    rows, _ = read("Date,TRN_DT,CUST\n1999-01-01,2024-01-05,X9\n", mapping=mapping)
    assert rows == [{"date": date(2024, 1, 5), "account": "A9", "amount": Decimal("1.10")}]


def test_a_mistyped_mapping_suggests_the_nearest_column(tmp_path):
    mapping = tmp_path / "legacy.toml"
    mapping.write_text('[columns]\nacount = "CUST"\n')
    with pytest.raises(BadInput, match="did you mean 'account'"):
        read(TABLE, mapping=mapping)
