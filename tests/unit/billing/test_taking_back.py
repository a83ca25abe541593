"""A charge goes back once, with the tax that was levied on it and the late charges that it drew."""

from decimal import Decimal

import pytest

from tests.billing import OKLAHOMA, close, lines
from tests.orders import RESIDENCE, order
from tests.support import balance
from tests.unit.billing.accounts import (
    LINE,
    SALES,
    TAXED_LINE,
    amounts,
    assert_papers_add_up,
    fees,
    live,
    owing,
    won,
)

pytestmark = pytest.mark.clause("fibernet-wv", "2.9.2.3", "2.9.3", "2.16.1")

ALL_SPRING = "first_day=2024-03-31 last_day=2024-06-30"
APRIL_PAID = "2024-04-05 payment A1 ref=P1 amount=60.42\n"
LEFT_IN_APRIL = "2024-04-30 disconnect A1 reason=customer\n"


@pytest.mark.parametrize(
    "change", [f"{SALES}9", f"{SALES}0", "exemption A1 kind=tax"], ids=["up", "repeal", "exempt"]
)
def test_unused_days_return_the_tax_that_was_levied_on_them(book, change):
    rows = f"{TAXED_LINE}2024-05-05 {change}\n2024-05-11 disconnect A1 reason=customer"
    close(book, "2024-05-11", rows)
    assert amounts(book) == ["-36.10", "-2.17"]  # 19 x 1.90, and 6% of that


def test_unused_days_return_no_tax_that_began_after_their_bill(book):
    close(book, "2024-05-11", f"{LINE}2024-05-05 {SALES}6\n2024-05-11 disconnect A1")
    assert amounts(book) == ["-36.10"]


def test_a_late_order_is_taxed_month_by_month_at_the_rates_of_the_bills_that_it_corrects(book):
    close(book, "2024-05-01", f"{TAXED_LINE}2024-04-15 {SALES}10")
    close(book, "2024-06-01", f"2024-05-15 {SALES}20" + order("2024-03-31", "kind=add-line"))
    # The new line's connection and April at 6%, its May at 10%, and two lines' June at 20%
    assert amounts(book, category="tax") == ["33.96"]  # 5.46 + 5.70 + 22.80


def test_months_after_a_late_disconnection_lose_their_tax_and_late_charges(book):
    close(book, "2024-07-10", TAXED_LINE + APRIL_PAID)
    assert fees(book) == {"B20240501": "1.82", "B20240601": "0.91"}  # 1.5% of 60.42 is 0.91
    close(book, "2024-08-01", LEFT_IN_APRIL)
    assert amounts(book) == ["-57.00", "-57.00", "-57.00", "-10.26"]
    assert (fees(book), balance(book, "2024-08-01")) == ({}, "0.00")
    assert_papers_add_up(book)


def test_the_days_that_were_served_keep_their_late_charges(book):
    close(book, "2024-07-10", LINE + "2024-04-05 payment A1 ref=P1 amount=57")
    close(book, "2024-08-01", "2024-05-10 disconnect A1 reason=customer")
    # Ten days of May are 19.00, late on June 1, July 1 and August 1: 3 x 0.29
    assert owing(book, "2024-08-01") == ("19.87", "19.00", "0.87")


def test_what_is_billed_late_draws_no_late_charge_for_the_time_before(book):
    paid = (f"2024-0{month}-05 payment A1 ref=P{month} amount=57" for month in (4, 5, 6))
    close(book, "2024-06-05", LINE + "\n".join(paid))
    close(book, "2024-07-31", order("2024-04-30", "kind=add-line"))
    assert amounts(book, category="recurring") == ["57.00", "57.00", "114.00"]
    assert fees(book) == {}


def test_a_won_dispute_returns_its_late_charges_that_day_and_its_tax_on_the_next_bill(book):
    live(book, "2024-06-10", TAXED_LINE + won("2024-06-10", "B20240401", 57))
    assert fees(book)["B20240401"] == "0.10"  # twice 1.5% of the tax, 3.42
    close(book, "2024-07-01")
    assert "B20240401" not in fees(book)
    assert book.as_of().bills("A1").bills[-1].new_charges == 57
    assert_papers_add_up(book)


@pytest.mark.parametrize(("amount", "tax"), [("19.00", "-1.14"), ("58.00", "-2.42")])
def test_a_dispute_won_after_the_final_bill_gets_a_further_bill_for_its_tax(book, amount, tax):
    """Of 58.00, a dollar is tax already."""
    rows = TAXED_LINE + APRIL_PAID + LEFT_IN_APRIL + won("2024-06-10", "B20240401", amount)
    assert live(book, "2024-12-01", rows)[2:] == [("2024-07-01", tax)]


def test_a_whole_bill_that_is_won_leaves_nothing_either_way(book):
    rows = TAXED_LINE + LEFT_IN_APRIL + won("2024-05-20", "B20240401", "60.42")
    live(book, "2024-12-01", rows)
    assert owing(book, "2024-12-01") == ("0.00", "0.00", "0.00")


@pytest.mark.parametrize(
    "given",
    [
        won("2024-05-08", "B20240501", 57),
        won("2024-05-08", "B20240501", 20),
        won("2024-05-08", "B20240501", "60.42"),
        won("2024-05-08", "B20240501", 20) + won("2024-05-09", "B20240501", 37, "D2"),
        "2024-05-08 credit A1 amount=57 of=B20240501",
        "2024-05-08 outage A1 minutes=4320",
    ],
    ids=["won", "part", "with-tax", "two", "credit", "outage"],
)
@pytest.mark.parametrize("found", ["2024-05-20", "2024-06-20"])
def test_a_month_that_was_given_back_is_not_given_again_by_a_late_disconnection(book, given, found):
    live(book, found, TAXED_LINE + APRIL_PAID + given)
    close(book, "2024-09-01", LEFT_IN_APRIL)
    assert owing(book, "2024-09-01") == ("0.00", "0.00", "0.00")
    assert_papers_add_up(book)


