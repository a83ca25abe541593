from datetime import date
from decimal import Decimal

import pytest

from tests.support import balance, findings, load
from tollbook.domain.core.errors import BadInput, Forbidden
from tollbook.tariffs.shipped import shipped_ids

END = "2024-12-31"


def slammed(book, rows="", tariff="fidelity-mo"):
    load(
        book,
        f"""2024-01-01 open A1 tariff={tariff} class=residential
        2024-03-01 pic A1 ref=C1 scope=interlata carrier=333 method=tpv
        2024-04-05 bill A1 ref=B1 amount=40.00 due=2025-01-31
        2024-04-10 slam A1 of=C1
        {rows}""",
    )
    return book.account("A1").presubscription.slamming


def closed_balance(book):
    book.close_day(END)
    return balance(book, END)


@pytest.mark.parametrize("tariff", shipped_ids())
def test_unpaid_charges_of_the_first_thirty_days_are_removed_under_every_tariff(book, tariff):
    case = slammed(book, tariff=tariff)
    case.state_charges("C1", unpaid="25.00", on="2024-04-10")
    assert closed_balance(book) == "15.00"
    assert case.status(END).cases[0].absolved_through == date(2024, 3, 31)


def test_charges_on_another_companys_bill_are_neither_credited_nor_billed_again_here(book):
    case = slammed(book, "2024-04-10 slam-charges A1 of=C1 unpaid=25.00 elsewhere=true")
    case.record_finding("C1", "authorized", on="2024-06-01")
    assert closed_balance(book) == "40.00"
    with pytest.raises(Forbidden, match=r"\$0\.00 that was removed"):
        case.rebill("C1", "R1", "25.00", on="2024-06-02")


def test_nothing_is_removed_after_a_finding_of_authorized(book):
    slammed(
        book,
        """2024-05-01 slam-finding A1 of=C1 outcome=authorized
        2024-05-02 slam-charges A1 of=C1 unpaid=25.00""",
    )
    assert closed_balance(book) == "40.00"


def test_charges_are_billed_again_once_the_change_proves_authorized_and_only_once(book):
    case = slammed(book, "2024-04-10 slam-charges A1 of=C1 unpaid=25.00")
    case.record_complaint("C1", on="2024-04-20")
    case.record_proof("C1", "tpv", on="2024-05-20")
    with pytest.raises(Forbidden, match="not found authorized"):
        case.rebill("C1", "R1", "25.00", on="2024-05-31")
    case.record_finding("C1", "authorized", on="2024-06-01")
    rebill = case.rebill("C1", "R1", "25.00", on="2024-06-01")
    with pytest.raises(Forbidden, match=r"\$0\.00 that was removed"):
        case.rebill("C1", "R2", "0.01", on="2024-06-02")
    assert (closed_balance(book), findings(book, END)) == ("40.00", [])
    book.void(rebill, "given up")
    assert closed_balance(book) == "15.00"


@pytest.mark.parametrize(
    ("day", "complaint", "lawful"),
    [
        ("2024-05-15", "", False),
        ("2024-05-16", "", True),
        ("2024-05-16", "2024-05-15 slam-complaint A1 of=C1", False),
    ],
)
def test_a_challenge_gives_the_customer_thirty_days_to_complain(book, day, complaint, lawful):
    slammed(
        book,
        f"""2024-04-11 slam-challenge A1 of=C1
        2024-04-15 slam-charges A1 of=C1 unpaid=25.00
        {complaint}
        {day} slam-rebill A1 ref=R1 of=C1 amount=25.00""",
    )
    assert findings(book, day) == ([] if lawful else [("slam-rebilled", day, "25.00")])


def test_the_accused_carrier_has_thirty_days_from_the_complaint_to_show_proof(book):
    case = slammed(book, "2024-04-20 slam-complaint A1 of=C1")
    overdue = [("slam-proof-overdue", "2024-05-21", None)]
    assert (findings(book, "2024-05-20"), findings(book, "2024-05-21")) == ([], overdue)
    case.record_proof("C1", "loa", on="2024-05-21")
    assert findings(book, END) == overdue


def test_the_slammer_owes_150_percent_and_the_customer_gets_50_within_ten_days(book):
    case = slammed(book, "2024-04-10 slam-charges A1 of=C1 paid=60.10")
    with pytest.raises(Forbidden, match="needs a finding"):
        case.receive_remedy("C1", "M0", "90.15", on="2024-05-01")
    case.record_finding("C1", "unauthorized", on="2024-06-01")
    case.receive_remedy("C1", "M1", "50.00", on="2024-06-05")
    case.receive_remedy("C1", "M2", "40.15", on="2024-07-01")
    (status,) = case.status(END).cases
    assert (status.remedy, status.refund) == (Decimal("90.15"), Decimal("30.05"))
    assert status.refund_due == date(2024, 7, 11)
    assert findings(book, "2024-07-11") == []
    case.refund("C1", "F1", "30.00", on="2024-07-11")
    assert findings(book, END) == [("slam-refund-overdue", "2024-07-12", "0.05")]
    case.refund("C1", "F2", "0.05", method="payment", on="2024-07-11")
    assert (findings(book, END), balance(book, END)) == ([], "10.00")


def test_a_case_has_a_state_on_each_day_and_as_it_was_known(book):
    case = slammed(book)
    challenge = case.record_challenge("C1", on="2024-04-12")
    case.record_complaint("C1", on="2024-06-01")
    case.record_finding("C1", "unauthorized", on="2024-06-20")
    days = ("2024-04-10", "2024-05-12", "2024-05-13", "2024-06-01", END)
    states = [case.status(day).cases[0].state for day in days]
    assert states == ["alleged", "challenged", "lapsed", "complaint-filed", "unauthorized"]
    assert case.status(END, known_at=challenge.position).cases[0].state == "lapsed"
    assert case.status("2024-04-09").cases == ()


def test_no_step_comes_before_the_allegation(book):
    with pytest.raises(BadInput, match="no slam row"):
        slammed(book, "2024-04-09 slam-complaint A1 of=C1")
