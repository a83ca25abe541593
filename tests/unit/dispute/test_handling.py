"""What the carrier must and may not do in a dispute."""

import pytest

from tests.support import balance, findings, load, reports
from tollbook.domain.core.errors import Forbidden, NotFound

END = "2024-12-31"
DISPUTE = "2024-01-10 dispute A1 ref=D1 of=B1 amount=40.05 time=10:15 place=office\n"
PAID = "2024-01-08 payment A1 ref=P1 amount=100.00\n"


def disputes(book, rows=DISPUTE, tariff="fidelity-mo"):
    opening = f"2024-01-01 open A1 tariff={tariff} class=residential"
    load(book, f"{opening}\n2024-01-05 bill A1 ref=B1 amount=100.00\n{rows}")
    return book.account("A1").disputes


def kinds(book, code):
    return [type(each).__name__ for each in reports(book, END) if each.code == code]


@pytest.mark.clause("fidelity-mo", "2.7.8.B")
def test_a_dispute_is_recorded_with_its_time_and_place(book):
    handle = disputes(book, "")
    with pytest.raises(Forbidden, match="lacks the time and place"):
        handle.open("D1", "B1", "40.00", on="2024-01-10")
    handle.open("D1", "B1", "40.00", time="10:15", place="office", on="2024-01-10")
    assert kinds(book, "dispute-unrecorded") == []


@pytest.mark.parametrize(("columns", "kind"), [("time=10:15", "Finding"), ("", "Unchecked")])
def test_a_lacking_place_is_a_finding_only_where_the_log_keeps_such_details(book, columns, kind):
    disputes(book, f"2024-01-10 dispute A1 ref=D1 of=B1 amount=40.00 {columns}")
    assert kinds(book, "dispute-unrecorded") == [kind]


@pytest.mark.clause("fidelity-mo", "2.7.8.E")
def test_no_more_than_half_of_a_disputed_charge_is_asked_for(book):
    handle = disputes(book)
    with pytest.raises(Forbidden, match=r"is \$20\.02"):
        handle.set_undisputed("D1", "20.03", on="2024-01-15")
    load(book, "2024-01-15 dispute-undisputed A1 of=D1 amount=30.00")
    assert findings(book, END) == [("dispute-fallback-excess", "2024-01-15", None)]
    assert str(handle.status(END).disputes[0].shielded) == "20.03"


@pytest.mark.clause("fidelity-mo", "2.7.8.E")
def test_a_like_periods_usage_may_be_more_than_half(book):
    handle = disputes(book)
    handle.set_undisputed("D1", "30.00", basis="like-period", on="2024-01-15")
    assert (str(handle.status(END).disputes[0].shielded), findings(book, END)) == ("10.05", [])


def test_a_tariff_without_a_fallback_lets_nothing_be_asked_for(book):
    with pytest.raises(Forbidden, match="no part of a disputed charge"):
        disputes(book, tariff="mettel-ok").set_undisputed("D1", "1.00", on="2024-01-15")


def test_a_dispute_that_has_ended_takes_no_more_steps(book):
    handle = disputes(book, f"{DISPUTE}2024-01-12 dispute-withdrawal A1 of=D1")
    with pytest.raises(Forbidden, match="ended on 2024-01-12"):
        handle.note_noncooperation("D1", on="2024-01-15")


@pytest.mark.clause("fidelity-mo", "2.7.8.H")
@pytest.mark.clause("mettel-ok", "2.7.5")
@pytest.mark.clause("sparklight-interstate", "Billing and Billing Disputes")
@pytest.mark.parametrize("tariff", ["fidelity-mo", "mettel-ok", "sparklight-interstate"])
def test_a_dissatisfied_customer_is_told_of_the_commission(book, tariff):
    handle = disputes(book, tariff=tariff)
    handle.resolve("D1", "0", satisfied=False, on="2024-02-01")
    assert findings(book, "2024-02-01") == []
    assert findings(book, "2024-02-02") == [("dispute-not-referred", "2024-02-01", None)]
    assert "Commission" in handle.status(END).commission.name
    handle.escalate("D1", on="2024-02-02")
    assert findings(book, END) == []


@pytest.mark.clause("fidelity-mo", "2.7.8.G")
def test_what_was_overpaid_is_repaid_and_no_more(book):
    handle = disputes(book, PAID + DISPUTE)
    resolution = handle.resolve("D1", "30.00", due="2024-02-10", on="2024-02-01")
    with pytest.raises(Forbidden, match=r"credit balance of \$30\.00"):
        handle.repay("D1", "30.01", on="2024-02-05")
    with pytest.raises(NotFound, match="no dispute D9"):
        handle.repay("D9", "30.00", on="2024-02-05")
    handle.repay("D1", "30.00", on="2024-02-10")
    assert (balance(book, END), findings(book, END)) == ("0.00", [])
    assert str(handle.status(END, known_at=resolution.position).disputes[0].to_repay) == "30.00"


@pytest.mark.clause("fidelity-mo", "2.7.8.G")
def test_an_excess_that_outlasts_the_promised_day_is_found_less_what_bills_used(book):
    handle = disputes(book, f"{PAID}{DISPUTE}2024-02-05 bill A1 ref=B2 amount=12.00")
    handle.resolve("D1", "30.00", due="2024-02-10", on="2024-02-01")
    assert findings(book, "2024-02-10") == []
    assert findings(book, END) == [("dispute-excess-unpaid", "2024-02-11", "18.00")]


def test_an_excess_with_no_promised_day_is_unchecked_until_later_bills_use_it_up(book):
    disputes(book, f"{PAID}{DISPUTE}2024-02-01 resolution A1 of=D1 amount=30.00")
    assert kinds(book, "dispute-excess-unpaid") == ["Unchecked"]
    load(book, "2024-02-05 bill A1 ref=B2 amount=50.00\n2024-02-09 payment A1 ref=P2 amount=90.00")
    assert kinds(book, "dispute-excess-unpaid") == []


@pytest.mark.parametrize(
    ("amount", "expected"), [("30.00", []), ("30.01", [("refund-over-credit", "2024-02-01", None)])]
)
def test_a_refund_row_may_use_a_credit_of_the_same_day(book, amount, expected):
    resolved = "2024-02-01 resolution A1 of=D1 amount=30.00"
    disputes(book, f"{PAID}{DISPUTE}{resolved}\n2024-02-01 refund A1 amount={amount}")
    assert findings(book, END) == expected


def test_a_bill_that_is_issued_late_does_not_make_an_earlier_repayment_a_breach(book):
    load(
        book,
        """2024-03-31 open A1 tariff=fibernet-wv class=business plan=business-flat bill_day=1
           2024-04-10 payment A1 ref=P1 amount=57""",
    )
    book.close_day("2024-04-30")
    handle = book.account("A1").disputes
    handle.open("D1", "B20240401", "10.00", on="2024-04-20")
    handle.resolve("D1", "10.00", on="2024-05-02")
    handle.repay("D1", "10.00", on="2024-05-02")
    book.close_day("2024-05-03")
    assert findings(book, "2024-05-03") == []
