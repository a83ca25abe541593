"""A change of bill day: odd days join the two cycles, and no day is billed twice."""

import pytest

from tests.billing import HOME_CONNECT, close
from tests.support import balance, load
from tests.unit.billing.accounts import (
    COUNTY_LINE,
    LINE,
    TAXED_LINE,
    amounts,
    assert_papers_add_up,
)

pytestmark = pytest.mark.clause("fibernet-wv", "2.9.2.2", "2.9.2.3")

TO_THE_16TH = "2024-04-10 bill-day A1 bill_day=16\n"


def brief(bills):
    return [f"{day[5:]} {amount}" for day, amount in bills]


@pytest.mark.parametrize(
    ("changes", "bills"),
    [
        # April is billed, so the bill of April 16 has May 1 to 15.
        (TO_THE_16TH, ["04-16 28.50", "05-16 57.00", "06-16 57.00"]),
        # The bill of May 6 has five days behind it and a month ahead.
        ("2024-04-10 bill-day A1 bill_day=6", ["05-06 66.50", "06-06 57.00"]),
        # May 1 to 30 are thirty days.
        ("2024-04-10 bill-day A1 bill_day=31", ["04-30 57.00", "05-31 57.00", "06-30 57.00"]),
        ("2024-04-10 bill-day A1 bill_day=1", ["05-01 57.00", "06-01 57.00"]),
        ("2024-04-01 bill-day A1 bill_day=2", ["04-02 1.90", "05-02 57.00", "06-02 57.00"]),
        (
            f"{TO_THE_16TH}2024-04-12 bill-day A1 bill_day=21",
            ["04-21 38.00", "05-21 57.00", "06-21 57.00"],
        ),
        (
            f"{TO_THE_16TH}2024-04-18 bill-day A1 bill_day=21",
            ["04-16 28.50", "04-21 9.50", "05-21 57.00", "06-21 57.00"],
        ),
        (
            f"{TO_THE_16TH}2024-04-18 bill-day A1 bill_day=1",
            ["04-16 28.50", "05-01 30.40", "06-01 57.00"],
        ),
    ],
    ids=["later", "passed", "31st", "same", "next-day", "undone", "twice", "and-back"],
)
def test_the_odd_days_are_charged_once_at_a_thirtieth_each(book, changes, bills):
    assert brief(close(book, "2024-06-30", LINE + changes)) == ["04-01 57.00", *bills]


def test_a_change_that_is_entered_late_bills_only_the_days_that_no_bill_has(book):
    close(book, "2024-06-05", TAXED_LINE)
    bills = close(book, "2024-07-16", TO_THE_16TH)
    # June is billed, and July 1 to 15 are 28.50 with 1.71 of tax.
    assert brief(bills)[3:] == ["06-16 30.21", "07-16 60.42"]
    assert_papers_add_up(book)


def test_a_change_that_is_voided_goes_back_to_the_old_day(book):
    close(book, "2024-05-20", LINE + TO_THE_16TH)
    bills = close(book, "2024-07-01", "2024-04-10 void A1 kind=bill-day reason=mistake")
    # 142.50 was billed through June 15, and three months are 171.00.
    assert brief(bills)[3:] == ["06-01 28.50", "07-01 57.00"]


def test_replacing_the_opening_changes_the_day_and_leaves_the_past_alone(book):
    close(book, "2024-05-05", LINE)
    rows = "2024-03-31 void A1 kind=open reason=day\n" + LINE.replace("bill_day=1", "bill_day=11")
    assert brief(close(book, "2024-06-11", rows))[2:] == ["05-11 19.00", "06-11 57.00"]


@pytest.mark.parametrize(("left", "back"), [("05-05", "-19.00"), ("04-20", "-28.50")])
def test_a_disconnection_returns_the_odd_days_that_were_not_served(book, left, back):
    """Who leaves in April still pays for it: it is the minimum period."""
    rows = f"{LINE}{TO_THE_16TH}2024-{left} disconnect A1 reason=customer"
    assert brief(close(book, "2024-07-01", rows))[2:] == [f"{left} {back}"]


@pytest.mark.clause("fibernet-wv", "2.16.3")
def test_the_odd_days_pay_their_share_of_the_e911_fee(book):
    close(book, "2024-05-16", COUNTY_LINE + TO_THE_16TH)
    assert [amounts(book, n, "e911") for n in range(3)] == [["3.00"], ["1.50"], ["3.00"]]


@pytest.mark.clause("sebastian-interstate", "5.1.3.a")
@pytest.mark.parametrize("entered", ["2024-04-10", "2024-05-20"])
def test_the_odd_days_have_a_whole_bundle_and_each_call_is_billed_once(book, entered):
    calls = """
        c1 5595550101 2125550150 2024-04-05T10:00 12000
        c2 5595550101 2125550150 2024-04-25T10:00 6000
        c3 5595550101 2125550150 2024-05-03T10:00 15600
        c4 5595550101 2125550150 2024-05-18T10:00 15000
    """
    close(book, entered, f"2024-03-31 {HOME_CONNECT}\n2024-04-01 payment A1 ref=P amount=99", calls)
    close(book, "2024-06-16", TO_THE_16TH)
    # Three and a half months are 61.25. April has 50 minutes too many, and the odd days 10.
    assert balance(book, "2024-06-16") == "-31.75"
    assert sorted(call.ref for call in book.as_of().billed_calls("A1")) == ["c1", "c2", "c3", "c4"]


@pytest.mark.clause("fidelity-mo", "4.3.1.A")
def test_the_odd_days_have_their_share_of_a_minimum(book):
    rows = """
        2024-01-01 rate tariff=fidelity-mo kind=state-usf amount=0
        2024-03-31 open A1 tariff=fidelity-mo class=business plan=medium-business bill_day=1
    """
    load(book, rows + TO_THE_16TH)
    close(book, "2024-06-16")
    assert [amounts(book, n, "minimum") for n in range(4)] == [[], [], ["15.00", "7.50"], ["15.00"]]
