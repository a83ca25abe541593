from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from freezegun import freeze_time

from tests.unit.files.samples import read
from tollbook.adapters.files.tables.columns import Column
from tollbook.domain.core.errors import BadInput, InvalidValue


def values(spelling, *cells, separator=";", **options):
    content = f"value{separator}other\n" + "".join(f'"{cell}"\n' for cell in cells)
    rows, _ = read(content, [Column("value", spelling), Column("other")], **options)
    return [row["value"] for row in rows]


@pytest.mark.parametrize(
    ("cell", "amount"),
    [
        ("$1,200.50", "1200.50"),
        ("(12.00)", "-12"),
        ("-$12", "-12"),
        ("12.00-", "-12"),
        ("1.200,50", "1200.50"),
        ("1\u00a0200,5", "1200.50"),
        ("0.125", "0.125"),
        ("4.25%", "4.25"),
        ("1.2005E+03", "1200.50"),
    ],
)
def test_amounts_as_people_write_them(cell, amount):
    assert values("number", cell) == [Decimal(amount)]


@pytest.mark.parametrize(
    ("spelling", "cell"),
    [
        *(("number", c) for c in ("NaN", "1,2,3", "12 50", "(-5)", "€5", "1_000", "1E+99", "-")),
        *(("day", c) for c in ("2/30/2024", "2024", "1/5", "0001-01-01", "5 Foo 2024")),
        ("count", "1.5"),
        ("moment", "2024-03-05"),
        ("moment", "2024-03-05 13:00 AM"),
        ("flag", "perhaps"),
        ("phone", "call me"),
    ],
)
def test_a_cell_that_is_not_what_its_column_needs_is_refused(spelling, cell):
    with pytest.raises(InvalidValue):
        values(spelling, cell)


def test_the_whole_file_settles_the_decimal_mark_in_any_row_order():
    assert values("number", "1.234", "0,50") == [1234, Decimal("0.50")]
    assert values("number", "0,50", "1.234") == [Decimal("0.50"), 1234]
    assert values("number", "1.234", "0.50") == [Decimal("1.234"), Decimal("0.50")]


def test_commas_between_cells_show_that_the_decimal_mark_is_a_point():
    assert values("number", "1,234", "4.125", separator=",") == [1234, Decimal("4.125")]


def test_a_mark_that_nothing_settles_is_refused():
    with pytest.raises(InvalidValue, match="thousands"):
        values("number", "1,234", "5")


def test_a_json_number_keeps_every_digit():
    columns = [Column("value", "number")]
    rows, _ = read('{"value": 123456789012.12345678}\n{"value": 1.234}', columns)
    assert [str(row["value"]) for row in rows] == ["123456789012.12345678", "1.234"]


@pytest.mark.parametrize(
    ("spelling", "cells"), [("number", ("1.50", "2,50")), ("day", ("1/13/2024", "13/1/2024"))]
)
def test_a_file_that_mixes_conventions_is_refused_in_any_row_order(spelling, cells):
    for ordered in (cells, cells[::-1]):
        with pytest.raises(BadInput, match=r"row 3.*mixes.*row 2"):
            values(spelling, *ordered)


@pytest.mark.parametrize(
    "cell",
    [
        *("1/5/2024", "1/5/24", "01-05-2024", "Jan 5, 2024", "05-JAN-2024", "5 January 2024"),
        *("2024/1/5 22:41", "20240105", "45296", "Friday, January 5th, 2024", "1/5/24 12:00 AM"),
    ],
)
def test_dates_as_people_write_them(cell):
    assert values("day", cell) == [date(2024, 1, 5)]


def test_dates_are_day_first_when_the_file_proves_it_or_the_user_says_so():
    assert values("day", "1/5/2024", "13/5/2024")[0] == date(2024, 5, 1)
    assert values("day", "1/5/2024", day_first=True) == [date(2024, 5, 1)]
    with pytest.raises(InvalidValue, match="month first"):
        values("day", "5/13/2024", day_first=True)


def test_a_date_with_points_is_not_assumed_month_first():
    with pytest.raises(InvalidValue, match="--day-first"):
        values("day", "01.05.2024")


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("2020/2/10 22:41", datetime(2020, 2, 10, 22, 41)),
        ("2/10/20 12:05:09 am", datetime(2020, 2, 10, 0, 5, 9)),
        ("43871.75", datetime(2020, 2, 10, 18)),
        ("2020-02-10T18:00:00-06:00", datetime(2020, 2, 11, tzinfo=UTC)),
        ("10 Feb 2020 6:00 PM CST", datetime(2020, 2, 11, tzinfo=UTC)),
    ],
)
def test_times_as_people_write_them(cell, moment):
    assert values("moment", cell) == [moment]


def test_frozen_time_does_not_leak_into_values():
    with freeze_time("2024-06-01"):
        parsed = values("day", "1/5/2024", "45296") + values("moment", "1/5/2024 9:00")
    assert {type(value).__module__ for value in parsed} == {"datetime"}


def test_telephone_numbers_lose_only_their_punctuation():
    assert values("phone", "(405) 555-0101", "+1 405.555.0101") == ["4055550101", "+14055550101"]


@pytest.mark.parametrize("cell", ["4055550101.0", "4,055,550,101", "4.055550101E+09"])
def test_a_telephone_number_formatted_as_a_number_is_read_if_no_digit_is_lost(cell):
    assert values("phone", cell) == ["4055550101"]


def test_a_date_order_that_was_only_assumed_is_named_in_a_warning():
    assert "month first" in read("date\n1/5/2024\n")[1][0]
    assert read("date\n1/5/2024\n1/25/2024\n")[1] == []


@pytest.mark.parametrize("spelling", ["phone", "text"])
def test_a_number_that_a_spreadsheet_rounded_is_refused(spelling):
    with pytest.raises(InvalidValue, match="scientific notation"):
        values(spelling, "4.05555E+09")
