"""Bills of release 1.0.0, which tell no corrections and tax every line at their own day's rates."""

from contextlib import contextmanager
from decimal import Decimal

import pytest
from attrs import evolve

from tests.billing import HOME_CONNECT, close
from tests.support import balance, load
from tests.unit.billing.accounts import LINE, SALES, TAXED_LINE, amounts, fees, live, won
from tollbook.ledger.billing.biller import Biller

pytestmark = pytest.mark.clause("fibernet-wv", "2.9.3", "2.16.1")

APRIL_PAID = "2024-04-05 payment A1 ref=P1 amount=60.42\n"
LEFT = "2024-04-30 disconnect A1 reason=customer"


@contextmanager
def released(**taxes):
    """Bills are issued as 1.0.0 did. `taxes` has, by ref, the tax that it levied, if another."""
    issue = Biller._issued

    def as_released(biller, day, lines, _corrections, payable_from):
        lines = [line for line in lines if line.category != "credited"]
        if tax := taxes.get(f"B{day:%Y%m%d}"):
            lines = [evolve(x, amount=Decimal(tax)) if x.category == "tax" else x for x in lines]
        return evolve(issue(biller, day, lines, [], payable_from), corrections=None)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Biller, "_issued", as_released)
        yield


def close_again(book, day):
    """With the agenda gone, the close looks at the account. Gives the number of events posted."""
    book.rebuild()
    return book.close_day(day).recorded


def test_a_sound_account_closes_again_to_nothing_and_is_billed_as_before(book):
    with released():
        live(book, "2024-06-20", f"{TAXED_LINE}{APRIL_PAID}2024-05-10 outage A1 minutes=2880")
    assert close_again(book, "2024-06-20") == 0
    close(book, "2024-07-01")
    assert amounts(book) == ["57.00", "3.42"]


def test_late_charges_on_months_that_were_taken_back_go_at_the_next_close(book):
    with released():
        close(book, "2024-07-10", TAXED_LINE + APRIL_PAID)
        close(book, "2024-08-01", LEFT)
    assert fees(book) != {}
    close_again(book, "2024-08-01")
    assert (fees(book), balance(book, "2024-08-01")) == ({}, "0.00")


@pytest.mark.clause("sebastian-interstate", "3.5.4")
def test_so_do_those_on_calls_that_were_taken_back(book):
    rows = f"2024-03-31 {HOME_CONNECT}\n2024-04-05 payment A1 ref=P amount=17.50"
    with released():
        close(book, "2024-07-10", rows, "c1 5595550101 2125550150 2024-05-05T10:00 30000")
        close(book, "2024-08-01", LEFT)
    close_again(book, "2024-08-01")
    assert (fees(book), balance(book, "2024-08-01")) == ({}, "0.00")


def test_they_stay_gone_when_a_later_bill_puts_the_tax_right(book):
    with released(B20240801="-8.55"):  # 5% of three months, where 6% had been levied
        close(book, "2024-07-10", TAXED_LINE + APRIL_PAID)
        close(book, "2024-08-01", f"{LEFT}\n2024-07-15 {SALES}5")
    close(book, "2024-09-01")
    assert amounts(book) == ["-1.71"]
    close_again(book, "2024-09-01")
    assert (fees(book), balance(book, "2024-09-01")) == ({}, "0.00")


def test_tax_that_went_back_at_a_later_rate_is_put_right_by_a_further_bill(book):
    with released(B20240511="-1.08"):  # 3% of 36.10, where 2.17 had been levied on it
        close(book, "2024-05-11", f"{TAXED_LINE}2024-05-05 {SALES}3\n2024-05-11 disconnect A1")
    assert close(book, "2024-12-01")[3:] == [("2024-06-01", "-1.09")]


def test_tax_that_was_kept_on_a_won_dispute_comes_off_the_next_bill(book):
    with released(B20240501="3.42"):
        live(book, "2024-05-20", TAXED_LINE + won("2024-04-10", "B20240401", 19))
    close(book, "2024-06-01")
    assert amounts(book) == ["57.00", "2.28"]  # 3.42, less 6% of 19.00


def test_a_month_that_was_credited_twice_is_charged_once_again(book):
    with released():
        rows = f"{LINE}2024-04-05 payment A1 ref=P amount=57"
        live(book, "2024-05-20", rows + won("2024-05-08", "B20240501", 57))
        load(book, LEFT)
        close(book, "2024-06-01")
    assert balance(book, "2024-06-01") == "-57.00"
    close(book, "2024-12-01")
    assert balance(book, "2024-12-01") == "0.00"
