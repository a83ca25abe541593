import io

import pytest
from freezegun import freeze_time

from tests.billing import HOME_CONNECT, OKLAHOMA, close, held, lines, load_calls
from tests.support import balance, findings, load
from tollbook.domain.core.errors import BadInput, TollbookError

CALL = "c1 4055550101 4055550150 2024-04-02T10:00:30 150 miles=20"  # 0.23 + 2 x 0.17
MEDIUM = """
    2024-01-01 rate tariff=fidelity-mo kind=state-usf amount=0
    2024-03-20 open A1 tariff=fidelity-mo class=business plan=medium-business bill_day=1 line=5735550101
"""  # noqa: E501


def test_a_late_call_takes_what_is_left_of_its_own_months_bundle(book):
    first = "c1 5595550101 2125550150 2024-04-02T10:00 14400"
    close(book, "2024-05-01", f"2024-03-31 {HOME_CONNECT}", first)
    late = "c2 5595550101 2125550150 2024-04-01T10:00 1200"
    assert close(book, "2024-06-01", calls=late)[-1] == ("2024-06-01", "18.50")
    charges = [(c.bill, c.ref, str(c.charge)) for c in book.as_of().billed_calls("A1")]
    assert charges == [("B20240601", "c2", "1.00"), ("B20240501", "c1", "0.00")]


@pytest.mark.clause("fidelity-mo", "4.3.1.A")
def test_a_minimum_is_prorated_and_a_late_call_counts_toward_its_own_month(book):
    close(book, "2024-05-01", MEDIUM)
    assert [amount for _, amount in lines(book, 0, category="minimum")] == ["5.50"]
    close(book, "2024-06-01", calls="c1 5735550101 8165550150 2024-04-09T10:00 3000")
    assert [amount for _, amount in lines(book)] == ["7.00", "-7.00", "15.00", "1.50"]


@pytest.mark.clause("sebastian-interstate", "3.8.4")
def test_a_call_on_the_bill_day_waits_for_the_next_bill(book):
    calls = """
        eve 5595550101 011442079460150 2024-05-01T06:59Z 60
        day 5595550101 011442079460150 2024-05-01T07:00Z 120
    """
    bills = close(book, "2024-06-01", f"2024-03-31 {HOME_CONNECT}", calls)
    assert [amount for _, amount in bills] == ["17.50", "18.40", "19.30"]


@pytest.mark.clause("sebastian-interstate", "4.3.1.5")
def test_a_disabled_customers_directory_call_is_credited_on_the_following_bill(book):
    rows = f"2024-03-31 {HOME_CONNECT}\n2024-03-31 exemption A1 kind=disability"
    close(book, "2024-05-01", rows, "c1 5595550101 2125551212 2024-04-02T10:00 30")
    close(book, "2024-06-01")
    assert [amount for _, amount in close(book, "2024-07-01")] == [
        "17.50",
        "18.35",
        "16.65",
        "17.50",
    ]


@pytest.mark.clause("sebastian-interstate", "4.3.1.2")
def test_a_bad_call_is_credited_once(book):
    call = "c1 5595550101 2125551212 2024-04-02T10:00 30"
    close(book, "2024-05-01", f"2024-03-31 {HOME_CONNECT}", call)
    billing = book.account("A1").billing
    assert str(billing.credit_call("c1", "wrong number", on="2024-05-02").amount) == "0.85"
    with pytest.raises(TollbookError, match="already in the book"):
        billing.credit_call("c1", "wrong number", on="2024-05-03")


def test_a_held_call_is_billed_once_its_rate_centers_come(book):
    close(book, "2024-05-01", OKLAHOMA, "c1 4055550101 4055570150 2024-04-02T10:00 60")
    assert held(book) == [("A1", "c1", "distance-unknown")]
    centers = b"npa,nxx,v,h\n405,555,7900,4300\n405,557,7926,4300\n"
    assert book.calls.import_rate_centers(io.BytesIO(centers)).recorded == 2
    assert book.calls.import_rate_centers(io.BytesIO(centers)).duplicates == 2
    assert (held(book), close(book, "2024-06-01")[-1]) == ([], ("2024-06-01", "0.19"))


@pytest.mark.parametrize("call", [CALL, CALL.replace("4055550101", "4055550199") + " account=A1"])
def test_a_call_finds_an_account_that_is_opened_later(book, call):
    assert load_calls(book, call).without_account == 1
    assert held(book) == [(None, "c1", "no-account")]
    assert (close(book, "2024-05-01", OKLAHOMA)[-1], held(book)) == (("2024-05-01", "0.57"), [])


