"""Refunds from their order to the customer's hands, and a closed account's credit."""

import csv
import io
from datetime import date

import pytest

from tests.billing import FLAT_LINE, close
from tests.support import activity_csv, balance, load, words
from tollbook import CannotHaveHappened, Forbidden, InvalidValue, TollbookError

OPEN = "open A1 tariff=sebastian-interstate class=business name='Ada Example' address='1 Sample St'"
DEPOSIT = "R20240101"


@pytest.fixture
def account(book):
    """A year at 7% makes its deposit 107.00. That pays the bill of 40.00, and 67.00 is ordered."""
    rows = f"""
        2023-01-01 {OPEN}
        2023-01-01 deposit A1 amount=100
        2023-12-20 bill A1 ref=B amount=40
        2024-01-01 disconnect A1 reason=customer
    """
    close(book, "2024-01-01", rows)
    return book.account("A1")


def register(book, day="2024-12-31"):
    return [(x.id, x.status, str(x.amount), str(x.owed)) for x in book.as_of(day).payouts()]


def due(book, day):
    return [(each.action, str(each.amount)) for each in book.as_of(day).falling_due()]


def test_a_refund_that_the_close_orders_is_listed_until_it_is_sent(book, account):
    (ordered,) = book.as_of("2024-01-01").payouts("ordered")
    assert (ordered.payee, ordered.address) == ("Ada Example", "1 Sample St")
    assert (ordered.id, ordered.kind, str(ordered.amount)) == (DEPOSIT, "deposit-refund", "67.00")
    account.payouts.send(DEPOSIT, ref="1001", on="2024-01-03")
    assert list(book.as_of("2024-01-03").payouts("ordered")) == []
    (sent,) = book.as_of("2024-01-03").payouts()
    assert (sent.status, sent.check, sent.sent) == ("sent", "1001", date(2024, 1, 3))
    assert balance(book, "2024-01-03") == "0.00"


def test_a_returned_payout_is_owed_again_and_never_ordered_twice(book, account):
    account.payouts.record_return(DEPOSIT, on="2024-02-01")
    assert book.close_day("2024-12-31").recorded == 0
    assert balance(book, "2024-12-31") == "-67.00"
    assert register(book) == [(DEPOSIT, "returned", "67.00", "67.00")]
    assert due(book, "2024-03-01") == []
    with pytest.raises(CannotHaveHappened, match="send that one again"):
        account.refund_credit(on="2024-03-01")
    with pytest.raises(Forbidden, match="send that one again"):
        account.refund_credit("67.00", on="2024-03-01")

    account.credit("5.00", on="2024-03-01")
    assert str(account.refund_credit(on="2024-03-01").amount) == "5.00"
    account.change_details(address="2 Sample St", on="2024-03-02")
    account.payouts.send(DEPOSIT, ref="1002", on="2024-03-02")
    assert balance(book, "2024-12-31") == "0.00"
    assert next(book.as_of("2024-03-02").payouts("sent")).address == "2 Sample St"
    story = [line.text for line in book.as_of().overview("A1").story]
    assert f"Payout {DEPOSIT} came back, and its $67.00 is owed again." in story
    assert f"Payout {DEPOSIT} sent again for $67.00, by check 1002." in story


def test_what_charges_leave_of_a_returned_payout_is_refunded_as_a_credit(book, account):
    account.payouts.record_return(DEPOSIT, on="2024-02-01")
    account.charge("20.00", on="2024-02-05")
    assert register(book) == [(DEPOSIT, "returned", "67.00", "47.00")]
    with pytest.raises(Forbidden, match=r"\$47.00 is still owed"):
        account.payouts.send(DEPOSIT, on="2024-03-01")
    account.refund_credit(on="2024-03-01")
    assert register(book) == [
        (DEPOSIT, "returned", "67.00", "0.00"),
        ("R20240301", "ordered", "47.00", "47.00"),
    ]


def test_a_void_renumbers_no_payout(book):
    load(book, f"2024-01-01 {OPEN}\n2024-01-02 payment A1 ref=P amount=60")
    account = book.account("A1")
    first, _ = (account.refund_credit(amount, on="2024-03-01") for amount in (10, 20))
    book.void(first, "mistyped")
    account.refund_credit(5, on="2024-03-01")
    account.refund_credit(7, ref="R20240301-2", on="2024-03-02")
    assert [(name, amount) for name, _, amount, _ in register(book)] == [
        ("R20240301-2", "20.00"),
        ("R20240301-3", "5.00"),
        ("R20240301-2-2", "7.00"),
    ]


@pytest.mark.parametrize("order", [1, -1])
def test_a_file_in_any_order_gives_the_same_payouts(book, order):
    rows = [
        f"2024-01-01 {OPEN}",
        "2024-01-01 deposit A1 amount=50",
        "2024-01-02 payment A1 ref=P amount=30",
        "2024-03-01 refund A1 amount=10",
        "2024-03-01 refund A1 amount=20",
        "2024-03-01 deposit-interest A1 ref=I amount=0.50 method=check",
        "2024-03-02 payout-sent A1 of=R20240301-2 ref=1",
        "2024-03-09 payout-returned A1 of=R20240301-2 ref=1",
        "2024-03-09 payout-sent A1 of=R20240301-2 ref=2",
        "2024-03-09 payout-returned A1 of=I",
    ]
    load(book, "\n".join(rows[::order]))
    # The refund of 10.00 is another system's, and has no row of its own.
    assert register(book) == [
        ("R20240301-2", "sent", "20.00", "0.00"),
        ("I", "returned", "0.50", "0.50"),
    ]
    assert balance(book, "2024-03-09") == "-0.50"
    assert load(book, "\n".join(rows)).recorded == 0


