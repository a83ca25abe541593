"""Trying a close, and what it says of bills for the past."""

from contextlib import closing
from sqlite3 import connect

import pytest

from tests.billing import FLAT_LINE
from tests.support import load
from tollbook import Book, MissingFigure


def test_a_dry_run_gives_the_closes_report_and_leaves_it_all_to_do(book):
    load(book, f"2023-12-31 {FLAT_LINE}")
    seal = book.seal()
    tried = book.close_day("2024-06-01", dry_run=True)
    assert (tried.dry_run, tried.by_topic["account.bill-issued"], book.seal()) == (True, 6, seal)
    assert book.close_day("2024-06-01") == tried


def test_a_dry_run_does_not_wait_for_a_writer(cli):
    with Book.open("tollbook.db") as book:
        load(book, f"2024-03-31 {FLAT_LINE}")
    with closing(connect("tollbook.db")) as writer:
        writer.execute("begin immediate")
        tried = cli("close-day --through 2024-04-01 --dry-run")
    assert "would record 1 event. Nothing was recorded." in tried.out


@pytest.mark.parametrize(("through", "notes"), [("2024-03-31", 0), ("2024-04-01", 1)])
def test_only_a_first_close_of_more_than_three_bills_says_so(book, through, notes):
    load(book, f"2023-12-31 {FLAT_LINE}")
    said = [note.text for note in book.close_day(through).notes]
    assert ["4 back bills, from 2024-01-01 to 2024-04-01" in x for x in said] == [True] * notes
    assert book.close_day("2024-12-01").notes == ()


def test_a_mistyped_year_stops_that_account_alone_until_its_opening_is_corrected(book):
    load(book, f"1924-03-31 {FLAT_LINE}\n2024-03-31 {FLAT_LINE.replace('A1', 'A2')}")
    closed = book.close_day("2024-04-01")
    (trouble,) = closed.troubles
    assert (trouble.account, closed.recorded) == ("A1", 1)
    # A hundred years of twelve, and April 2024's. The 300th is that of March 1949.
    for part in (
        "1,201 back bills",
        "first on 1924-04-01",
        "mistyped year",
        "--through 1949-03-01",
    ):
        assert part in trouble.text
    then = book.as_of("2024-04-01")
    with pytest.raises(MissingFigure, match="back bills"):
        then.preview_bills("A1")
    assert [each.account for each in then.what_if(rates={"federal-usf": 1}).not_compared] == ["A1"]

    load(book, f"1924-03-31 void A1 kind=open reason=year\n2024-03-31 {FLAT_LINE}")
    closed = book.close_day("2024-04-01")
    assert (closed.troubles, closed.recorded) == ((), 1)


def test_an_old_account_is_closed_in_steps_of_300(book):
    load(book, "1998-12-31 open A1 tariff=mettel-ok class=residential bill_day=1")
    assert "301 back bills" in book.close_day("2024-01-01").troubles[0].text
    assert book.close_day("2023-12-01").by_topic == {"account.bill-issued": 300}
    assert book.close_day("2024-01-01").by_topic == {"account.bill-issued": 1}


def test_a_bill_is_not_issued_again_with_a_century_of_others(book):
    load(book, f"1924-03-31 {FLAT_LINE}")
    book.close_day("1924-04-01")
    seal = book.seal()
    with pytest.raises(MissingFigure, match="back bills"):
        book.account("A1").billing.reissue("B19240401", "wrong")
    assert book.seal() == seal
