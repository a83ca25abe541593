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
LAST_TWO = {date(2020, 11, 1), date(2020, 12, 1)}
DEPOSITOR = """
    2020-01-01 rate tariff=mettel-ok kind=deposit-short amount=3
    2020-01-01 rate tariff=mettel-ok kind=deposit-long amount=3
    2020-01-01 open A1 tariff=mettel-ok class=residential
    2020-01-01 deposit A1 amount=50.00
"""
UNPAID = """
    2022-01-01 open A1 tariff=fibernet-wv class=residential plan=nationwide bill_day=28
"""
LOCAL = """
    2020-01-01 open A1 tariff=fibernet-wv class=residential line=3045550101
    2020-01-01 rate tariff=fibernet-wv kind=pic-change amount=5.00
"""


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


def a_year(book):
    for month in range(1, 12):
        a_month(book, month)


@pytest.fixture
def aged(url):
    """Billed and paid through December 2020."""
    with Book.open(url) as book:
        load(book, OPENING)
        a_year(book)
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
    assert bills_read(decoded) == LAST_TWO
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
        ("2024-04-01 federal-usf-factor tariff=mettel-ok percent=30", 0),
        ("2024-03-31 federal-usf-factor tariff=mettel-ok percent=30", 2),  # for all its quarter
        ("2024-01-02 rate tariff=fibernet-wv kind=deposit amount=3", 0),
    ],
)
def test_a_rate_brings_back_only_the_accounts_that_it_may_concern(stored, row, looked_at):
    load(stored, row)
    assert stored.close_day("2024-03-31").accounts == looked_at


def test_an_old_account_is_charged_for_a_change_of_carrier(book, decoded):
    load(book, f"{LOCAL}\n2020-01-01 pic A1 ref=C1 scope=interlata carrier=0222 method=loa")
    for month in range(2, 13):
        paid = f"2020-{month:02}-10 payment A1 ref=P{month} amount=9.00"
        load(book, f"2020-{month:02}-01 bill A1 ref=B{month} amount=9.00\n{paid}")
    book.close_day("2020-12-10")
    load(book, "2020-12-15 pic A1 ref=C2 scope=interlata carrier=0288 method=loa")
    decoded.clear()
    assert book.close_day("2020-12-20").by_topic == {"account.charge-assessed": 1}
    assert {event.on for event in decoded if event.row == "bill"} == LAST_TWO


@pytest.mark.clause("mettel-ok", "2.6.12")
def test_a_deposit_waits_out_old_late_bills_that_stay_unread(book, decoded):
    """Six bills fall late on the 14th, the last three in August, November and December 2020."""
    load(book, DEPOSITOR)
    for month in range(1, 24):
        billed = first_of(month)
        paid = first_of(month + 2) if month in (2, 6, 10) else billed
        rows = f"{billed} bill A1 ref=B{month} amount=9.00\n{paid} payment A1 ref=P{month} amount=9"
        load(book, rows)
    book.close_day("2021-02-10")
    decoded.clear()
    book.close_day("2021-12-20")
    assert min(event.on for event in decoded if event.row == "bill") == date(2021, 1, 1)
    (refund,) = (e for e in book.as_of().history("A1").events if e.topic == "deposit.refunded")
    assert refund.on == date(2021, 8, 14)


@pytest.mark.parametrize(
    "row",
    [
        "2020-12-15 e911-remittance county=alpha amount=5.00 collected=2020-11-01",
        "2021-01-01 e911-fee county=alpha amount=2.00",
        "2020-12-15 usf-contribution ref=U1 amount=5.00",
        "2021-01-01 federal-usf-factor percent=30",
    ],
)
def test_the_carriers_own_routine_leaves_the_checkpoints_in_use(book, decoded, row):
    load(book, OPENING)
    a_year(book)
    load(book, f"{row} tariff=sebastian-interstate")
    decoded.clear()
    book.close_day("2021-01-01")
    assert bills_read(decoded) == LAST_TWO


def test_a_factor_reaches_back_to_the_start_of_its_quarter(book):
    """It caps the fee of 10% at 4%, so October, November and December each get 1.05 back."""
    load(book, OPENING.replace("amount=0", "amount=10"))
    a_year(book)
    load(book, "2020-12-15 federal-usf-factor tariff=sebastian-interstate percent=4")
    book.close_day("2021-01-01")
    assert balance(book, "2021-01-01") == "16.10"  # 17.50 + 1.75 - 3.15


def test_a_numbers_earlier_holder_that_is_entered_late_leaves_the_checkpoint_true(book):
    calls = (f"N{day},5595550109,2125550150,2020-01-{day} 10:00,60" for day in (10, 20))
    book.calls.import_file(io.BytesIO("\n".join(("ref,from,to,start,seconds", *calls)).encode()))
    load(
        book,
        f"""{OPENING}
        2020-01-15 order A1 ref=O1 kind=change-number new_line=5595550109
        2020-01-15 order-complete A1 of=O1
        """,
    )
    a_year(book)
    load(
        book,
        """
        2020-01-01 open A2 tariff=sebastian-interstate class=residential line=5595550109
        2020-01-12 disconnect A2 reason=customer
        """,
    )
    a_month(book, 12)
    assert book.verify().problems == ()


def test_verify_finds_a_checkpoint_that_would_pass_calls_over(aged, url):
    """The position through which they count as billed is made ten times what it was."""
    forged = """replace(state, ',"shelves":', '0,"shelves":')"""
    run_sql(url, f"UPDATE tollbook_checkpoints SET state = {forged}")
    assert not aged.verify().intact


def test_late_charges_are_judged_again_alike_with_a_checkpoint_and_without():
    """Nothing is paid. February's bill corrects January's, on a day when old bills draw fees."""

    def recorded(*, rebuilt):
        with Book.open() as book:
            load(book, UNPAID)
            book.close_day("2023-01-28")
            load(book, "2023-01-10 rate tariff=fibernet-wv kind=state-usf amount=5")
            if rebuilt:
                book.rebuild()
            book.close_day("2023-02-28")
            return list(map(repr, book.follow()))

    assert recorded(rebuilt=False) == recorded(rebuilt=True)