@pytest.mark.parametrize(
    ("earlier", "row", "message"),
    [
        ((), "2024-02-01 payout-sent A1 of=R20240102", "no payout R20240102; did you mean"),
        ((), f"2023-12-31 payout-sent A1 of={DEPOSIT}", "cannot come before payout"),
        (("sent",), f"2024-03-01 payout-sent A1 of={DEPOSIT}", "with no return between"),
        (("returned",), f"2024-03-01 payout-returned A1 of={DEPOSIT}", "with no sending between"),
        (("sent",), f"2024-01-15 payout-returned A1 of={DEPOSIT}", "void it first"),
        (
            ("returned", "sent"),
            f"2024-03-01 void A1 kind=payout-returned of={DEPOSIT} reason=slip",
            "could then not stand",
        ),
        (("sent",), "2024-01-01 void A1 kind=deposit-refund reason=slip", "could then not stand"),
    ],
)
def test_what_would_leave_the_effects_inconsistent_is_refused(book, account, earlier, row, message):
    for day, step in enumerate(earlier, 1):
        book.record(f"payout-{step}", "A1", of=DEPOSIT, on=date(2024, 2, day))
    seal = book.seal()
    with pytest.raises(TollbookError, match=message):
        load(book, row)
    assert book.seal() == seal


def test_a_sent_payout_cannot_be_swapped_for_another_of_its_ref(book):
    load(book, f"2024-01-01 {OPEN}\n2024-01-02 refund A1 ref=R amount=5")
    book.account("A1").payouts.send("R", on="2024-01-03")
    swap = "2024-01-04 void A1 kind=refund of=R reason=slip\n2024-01-02 refund A1 ref=R amount=50"
    with pytest.raises(TollbookError, match="would be replaced"):
        load(book, swap)


def test_a_payout_is_unclaimed_after_the_period_that_the_carrier_gives(book, account):
    def unclaimed(day, **period):
        return [each.id for each in book.as_of(day).unclaimed(**period)]

    assert unclaimed("2024-01-30", after_days=30) == []
    assert unclaimed("2024-01-31", after_days=30) == [DEPOSIT]
    account.payouts.send(DEPOSIT, on="2024-02-01")
    assert unclaimed("2024-02-01", after_days=30) == []
    account.payouts.record_return(DEPOSIT, on="2024-02-10")
    assert unclaimed("2024-08-09", after_months=6) == []
    assert unclaimed("2024-08-10", after_months=6) == [DEPOSIT]
    for period in ({}, {"after_days": 1, "after_months": 1}, {"after_days": -1}):
        with pytest.raises(InvalidValue):
            unclaimed("2024-08-10", **period)


def test_a_bill_shows_a_return_and_its_sending_beside_its_charges(book):
    close(book, "2024-04-01", f"2024-03-31 {FLAT_LINE}\n2024-04-01 payment A1 ref=P amount=77")
    account = book.account("A1")
    account.refund_credit(ref="R", on="2024-04-02")
    account.payouts.record_return("R", on="2024-04-10")
    account.payouts.send("R", on="2024-04-12")
    assert close(book, "2024-05-01")[-1] == ("2024-05-01", "57.00")
    bill = book.as_of().documents.bill("A1", phone="800-555-0100")
    assert [str(each.amount) for each in bill.adjustments] == ["20.00", "-20.00", "20.00"]
    assert (str(bill.total_due), str(bill.past_due)) == ("57.00", "0.00")
    assert "Refund R returned undelivered" in words(book, bill)


def test_a_closed_accounts_credit_falls_due_once_its_final_bill_is_issued(book):
    close(book, "2024-04-01", f"2024-03-31 {FLAT_LINE}\n2024-04-01 payment A1 ref=P amount=67")
    assert due(book, "2024-04-10") == []
    load(book, "2024-04-30 disconnect A1 reason=customer")
    assert due(book, "2024-04-30") == []
    book.close_day("2024-06-30")
    # April is served in full, so the final bill adds nothing: 67.00 paid less 57.00.
    assert due(book, "2024-04-30") == due(book, "2024-06-30") == [("credit-refund", "10.00")]
    book.account("A1").refund_credit(on="2024-06-30")
    assert due(book, "2024-06-30") == []


def test_the_checks_to_cut_are_safe_in_a_spreadsheet(cli, tmp_path):
    rows = "2024-01-01 open A1 tariff=mettel-ok class=business name==SUM(A1)"
    (tmp_path / "a.csv").write_text(activity_csv(f"{rows}\n2024-01-02 payment A1 ref=P amount=9"))
    cli("import a.csv")
    cli("record refund A1 --amount 9 --on 2024-01-03")
    (row,) = csv.DictReader(io.StringIO(cli("register payouts --status ordered --csv").out))
    assert (row["id"], row["payee"], row["amount"]) == ("R20240103", "'=SUM(A1)", "9.00")
    assert cli("register unclaimed --after-days 1 --json").json["payouts"][0]["owed"] == "9.00"
    assert cli("register unclaimed").status == cli("register payouts --status lost").status == 2
    assert cli("record payout-sent A1 --of R20240103 --ref 1001").status == 0
    assert cli("register payouts --status ordered --json").json["payouts"] == []