def test_a_call_follows_its_number_when_that_turns_out_to_have_changed_hands(book):
    close(book, "2024-05-01", OKLAHOMA, CALL)
    rows = f"2024-04-01 disconnect A1 reason=customer\n{OKLAHOMA.replace('03-31 open A1', '04-01 open B1')}"  # noqa: E501
    assert close(book, "2024-06-01", rows)[-1] == ("2024-06-01", "-0.57")
    bills = close(book, "2024-08-01", account="B1")
    assert sorted(amount for _, amount in bills) == ["0.00", "0.00", "0.00", "0.57"]


def test_the_holder_of_a_toll_free_number_pays_for_calls_to_it(book):
    rows = (
        "2024-03-31 open A1 tariff=sebastian-interstate class=business bill_day=1 line=8005550101"
    )
    close(book, "2024-05-01", rows, "c1 2125550150 18005550101 2024-04-02T10:00 120")
    assert lines(book) == [("Toll-free calls", "0.20")]


def test_a_backdated_change_of_plan_prices_its_calls_again(book):
    rows = "2024-03-31 open A1 tariff=sebastian-interstate class=residential bill_day=1 line=5595550101"  # noqa: E501
    close(book, "2024-06-01", rows, "c1 5595550101 2125550150 2024-04-09T10:00 600")
    change = """
        2024-04-02 order A1 ref=O kind=change-plan plan=simple-saver
        2024-04-02 order-complete A1 of=O
    """
    assert close(book, "2024-07-01", change)[-1] == ("2024-07-01", "-1.50")  # 10 x (0.25 - 0.10)


def test_calls_that_come_after_the_final_bill_get_a_bill_that_is_not_yet_due(book):
    with freeze_time("2024-04-10 12:00"):
        close(book, "2024-04-10", f"{OKLAHOMA}\n2024-04-10 disconnect A1 reason=customer")
    with freeze_time("2024-07-20 12:00"):
        assert len(close(book, "2024-07-20", calls=CALL)) == 2
    assert close(book, "2024-12-01")[2:] == [("2024-08-01", "0.57")]


@pytest.mark.parametrize(
    ("first", "again", "recorded"),
    [
        (CALL, CALL, 0),
        (CALL, CALL.replace(":30 ", " "), 0),
        (CALL, CALL.replace("10:00:30", "15:00:30Z"), 0),
        (CALL, f"{CALL} switch=east", 0),
        (f"{CALL} switch=west", f"{CALL} switch=east", 1),
        (CALL, CALL.replace("T10", "T11"), 1),
    ],
)
def test_a_call_is_recorded_once_and_its_namesake_from_another_switch_too(
    book, first, again, recorded
):
    load_calls(book, first)
    result = load_calls(book, again)
    assert (result.recorded, result.duplicates) == (recorded, 1 - recorded)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (CALL.replace(" 150 ", " 151 "), "other content"),
        (CALL.replace("2024-04", "2024-05") + " switch=east", "other content"),
        (CALL.replace("2024", "2924"), "in the future"),
    ],
)
def test_an_import_of_calls_is_all_or_nothing(book, bad, message):
    load_calls(book, CALL, switch="east")
    with pytest.raises(BadInput, match=message):
        load_calls(book, f"{CALL.replace('c1', 'c2')}\n{bad}")
    assert load_calls(book, CALL.replace("c1", "c3"), dry_run=True).recorded == 1
    assert held(book) == [(None, "c1", "no-account")]


def test_a_voided_batch_is_taken_back_and_can_be_imported_again(book):
    load_calls(book, CALL)
    position = book.as_of().held_calls()[0].position
    close(book, "2024-05-01", OKLAHOMA)
    book.void(position, "wrong length")
    assert close(book, "2024-06-01", calls=CALL.replace(" 150 ", " 50 "))[-1][1] == "-0.34"


def test_many_calls_in_time_order_are_recorded_in_full_batches(book, monkeypatch):
    monkeypatch.setattr("tollbook.adapters.files.calls.spool.HELD_IN_MEMORY", 7)
    monkeypatch.setattr("tollbook.adapters.files.calls.spool.PART", 30)
    monkeypatch.setattr("tollbook.adapters.files.calls.spool.LARGEST_PART", 60)
    calls = (f"c{n} 405555010{n % 5} 9185550150 2024-04-02T10:00 60" for n in range(100))
    assert load_calls(book, "\n".join(calls)).recorded == 100
    assert len({call.position for call in book.as_of().held_calls()}) == 5


@pytest.mark.clause("mettel-ok", "5.2.1")
def test_a_call_that_another_system_billed_is_audited_and_not_billed_again(book):
    load(book, OKLAHOMA)
    load_calls(book, f"{CALL} billed=0.60\n{CALL.replace('c1', 'c2')} billed=0.57")
    book.close_day("2024-05-01")
    assert balance(book, "2024-05-01") == "0.00"
    assert findings(book, "2024-05-01") == [("call-overbilled", "2024-04-02", "0.03")]
