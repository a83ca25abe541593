"""The county gets the fees that were paid in cash, and a refused fee never stays unpaid."""

import pytest

from tests.billing import close
from tests.orders import order
from tests.support import balance
from tests.unit.billing.accounts import COUNTY_LINE, amounts, assert_papers_add_up, live, owing, won

pytestmark = pytest.mark.clause("fibernet-wv", "2.16.3")

LEFT = "2024-04-30 disconnect A1 reason=customer\n"


def collected(book, *days):
    months = (book.as_of(f"2024-{day}").e911_remittances() for day in days)
    return [f"{sum(county.collected for county in month):.2f}" for month in months]


@pytest.mark.parametrize(
    "row",
    [
        "2024-04-12 credit A1 amount=60",
        "2024-04-12 credit A1 amount=60 kind=goodwill of=B20240401",
        "2024-04-12 outage A1 minutes=4320",
        "2024-04-12 write-off A1",
        won("2024-04-12", "B20240401", 60),
    ],
    ids=["credit", "goodwill", "outage", "write-off", "dispute"],
)
def test_nothing_is_collected_without_cash(book, row):
    live(book, "2024-04-30", COUNTY_LINE + row)
    assert collected(book, "04-30") == ["0.00"]


@pytest.mark.parametrize(("credited", "cash"), [("04-12", "2.00"), ("04-25", "3.00")])
def test_the_fee_is_collected_as_far_as_no_earlier_credit_has_cleared_it(book, credited, cash):
    rows = f"2024-{credited} credit A1 amount=1\n2024-04-20 payment A1 ref=P amount=59"
    close(book, "2024-04-30", COUNTY_LINE + rows)
    assert collected(book, "04-30") == [cash]


def test_cash_that_waits_is_collected_when_its_fee_is_billed(book):
    close(book, "2024-06-30", COUNTY_LINE + "2024-04-12 payment A1 ref=P amount=61")
    assert collected(book, "04-30", "05-31", "06-30") == ["3.00", "1.00", "0.00"]


def test_a_recovery_collects_the_fee_that_was_written_off(book):
    rows = f"{COUNTY_LINE}{LEFT}2024-05-01 write-off A1\n2024-06-10 payment A1 ref=P amount=20"
    close(book, "2024-06-30", rows)
    assert collected(book, "05-31", "06-30") == ["0.00", "3.00"]


def test_a_fee_that_was_paid_for_a_month_since_taken_back_comes_off_the_remittance(book):
    close(book, "2024-05-31", COUNTY_LINE + "2024-04-12 payment A1 ref=P amount=120")
    close(book, "2024-06-30", LEFT)
    assert collected(book, "04-30", "05-31", "06-30") == ["3.00", "3.00", "-3.00"]
    assert balance(book, "2024-06-30") == "-60.00"


@pytest.mark.clause("fibernet-wv", "2.9.4")
@pytest.mark.parametrize("returned", ["2024-04-09", "2024-04-15", "2024-04-25"])
def test_a_fee_whose_check_comes_back_is_removed_whether_before_or_after_a_refusal(book, returned):
    rows = f"""{COUNTY_LINE}
        2024-04-04 payment A1 ref=P amount=60
        2024-04-15 e911-refusal A1
        {returned} dishonor A1 of=P
    """
    close(book, "2024-05-02", rows)
    # Two months of 57.00, the check charge, and 1.5% of April without its fee
    assert owing(book, "2024-05-02") == ("129.86", "57.00", "15.86")
    assert collected(book, "04-30") == ["0.00"]


@pytest.mark.parametrize("found", ["2024-05-20", "2024-06-20"])
def test_a_refused_fee_is_not_returned_again_by_a_late_disconnection(book, found):
    rows = f"{COUNTY_LINE}2024-04-04 payment A1 ref=P amount=60\n2024-05-10 e911-refusal A1"
    close(book, found, rows)
    close(book, "2024-09-01", LEFT)
    assert owing(book, "2024-09-01") == ("0.00", "0.00", "0.00")
    assert_papers_add_up(book)


def test_a_payment_that_is_found_after_a_refusal_keeps_its_fee_for_the_county(book):
    close(book, "2024-05-01", COUNTY_LINE + "2024-04-15 e911-refusal A1")
    close(book, "2024-06-01", "2024-04-04 payment A1 ref=P amount=60")
    assert (amounts(book), collected(book, "04-30")) == (["57.00", "3.00"], ["3.00"])
    assert balance(book, "2024-05-01") == "57.00"


def test_a_line_that_is_found_after_a_refusal_brings_no_fee_for_the_months_before(book):
    close(book, "2024-05-20", COUNTY_LINE + "2024-05-10 e911-refusal A1")
    close(book, "2024-07-01", order("2024-03-31", "kind=add-line"))
    assert [amounts(book, n, "e911") for n in range(4)] == [["3.00"], ["3.00"], [], []]
