"""What a close keeps so that the next need not start from the opening, and when it is not used."""

import io
from datetime import date

import pytest

from tests.integration.postgres import run_sql
from tests.support import balance, load
from tollbook import BadInput, Book
from tollbook.application.codec import Codec

OPENING = """
    2019-12-01 rate tariff=sebastian-interstate kind=federal-usf amount=0
    2020-01-01 open A1 tariff=sebastian-interstate class=residential plan=home-connect bill_day=1
"""
MONTHLY = "17.50"
"""Home Connect's charge. It covers the one short call of each month."""
CHECKPOINTS = "SELECT account FROM tollbook_checkpoints"


def first_of(month):
    return date(2020 + month // 12, month % 12 + 1, 1)


def a_month(book, month):
    """A call, the bill that carries it, and that bill's payment."""
    billed, called = first_of(month), first_of(month - 1).replace(day=15)
    call = f"ref,account,from,to,start,seconds\nC{month},A1,5595550101,2125550150,{called} 10:00,60"
    book.calls.import_file(io.BytesIO(call.encode()))
    book.close_day(billed)
    paid = billed.replace(day=10)
    load(book, f"{paid} payment A1 ref=P{month} amount={balance(book, billed)}")
    book.close_day(paid)


@pytest.fixture
def aged(url):
    """Billed and paid through December 2020."""
    with Book.open(url) as book:
        load(book, OPENING)
        for month in range(1, 12):
            a_month(book, month)
        assert run_sql(url, CHECKPOINTS) == [("A1",)]
        yield book


@pytest.fixture
def decoded(monkeypatch):
    """The events that are read from the log."""
    events, decode = [], Codec.decode_all

    def noted(codec, rows):
        events.extend(found := decode(codec, rows))
        return found

    monkeypatch.setattr(Codec, "decode_all", noted)
    return events


def bills_read(events):
    return {event.on for event in events if event.topic == "account.bill-issued"}


def falsify(url):
    """So that the customer seems to have $5 waiting."""
    forged = """replace(state, '"cash":"0.00"', '"cash":"5.00"')"""
    run_sql(url, f"UPDATE tollbook_checkpoints SET state = {forged}")


def test_a_close_reads_the_last_two_bills_and_their_calls_alone(aged, decoded):
    assert aged.close_day("2021-01-01").by_topic == {"account.bill-issued": 1}
    assert bills_read(decoded) == {date(2020, 11, 1), date(2020, 12, 1)}
    assert [event.on for event in decoded if event.topic == "calls.recorded"] == [
        date(2020, 11, 15)
    ]
    assert balance(aged, "2021-01-01") == MONTHLY


def test_calls_and_payments_come_in_without_the_old_bills(aged, decoded):
    call = b"ref,account,from,to,start,seconds\nC,A1,5595550101,2125550150,2020-12-15 10:00,60"
    aged.calls.import_file(io.BytesIO(call))
    load(aged, "2020-12-20 payment A1 ref=NEW amount=1.00 of=B20201201")
    assert min(bills_read(decoded)) == date(2020, 10, 1)


def test_a_payment_is_still_known_again_after_months(aged):
    again = load(aged, f"2020-03-10 payment A1 ref=P2 amount={MONTHLY}")
    assert (again.recorded, again.duplicates) == (0, 1)
    with pytest.raises(BadInput, match="payment P2 of A1 is already in the book"):
        load(aged, "2020-12-20 payment A1 ref=P2 amount=1.00")


@pytest.mark.parametrize(
    "change",
    [
        "DELETE FROM tollbook_checkpoints",
        "UPDATE tollbook_checkpoints SET rules = 'of other code'",
        "UPDATE tollbook_checkpoints SET state = '{'",
    ],
)
def test_without_its_checkpoint_a_close_starts_from_the_opening(aged, url, decoded, change):
    run_sql(url, change)
    aged.close_day("2021-01-01")
    assert min(bills_read(decoded)) == date(2020, 2, 1)
    assert balance(aged, "2021-01-01") == MONTHLY and aged.verify().intact


def test_a_backdated_fact_is_worked_through_from_its_day(aged):
    """With the payment of March returned, every later bill is paid a month late."""
    load(aged, "2020-03-12 dishonor A1 of=P2")
    closed = aged.close_day("2020-12-20")
    late = [e.on for e in aged.as_of().history("A1").events if e.topic == "account.payment-late"]
    assert closed.recorded and min(late) < date(2020, 4, 10)


def test_a_backdated_rate_corrects_the_old_bills(aged):
    load(aged, "2020-03-01 rate tariff=sebastian-interstate kind=federal-usf amount=10")
    aged.close_day("2021-01-01")
    assert balance(aged, "2021-01-01") == "36.75"  # 17.50, and 1.75 on each of eleven bills


def test_verify_finds_a_false_checkpoint_and_rebuild_drops_it(aged, url):
    assert aged.verify().intact
    falsify(url)
    (problem,) = aged.verify().problems
    assert (problem.kind, "checkpoint of account A1" in problem.text) == ("derived", True)
    aged.rebuild()
    assert run_sql(url, CHECKPOINTS) == [] and aged.verify().intact


def test_rebuild_makes_the_table_again(aged, url):
    run_sql(url, "DROP TABLE tollbook_checkpoints")
    assert "tollbook_checkpoints is missing" in aged.verify().problems[0].text
    aged.rebuild()
    assert aged.close_day("2021-01-01").recorded == 1


def test_the_audit_and_the_questions_read_no_checkpoint(aged, url):
    run_sql(url, "DROP TABLE tollbook_checkpoints")
    then = aged.as_of("2020-12-31")
    assert then.audit().findings == () and not then.can_disconnect("A1").eligible
    assert then.owed("A1").balance == 0


@pytest.mark.parametrize(
    ("row", "looked_at"),
    [
        ("2024-04-01 rate tariff=mettel-ok kind=deposit-short amount=3", 0),
        ("2024-02-01 rate tariff=mettel-ok kind=deposit-short amount=3", 1),  # a0 was idle by then
        ("2024-01-02 rate tariff=mettel-ok kind=deposit-short amount=3", 2),
        ("2024-01-02 rate tariff=fibernet-wv kind=deposit amount=3", 0),
    ],
)
def test_a_rate_brings_back_only_the_accounts_that_it_may_concern(stored, row, looked_at):
    load(stored, row)
    assert stored.close_day("2024-03-31").accounts == looked_at
