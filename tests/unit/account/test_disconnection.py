from datetime import date, timedelta

import pytest
from freezegun import freeze_time

from tests.support import load, unmet
from tollbook.domain.core.errors import Forbidden

clause = pytest.mark.clause


def in_arrears(book, tariff, extra="", bill="amount=100.00"):
    load(
        book,
        f"""
        2024-01-01 open A1 tariff={tariff} class=business
        2024-01-01 bill A1 ref=B1 {bill}
        {extra}
        """,
    )
    return lambda day, reason="nonpayment": book.as_of(day).can_disconnect("A1", reason)


@clause("mettel-ok", "2.4.7", "2.16.1(A)", "2.17.1")
@clause("sparklight-interstate", "Denial or Termination of Service", "Disconnection and Notice")
@clause("sebastian-interstate", "3.7.1", "3.7.1.1")
@clause("fibernet-wv", "2.10.1", "2.10.1.1")
@clause("fidelity-mo", "2.7.6.A.5", "2.8.3", "2.8.3.1")
@pytest.mark.parametrize(
    ("tariff", "first_day"),
    [
        ("mettel-ok", 14),
        ("sparklight-interstate", 14),
        ("sebastian-interstate", 11),
        ("fibernet-wv", 11),
        ("fidelity-mo", 11),
    ],
)
def test_nonpayment_waits_out_the_notice(book, tariff, first_day):
    asked = in_arrears(book, tariff, "2024-03-01 notice A1\n2024-03-01 contact A1")
    assert asked("2024-02-29").earliest is None
    assert asked("2024-03-01").earliest == date(2024, 3, first_day)
    assert not asked(date(2024, 3, first_day - 1))
    assert asked(date(2024, 3, first_day))


@clause("mettel-ok", "2.2.2", "2.14.1", "2.16.1(B)", "2.16.1(C)", "2.16.1(D)", "2.17.3")
@clause("sparklight-interstate", "Limitations", "Cancellation of Service by Customer")
@clause(
    "sebastian-interstate",
    *("3.1.2.2", "3.2.3", "3.2.4", "3.2.4.1", "3.2.4.2", "3.3.1.8", "3.5.5.2"),
    *("3.7.1.2", "3.7.1.3", "3.7.2"),
)
@clause(
    "fibernet-wv",
    *("2.2.7", "2.2.8", "2.3.13", "2.8.4.2", "2.10", "2.10.1.2", "2.10.2", "2.10.3", "2.10.4"),
    *("2.10.4.1", "2.10.4.2", "2.10.4.3", "2.10.4.4", "2.10.4.5", "2.10.4.6", "2.10.4.7"),
    *("2.10.4.8", "2.10.4.9", "2.10.4.10", "2.10.5", "2.10.5.1", "2.10.5.2", "2.10.5.3"),
    *("2.10.5.4", "2.13.1"),
)
@clause("fidelity-mo", "2.2.2", "2.7.6", "2.8.3.2", "2.8.3.3", "2.8.3.4", "2.8.3.5", "3.4")
@pytest.mark.parametrize(
    ("tariff", "days", "grounds"),
    [
        ("mettel-ok", None, "fraud unlawful-use beyond-control customer"),
        ("mettel-ok", 13, "deposit violation interference"),
        ("sparklight-interstate", None, "fraud unlawful-use beyond-control customer"),
        ("sparklight-interstate", 13, "deposit violation interference"),
        ("sebastian-interstate", None, "fraud unlawful-use no-facilities customer"),
        ("sebastian-interstate", 0, "insolvency credit"),
        (
            "sebastian-interstate",
            10,
            "violation beyond-control government-order interference deposit",
        ),
        (
            "fibernet-wv",
            None,
            "insolvency government-order unlawful-use tampering interference no-access",
        ),
        ("fibernet-wv", None, "false-information fraud regulatory-change beyond-control customer"),
        ("fibernet-wv", 0, "casualty other-debt"),
        ("fibernet-wv", 10, "improper-application unsafe-equipment"),
        ("fibernet-wv", 30, "violation deposit"),
        ("fidelity-mo", None, "customer"),
        ("fidelity-mo", 0, "beyond-control"),
        ("fidelity-mo", 10, "violation deposit fraud unlawful-use government-order interference"),
    ],
)
def test_each_other_ground_needs_the_notice_that_its_clause_gives(book, tariff, days, grounds):
    notices = "\n".join(f"2024-03-01 notice A1 reason={ground}" for ground in grounds.split())
    demand = "2024-02-20 deposit-required A1 amount=50.00"
    asked = in_arrears(book, tariff, f"{demand}\n{notices}\n2024-03-01 contact A1")
    for ground in grounds.split():
        assert asked("2024-02-29", ground).eligible == (days is None)
        assert asked("2024-03-01", ground).earliest == date(2024, 3, 1) + timedelta(days or 0)


