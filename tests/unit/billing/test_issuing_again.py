"""A bill that is voided, and the one that is issued in its place."""

from datetime import UTC, datetime

import pytest

from tests.billing import OKLAHOMA, close
from tests.support import balance, load
from tests.unit.billing.accounts import (
    LINE,
    TAXED_LINE,
    amounts,
    assert_papers_add_up,
    fees,
    issued,
    live,
    owing,
    won,
)
from tollbook import Book, NotFound, TollbookError

pytestmark = pytest.mark.clause("fibernet-wv", "2.9.2.1", "2.9.3")


class Calendar:
    def __init__(self):
        self.day = "2024-06-20"

    def __call__(self):
        return datetime.fromisoformat(f"{self.day}T18:00").replace(tzinfo=UTC)


@pytest.fixture
def today():
    return Calendar()


@pytest.fixture
def book(today):
    with Book.open(clock=today) as opened:
        yield opened


@pytest.fixture(params=["reissue", "void"])
def again(request, book):
    def by_void(ref):
        book.void(issued(book, ref), "wrong")
        book.close_day()

    def by_command(ref):
        assert book.account("A1").billing.reissue(ref, "wrong").ref == f"{ref}-2"

    return by_void if request.param == "void" else by_command


def bills(book):
    return [(b.ref, str(b.due), str(b.new_charges)) for b in book.as_of().bills("A1").bills]


def test_the_last_bill_comes_again_on_the_facts_now_known_with_its_full_days(book, again):
    close(book, "2024-06-20", f"{TAXED_LINE}2024-05-20 charge A1 ref=C amount=300")
    load(book, "2024-05-20 void A1 kind=charge of=C reason=typo\n2024-05-20 charge A1 amount=30")
    again("B20240601")
    assert bills(book)[-1] == ("B20240601-2", "2024-07-20", "92.22")  # 87.00 and 6%
    assert_papers_add_up(book)


def test_an_earlier_bill_comes_again_without_its_late_charges_and_the_others_stand(book, again):
    close(book, "2024-06-20", TAXED_LINE)
    again("B20240401")
    assert bills(book) == [
        ("B20240401-2", "2024-07-20", "60.42"),
        ("B20240501", "2024-05-31", "60.42"),
        ("B20240601", "2024-07-01", "60.42"),
    ]
    assert owing(book, "2024-06-20") == ("182.17", "60.42", "0.91")
    assert_papers_add_up(book)


def test_the_bill_after_one_that_came_again_is_an_ordinary_one(book, again, today):
    close(book, "2024-06-20", f"{TAXED_LINE}2024-04-10 charge A1 amount=10")
    again("B20240501")
    today.day = "2024-07-01"
    close(book, "2024-07-01")
    assert [amount for *_, amount in bills(book)] == ["60.42", "71.02", "60.42", "60.42"]
    assert amounts(book) == ["57.00", "3.42"]


def test_two_earlier_bills_can_come_again_one_after_the_other(book, again):
    close(book, "2024-06-20", LINE)
    again("B20240401")
    again("B20240501")
    assert [ref for ref, *_ in bills(book)] == ["B20240401-2", "B20240501-2", "B20240601"]
    assert owing(book, "2024-06-20") == ("171.00", "0.00", "0.00")


def test_a_final_bill_comes_again_as_a_final_bill(book, again):
    close(book, "2024-06-20", f"{TAXED_LINE}2024-05-11 disconnect A1 reason=customer")
    again("B20240511")
    assert (amounts(book), issued(book, "B20240511-2").final) == (["-36.10", "-2.17"], True)


def test_a_payment_that_named_the_old_bill_pays_the_new_one(book, again):
    live(book, "2024-06-20", f"{LINE}2024-05-10 payment A1 ref=P amount=57 of=B20240501")
    again("B20240501")
    assert owing(book, "2024-06-20") == ("115.72", "57.00", "1.72")  # April, late twice


def test_a_credit_that_named_the_old_bill_returns_the_tax_of_the_new_one(book, again, today):
    rows = f"""{TAXED_LINE}
        2024-04-15 tax tariff=fibernet-wv jurisdiction=wv name=Sales kind=sales percent=10
        2024-06-10 credit A1 amount=10 of=B20240401
    """
    live(book, "2024-06-20", rows)
    again("B20240401")
    today.day = "2024-07-01"
    close(book, "2024-07-01")
    assert amounts(book, category="tax") == ["5.10"]  # July's 5.70, less 6% of 10.00


def test_a_bill_that_corrected_others_does_so_again(book, again):
    close(book, "2024-05-20", f"{TAXED_LINE}2024-04-05 payment A1 ref=P amount=60.42")
    close(book, "2024-06-20", "2024-04-30 disconnect A1 reason=customer")
    again("B20240601")
    assert (amounts(book), fees(book)) == (["-57.00", "-3.42"], {})
    assert balance(book, "2024-06-20") == "0.00"


def test_a_bill_that_a_later_one_corrected_is_not_corrected_twice(book, again, today):
    close(book, "2024-05-20", TAXED_LINE)
    close(book, "2024-06-20", "2024-04-20 exemption A1 kind=tax")
    again("B20240501")
    today.day = "2024-07-01"
    close(book, "2024-07-01")
    # April with its tax, and three months without
    assert str(sum(issued(book, ref).amount for ref, *_ in bills(book))) == "231.42"


@pytest.mark.clause("mettel-ok", "5.2.2")
def test_the_new_bill_carries_the_calls_of_the_old(book, again):
    call = "c1 4055550101 9185550150 2024-04-09T10:00 1200 kind=travel-card"
    close(book, "2024-06-20", OKLAHOMA, call)
    again("B20240501")
    assert bills(book)[1] == ("B20240501-2", "2024-07-02", "10.55")  # 0.51 + 20 x 0.50, and 0.4%
    assert [(c.bill, c.ref) for c in book.as_of().billed_calls("A1")] == [("B20240501-2", "c1")]


@pytest.mark.parametrize(
    ("rows", "ref", "error", "message"),
    [
        ("", "B20240402", NotFound, "B20240401"),
        ("2024-04-30 disconnect A1", "B20240501", TollbookError, "has no bill on 2024-05-01"),
        (won("2024-05-05", "B20240501", 5), "B20240501", TollbookError, "dispute"),
    ],
)
def test_a_bill_that_cannot_come_again_is_left_as_it_was(book, rows, ref, error, message):
    close(book, "2024-06-20", LINE)
    if rows:
        load(book, rows)
    before = bills(book)
    with pytest.raises(error, match=message):
        book.account("A1").billing.reissue(ref, "wrong")
    assert bills(book) == before
