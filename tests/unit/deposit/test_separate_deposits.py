"""$365.00 from 2021-01-01, and $730.00 that is required on 2021-07-01.

A day earns the first 2 cents at the short rate and 4 at the long; the second, twice that.
"""

from datetime import date
from decimal import Decimal

import pytest

from tests.support import balance, findings, load, unmet
from tests.unit.deposit.deposits import figures, load_deposit
from tollbook import Forbidden

clause = pytest.mark.clause

SECOND = "2021-07-01 deposit-required A1 amount=730\n2021-07-01 deposit A1 amount=730\n"


def two(book, extra="", opening="class=residential", tariff="mettel-ok"):
    load_deposit(book, tariff, opening, SECOND + extra)
    return book.account("A1")


def of_code(book, day, code):
    return [each[1:] for each in findings(book, day) if each[0] == code]


@clause("mettel-ok", "2.6.6")
@pytest.mark.parametrize(
    ("demand", "accrued"), [("2021-07-01 deposit-required A1 amount=730", "24.44"), ("", "33.04")]
)
def test_only_an_installment_earns_the_long_rate_by_the_first_ones_age(book, demand, accrued):
    # 396 days x 0.04, and 215 days x 0.04 or x 0.08.
    second = "2021-07-01 deposit A1 amount=730"
    load_deposit(book, "mettel-ok", "class=business", f"{demand}\n{second}")
    assert str(book.as_of("2022-02-01").deposit("A1").interest_accrued) == accrued


@clause("mettel-ok", "2.6.7")
def test_the_second_has_free_days_of_its_own(book):
    two(book)
    assert book.as_of("2021-07-31").deposit("A1").interest_accrued == Decimal("4.22")
    assert book.as_of("2021-08-01").deposit("A1").interest_accrued == Decimal("5.48")


@clause("mettel-ok", "2.6.8")
@clause("fibernet-wv", "2.9.7.3")
@pytest.mark.parametrize(
    ("tariff", "first", "both"),
    [("mettel-ok", "-7.30", "-21.90"), ("fibernet-wv", "-10.95", "-32.85")],
)
def test_each_is_credited_on_its_own_anniversary(book, tariff, first, both):
    two(book, opening="class=business", tariff=tariff)
    book.close_day("2022-07-01")
    days = "2021-12-31", "2022-01-01", "2022-06-30", "2022-07-01"
    assert [balance(book, day) for day in days] == ["0.00", first, first, both]


@clause("mettel-ok", "2.6.12")
def test_each_is_refunded_after_its_own_year(book):
    two(book)
    book.close_day("2022-12-31")
    assert figures(book, "2022-01-01") == ("730.00", "0.00", "372.30", "0.00")
    assert figures(book, "2022-07-01") == ("0.00", "0.00", "1116.90", "0.00")
    assert book.close_day("2023-12-31").recorded == 0


@clause("mettel-ok", "2.6.12")
@pytest.mark.parametrize(
    ("command", "expected"),
    [
        (lambda account: account.refund_deposit, ("730.00", "0.00", "372.30", "0.00")),
        (lambda account: account.security.credit_deposit, ("730.00", "372.30", "0.00", "-372.30")),
    ],
)
def test_a_command_returns_only_the_one_that_is_due(book, command, expected):
    give_back = command(two(book))
    assert book.as_of("2022-01-01").can_refund("A1")
    give_back(on="2022-01-01")
    book.close_day("2022-01-02")
    assert figures(book, "2022-01-02") == expected
    assert book.as_of("2022-01-02").can_refund("A1").earliest == date(2022, 7, 1)
    with pytest.raises(Forbidden, match="2022-07-01"):
        give_back(on="2022-01-02")


def test_a_refund_after_the_anniversary_does_not_pay_its_credit_again(book):
    two(book).refund_deposit(on="2022-01-11")
    book.close_day("2022-01-31")
    # 375 days x 0.04, of which the anniversary's 7.30 went to the account.
    assert figures(book, "2022-01-31") == ("730.00", "0.00", "372.70", "-7.30")


def test_a_sum_that_reaches_into_the_second_is_judged_by_its_age(book):
    security = two(book).security
    with pytest.raises(Forbidden, match="2022-07-01"):
        security.credit_deposit("365.01", on="2022-01-01")
    assert security.credit_deposit("365.00", on="2022-01-01").override == ""


def test_a_reduction_comes_out_of_the_newer(book):
    two(book, "2021-10-09 deposit-reduction A1 amount=365")
    book.close_day("2022-01-01")
    assert figures(book, "2022-01-01") == ("365.00", "0.00", "737.30", "0.00")
    book.close_day("2022-07-01")
    # The half that stayed earned 7.30, and the half that went back 100 days x 0.02.
    assert figures(book, "2022-07-01") == ("0.00", "0.00", "1111.60", "0.00")


def test_the_audit_times_each_refund_by_itself(book):
    two(book, "2022-01-01 deposit-refund A1 amount=365 interest=7.30")
    assert of_code(book, "2022-07-31", "deposit-refund-overdue") == []
    assert of_code(book, "2022-08-01", "deposit-refund-overdue") == [("2022-08-01", "730.00")]


def test_the_audit_misses_the_seconds_interest_after_its_own_anniversary(book):
    two(book, "2022-01-01 deposit-interest A1 amount=7.30", "class=business")
    assert of_code(book, "2022-08-01", "deposit-interest-unpaid") == [("2022-08-01", "14.60")]


@clause("mettel-ok", "2.6.5")
def test_a_further_deposit_needs_a_ground_of_its_own(book):
    paid = "2021-02-01 bill A1 ref=B1 amount=300\n2021-02-02 payment A1 ref=P1 amount=300"
    load_deposit(book, "mettel-ok", "class=residential", paid)
    require = book.account("A1").security.require_deposit
    with pytest.raises(Forbidden) as refusal:
        require("50", monthly="300", on="2021-07-01")
    assert unmet(refusal.value) == ["2.6.5"]
    load(book, "2021-02-09 dishonor A1 of=P1")
    assert require("50", monthly="300", on="2021-07-01").amount == 50


def test_the_register_lists_only_the_one_that_falls_due(book):
    two(book)
    (due,) = book.as_of("2021-12-20").falling_due(30)
    assert (due.date, due.amount) == (date(2022, 1, 1), 365)