def test_a_notice_on_one_ground_does_not_serve_another(book):
    asked = in_arrears(book, "mettel-ok", "2024-03-01 notice A1 reason=violation")
    assert (asked("2024-04-01", "violation").eligible, asked("2024-04-01").eligible) == (
        True,
        False,
    )


def test_a_ground_that_the_tariff_lacks_is_no_ground(book):
    answer = in_arrears(book, "mettel-ok")("2024-04-01", "rudeness")
    assert not answer
    assert "nonpayment" in answer.reasons[0].text


def test_fidelitys_bill_must_be_more_than_thirty_days_old(book):
    asked = in_arrears(
        book,
        "fidelity-mo",
        """2024-01-01 deposit A1 amount=10
           2024-01-02 demand A1 of=B1
           2024-01-15 notice A1
           2024-01-15 contact A1""",
    )
    assert asked("2024-01-20").earliest == date(2024, 2, 1)


def test_a_contact_before_the_notice_does_not_count(book):
    asked = in_arrears(book, "fidelity-mo", "2024-02-29 contact A1\n2024-03-01 notice A1")
    assert (unmet(asked("2024-04-01")), asked("2024-04-01").earliest) == (["2.8.3"], None)


def test_the_e911_fee_is_paid_first_and_is_never_a_ground(book):
    facts = "2024-03-01 notice A1\n2024-03-20 payment A1 ref=P1 amount=98.00"
    asked = in_arrears(book, "fibernet-wv", facts, "amount=100.00 e911=2.00")
    assert asked("2024-03-19").reasons[0].text.startswith("$98.00")
    assert asked("2024-03-20").reasons[0].text.startswith("$2.00")


def test_a_returned_check_revives_the_notice_that_it_had_spent(book):
    facts = """
        2024-03-01 notice A1
        2024-03-05 payment A1 ref=P1 amount=100.00
        2024-03-20 dishonor A1 of=P1
    """
    asked = in_arrears(book, "mettel-ok", facts)
    assert (asked("2024-03-19").eligible, asked("2024-03-20").eligible) == (False, True)


def test_interest_that_is_due_pays_a_bill_whether_or_not_the_day_was_closed(book):
    load(
        book,
        """
        2023-01-01 rate tariff=fibernet-wv kind=deposit amount=5.00
        2023-03-15 open A1 tariff=fibernet-wv class=business
        2023-03-15 deposit A1 amount=200.00
        2024-01-01 bill A1 ref=B1 amount=8.00
        2024-03-01 notice A1
        """,
    )
    assert book.as_of("2024-03-14").can_disconnect("A1")
    assert not book.as_of("2024-03-15").can_disconnect("A1")


def test_an_early_disconnection_is_refused_unless_overridden(book):
    in_arrears(book, "mettel-ok", "2024-03-01 notice A1")
    account = book.account("A1")
    with freeze_time("2024-03-13"):
        with pytest.raises(Forbidden, match="2024-03-14") as refusal:
            account.disconnect()
        assert unmet(refusal.value) == ["2.16.1(A), 2.17.1"]
        assert account.state.status(date.today()) == "active"
        assert account.suspend(override="manager's order").override == "manager's order"
    assert account.disconnect(on="2024-03-14", override="not needed").override == ""
    assert account.state.status(date(2024, 3, 13)) == "suspended"
    assert account.state.status(date(2024, 3, 14)) == "disconnected"


def test_a_payment_on_the_day_stops_that_days_disconnection(book):
    in_arrears(book, "mettel-ok", "2024-03-01 notice A1\n2024-03-20 payment A1 ref=P1 amount=100")
    with pytest.raises(Forbidden):
        book.account("A1").disconnect(on="2024-03-20")


