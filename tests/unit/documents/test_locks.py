"""A locked period's journal never changes again."""

import io
from collections import Counter
from datetime import date

import pytest
from freezegun import freeze_time

from tests.support import balance, load
from tollbook import CannotHaveHappened, InvalidValue

OPENED = """
    2024-01-01 open A1 tariff=fibernet-wv class=business
    2024-01-05 bill A1 ref=B amount=100
"""


def journal(book, day, since=None):
    return list(book.as_of(day).documents.journal(since))


def dates(entries):
    return [(str(each.date), each.concerns and str(each.concerns)) for each in entries]


def test_a_late_fact_and_its_corrections_are_journaled_when_they_were_recorded(book):
    with freeze_time("2024-02-02 12:00"):
        load(book, OPENED.replace("01-05", "01-01"))  # due on January 31, and late the next day
        book.close_day()
        book.lock_period("2024-02-01")
    locked = journal(book, "2024-02-01")
    assert [str(each.postings[0].amount) for each in locked] == ["100.00", "1.50"]
    with freeze_time("2024-02-10 12:00"):
        load(book, "2024-01-10 payment A1 ref=P amount=100")
        book.close_day()
    assert journal(book, "2024-02-01") == journal(book, "2024-02-09") == locked
    paid, corrected = journal(book, "2024-02-29", since="2024-02-02")
    assert dates([paid]) == [("2024-02-10", "2024-01-10")]
    assert paid.text == "Payment P (concerns 2024-01-10)"
    assert (corrected.date, corrected.concerns) == (date(2024, 2, 10), locked[1].date)
    assert balance(book, "2024-01-31") == "0.00"


def test_an_entry_is_never_journaled_on_the_day_of_its_lock_and_no_later_lock_moves_it(book):
    with freeze_time("2024-01-31 12:00"):
        load(book, OPENED)
        book.lock_period("2024-01-31")
        book.account("A1").receive_payment("P", "10.00")
    with freeze_time("2024-03-05 12:00"):
        book.account("A1").receive_payment("Q", "10.00", on="2024-02-20")
        book.lock_period("2024-02-29")
    assert dates(journal(book, "2024-12-31")) == [
        ("2024-01-05", None),
        ("2024-02-01", "2024-01-31"),
        ("2024-02-20", None),
    ]


def test_voiding_a_whole_account_takes_nothing_from_a_locked_period(book):
    with freeze_time("2024-02-02 12:00"):
        load(book, OPENED)
        book.lock_period("2024-01-31")
        locked = journal(book, "2024-01-31")
        load(book, "2024-01-05 void A1 kind=bill of=B reason=slip")
        load(book, "2024-01-01 void A1 kind=open reason=slip")
    assert journal(book, "2024-01-31") == locked
    assert dates(journal(book, "2024-02-02")) == [
        ("2024-01-05", None),
        ("2024-02-02", "2024-01-05"),
    ]


@freeze_time("2024-04-02 12:00")
def test_a_lock_only_moves_forward_to_today_and_stays(book):
    lock, seal = book.lock_period("2024-03-31"), book.seal()
    assert book.lock_period("2024-03-31").position == lock.position
    with pytest.raises(CannotHaveHappened, match="already locked through 2024-03-31"):
        book.lock_period("2024-02-29")
    with pytest.raises(CannotHaveHappened, match="in the future"):
        book.lock_period("2024-04-03")
    with pytest.raises(CannotHaveHappened, match="cannot be voided"):
        book.void(lock, "too soon")
    with pytest.raises(InvalidValue, match="cannot begin on 2024-04-03"):
        book.as_of().documents.journal(since="2024-04-03")
    assert book.seal() == seal
    assert book.verify().intact


@pytest.mark.parametrize(
    ("since", "wanted"),
    [
        (
            None,
            {
                "Assets:Cash": "50.00",  # 30.00 recovered, and A2's 20.00 is back
                "Assets:Receivable:A2": "-20.00",
                "Expenses:Bad-Debt": "70.00",
                "Income:Service:Billed-Elsewhere": "-100.00",
            },
        ),
        (
            "2024-02-01",
            {
                "Assets:Cash": "0.00",  # 30.00 and 20.00 in, and the deposit's 50.00 out
                "Assets:Receivable:A2": "-20.00",
                "Expenses:Bad-Debt": "-30.00",
                "Liabilities:Deposits:A2": "50.00",
            },
        ),
    ],
)
def test_beancount_takes_bad_debt_a_bounced_deposit_and_payouts_across_a_lock(book, since, wanted):
    loader = pytest.importorskip("beancount.loader")
    before = """
        2024-01-10 write-off A1
        2024-01-01 open A2 tariff=fibernet-wv class=business
        2024-01-02 deposit A2 ref=D amount=50
        2024-01-02 payment A2 ref=P amount=20
        2024-01-03 refund A2 ref=R amount=20
        2024-01-04 payout-sent A2 of=R ref=1001
    """
    late = """
        2024-01-15 payment A1 ref=P amount=30
        2024-01-09 dishonor A2 of=D
        2024-01-20 payout-returned A2 of=R
        2024-01-22 payout-sent A2 of=R ref=1002
        2024-02-03 payout-returned A2 of=R
    """
    with freeze_time("2024-02-05 12:00"):
        load(book, OPENED + before)
        book.lock_period("2024-01-31")
        load(book, late)
    book.as_of("2024-02-29").documents.write_journal(out := io.StringIO(), "beancount", since=since)
    entries, errors, _ = loader.load_string(out.getvalue())
    assert errors == []
    sums = Counter()
    for posting in (each for entry in entries for each in getattr(entry, "postings", ())):
        sums[posting.account] += posting.units.number
    assert {k: str(v) for k, v in sums.items() if v or k in wanted} == wanted
    assert date(2024, 1, 15) in {entry.meta.get("concerns") for entry in entries}


def test_the_verbs_lock_and_cut_the_journal(cli):
    with freeze_time("2024-02-02 12:00"):
        cli("record open A1 --tariff mettel-ok --class business --on 2024-01-01")
        assert "locked through 2024-01-31" in cli("lock 2024-01-31").out
        cli("record payment A1 --ref P --amount 5 --on 2024-01-10")
        assert (cli("lock 2024-01-30").status, cli("lock soon").status) == (1, 2)
    assert cli("journal --on 2024-01-31 --json").json["entries"] == []
    (entry,) = cli("journal --since 2024-02-01 --json").json["entries"]
    assert (entry["date"], entry["concerns"]) == ("2024-02-02", "2024-01-10")
    assert cli("journal --since 2024-02-03 --json").json["entries"] == []