@pytest.mark.parametrize("amount", ["57.00", "60.42"])
def test_an_earlier_charge_does_not_bear_a_dispute_of_a_month_that_is_taken_back(book, amount):
    rows = f"""{TAXED_LINE}
        2024-03-31 charge A1 amount=100
        2024-04-05 payment A1 ref=P1 amount=166.42
    """
    live(book, "2024-05-20", rows + won("2024-05-08", "B20240501", amount))
    close(book, "2024-09-01", LEFT_IN_APRIL)
    assert balance(book, "2024-09-01") == "0.00"


@pytest.mark.clause("fibernet-wv", "2.6")
@pytest.mark.parametrize(("bill", "owed"), [("B20240401", "0.00"), ("B20240501", "57.00")])
def test_only_a_dispute_of_the_first_month_reduces_the_minimum_period(book, bill, owed):
    live(book, "2024-05-20", LINE + won("2024-05-08", bill, 57))
    close(book, "2024-06-01", "2024-04-10 disconnect A1 reason=customer")
    balance, _, unpaid_fees = map(Decimal, owing(book, "2024-06-01"))
    assert str(balance - unpaid_fees) == owed


def test_a_bill_says_why_it_charges_a_credit_again(book):
    live(book, "2024-05-20", LINE + won("2024-05-08", "B20240501", 20))
    close(book, "2024-06-01", LEFT_IN_APRIL)
    assert lines(book) == [
        ("NetServe business line, flat rate, adjusted from $57.00 to $0.00", "-57.00"),
        ("Already credited to you on 2024-05-08, for your dispute of bill B20240501", "20.00"),
    ]


@pytest.mark.parametrize(
    ("credit", "tax"),
    [
        ("amount=10", "-1.00"),
        ("amount=67", "-6.30"),  # May's 57.00 at 10%, and 10.00 of April at 6%
        ("amount=500", "-9.12"),  # all that was levied
        ("amount=10 of=B20240401", "-0.60"),
        ("amount=10 kind=goodwill", None),
    ],
)
def test_a_credit_returns_the_tax_of_the_charges_that_it_reduces(book, credit, tax):
    rows = f"""{TAXED_LINE}
        2024-04-15 {SALES}10
        2024-05-31 disconnect A1 reason=customer
        2024-06-05 {SALES}20
        2024-06-10 credit A1 {credit}
    """
    live(book, "2024-08-01", rows)
    assert amounts(book, category="tax") == ([tax] if tax else [])


def test_a_credit_aimed_at_a_bill_returns_none_of_the_late_charges_that_it_had_drawn(book):
    live(book, "2024-06-10", LINE + "2024-05-10 credit A1 amount=57 of=B20240401")
    assert fees(book) == {"B20240401": "0.86", "B20240501": "0.86"}


def test_a_write_off_returns_no_tax_when_the_customer_comes_back(book):
    rows = f"{TAXED_LINE}{LEFT_IN_APRIL}2024-07-15 write-off A1\n2024-08-31 restore A1"
    close(book, "2024-09-01", rows)
    assert (amounts(book), balance(book, "2024-09-01")) == (["57.00", "3.42"], "60.42")


def test_taxes_are_listed_in_one_order_whatever_they_fall_on(book):
    rows = f"""{TAXED_LINE}
        2024-01-01 tax tariff=fibernet-wv jurisdiction=wv name=Relay per_line=0.10
        2024-01-01 tax tariff=fibernet-wv jurisdiction=federal name=Toll percent=5 applies_to=toll
    """
    close(book, "2024-04-01", rows)
    assert lines(book, category="tax") == [("Relay", "0.10"), ("Sales", "3.42")]


@pytest.mark.clause("mettel-ok", "2.7.4")
@pytest.mark.parametrize("is_late", [False, True])
def test_money_pays_a_call_before_a_fee_although_the_call_is_billed_late(book, is_late):
    call = "c1 4055550101 9185550150 2024-04-09T10:00 11940 kind=travel-card"  # 100.01, and 0.40
    rows = f"""{OKLAHOMA}
        2024-05-02 payment A1 ref=P1 amount=100.41
        2024-05-02 payment A1 ref=P2 amount=5
        2024-05-20 dishonor A1 of=P2
    """
    close(book, "2024-06-20", rows, "" if is_late else call)
    close(book, "2024-09-30", calls=call if is_late else "")
    assert owing(book, "2024-09-30") == ("15.00", "0.00", "15.00")


@pytest.mark.clause("fibernet-wv", "12.1.2", "12.2.2")
def test_rounding_takes_no_month_below_zero(book):
    rows = f"""
        2024-03-01 promotion tariff=fibernet-wv ref=P kind=monthly {ALL_SPRING}
        2024-03-31 open A1 {RESIDENCE.replace("basic-local", "local")} bill_day=1
        2024-03-31 enrollment A1 promotion=P
    """
    close(book, "2024-06-01", rows + order("2024-04-25", "kind=change-plan plan=basic-local"))
    # Five days: 5.825 comes off, 3.992 is added, and the promotion gives up 1.833 and a cent.
    assert sorted(amounts(book, 1, "recurring")) == ["-23.95", "-5.83", "1.84", "23.95", "3.99"]
    assert amounts(book, 2, "recurring") == ["23.95", "-23.95"]