TARIFFS = [
    "mettel-ok",
    "sparklight-interstate",
    "sebastian-interstate",
    "fibernet-wv",
    "fidelity-mo",
]
NOTICE = "2024-03-01 notice A1\n2024-03-02 contact A1\n"
DISPUTE = "2024-01-05 dispute A1 ref=D1 of=B1 amount=30\n"
LOST = "2024-03-20 resolution A1 of=D1 amount=0\n"
PAID = "2024-01-06 payment A1 ref=P1 amount=70\n"


@pytest.mark.parametrize("tariff", TARIFFS)
@pytest.mark.parametrize(
    ("facts", "covered"),
    [
        (f"{DISPUTE}{PAID}{LOST}", False),
        (f"{DISPUTE}{PAID}{LOST}2024-03-21 notice A1\n2024-03-21 contact A1", True),
        ("2024-03-05 payment A1 ref=P1 amount=99.99", True),
        ("2024-03-05 payment A1 ref=P1 amount=100\n2024-03-09 dishonor A1 of=P1", True),
        ("2024-02-25 payment A1 ref=P1 amount=100\n2024-03-09 dishonor A1 of=P1", False),
        (f"{PAID}2024-03-09 dishonor A1 of=P1\n2024-03-10 payment A1 ref=P2 amount=29", True),
        (f"{PAID}2024-03-09 dishonor A1 of=P1\n2024-03-10 payment A1 ref=P2 amount=30", False),
        ("2024-03-01 bill A1 ref=B2 amount=9\n2024-03-05 payment A1 ref=P1 amount=100", False),
        ("2024-03-05 write-off A1", False),
    ],
)
def test_a_notice_covers_what_was_a_ground_when_it_was_mailed(book, tariff, facts, covered):
    assert in_arrears(book, tariff, NOTICE + facts)("2024-04-15").eligible == covered


@clause("mettel-ok", "2.17.1")
@pytest.mark.parametrize(("paid", "covered"), [("69.99", True), ("70.00", False)])
def test_a_notice_is_spent_once_the_undisputed_part_is_paid(book, paid, covered):
    facts = f"{DISPUTE}{NOTICE}2024-03-05 payment A1 ref=P1 amount={paid}\n{LOST}"
    assert in_arrears(book, "mettel-ok", facts)("2024-04-15").eligible == covered


@pytest.mark.parametrize(("tariff", "due"), list(zip(TARIFFS, (13, 16, 1, 31, 22), strict=True)))
@pytest.mark.parametrize("days", [0, 1])
def test_a_notice_mailed_by_the_due_date_covers_nothing(book, tariff, due, days):
    mailed = date(2024, 1, due) + timedelta(days)
    asked = in_arrears(book, tariff, f"{mailed} notice A1\n2024-03-02 contact A1")
    assert asked("2024-04-15").eligible == bool(days)


@clause("sebastian-interstate", "3.7.2")
@pytest.mark.parametrize("tariff", TARIFFS)
def test_only_sebastian_cuts_off_for_an_unregulated_charge(book, tariff):
    asked = in_arrears(book, tariff, NOTICE, "amount=45 unregulated=45")
    assert asked("2024-04-15").eligible == (tariff == "sebastian-interstate")


@clause("mettel-ok", "2.16.1(B)", "2.17.1")
@pytest.mark.parametrize(
    ("facts", "allowed"),
    [
        ("", False),
        ("2024-02-01 deposit-required A1 amount=80", True),
        ("2024-03-02 deposit-required A1 amount=80", False),
        ("2024-02-01 deposit-required A1 amount=80\n2024-03-05 deposit A1 amount=79", True),
        ("2024-02-01 deposit-required A1 amount=80\n2024-03-05 deposit A1 amount=80", False),
        (
            """2024-02-01 deposit-required A1 amount=80
               2024-03-05 deposit A1 amount=80
               2024-04-14 deposit-required A1 amount=20""",
            False,
        ),
        (
            """2024-02-01 deposit-required A1 amount=80
               2024-03-05 deposit A1 ref=K1 amount=80
               2024-03-12 dishonor A1 of=K1""",
            True,
        ),
    ],
)
def test_the_deposit_ground_needs_a_noticed_demand_that_is_still_unmet(book, facts, allowed):
    asked = in_arrears(book, "mettel-ok", f"2024-03-01 notice A1 reason=deposit\n{facts}")
    assert asked("2024-04-15", "deposit").eligible == allowed
