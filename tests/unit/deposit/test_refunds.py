from datetime import date
from decimal import Decimal

import pytest
from freezegun import freeze_time

from tests.support import unmet
from tests.unit.deposit.deposits import load_deposit
from tollbook.domain.core.errors import Forbidden

clause = pytest.mark.clause


def held(book, tariff, extra="", opening="class=residential"):
    load_deposit(book, tariff, opening, extra)
    return lambda day: book.as_of(day).can_refund("A1")


def paid_late(*months):
    return "\n".join(
        f"2021-{m:02}-01 bill A1 ref=B{m} amount=10.00\n"
        f"2021-{m:02}-27 payment A1 ref=P{m} amount=10.15"
        for m in months
    )


@clause("mettel-ok", "2.6.12")
@clause("sparklight-interstate", "Deposits and Interest 12")
@pytest.mark.parametrize(
    ("tariff", "first_late_day"), [("mettel-ok", 14), ("sparklight-interstate", 17)]
)
def test_a_third_late_bill_holds_the_refund_until_the_first_is_a_year_old(
    book, tariff, first_late_day
):
    asked = held(book, tariff, paid_late(3, 5, 7))
    answer = asked("2022-01-01")
    assert (answer.eligible, answer.earliest) == (False, date(2022, 3, first_late_day))
    assert not asked(date(2022, 3, first_late_day - 1))
    assert asked(answer.earliest)


def test_two_late_bills_do_not_hold_it(book):
    assert held(book, "mettel-ok", paid_late(3, 5))("2021-06-01").earliest == date(2022, 1, 1)


def test_a_business_deposit_is_not_due_back_in_oklahoma(book):
    answer = held(book, "mettel-ok", opening="class=business")("2023-01-01")
    assert (answer.earliest, unmet(answer)) == (None, ["2.6.12"])


def test_a_bill_left_unpaid_means_that_time_alone_will_not_do(book):
    assert (
        held(book, "mettel-ok", "2021-12-01 bill A1 ref=B1 amount=50.00")("2021-12-02").earliest
        is None
    )


def test_a_disconnection_holds_it_for_a_year(book):
    facts = "2021-05-01 disconnect A1 reason=fraud\n2021-05-03 restore A1"
    assert held(book, "mettel-ok", facts)("2022-01-01").earliest == date(2022, 5, 1)


@clause("fibernet-wv", "2.9.7.4")
def test_fibernet_keeps_it_after_two_notices(book):
    notices = "2021-04-01 notice A1\n2021-09-01 notice A1"
    asked = held(book, "fibernet-wv", notices, "class=business term=24")
    assert asked("2021-08-31").earliest == date(2022, 1, 1)
    assert asked("2022-01-01").earliest == date(2022, 4, 1)


@clause("fidelity-mo", "2.7.3.D.3")
def test_a_returned_check_makes_a_bill_late_after_all(book):
    facts = """
        2021-03-01 bill A1 ref=B1 amount=10.00
        2021-03-20 payment A1 ref=P1 amount=10.00
        2021-03-30 dishonor A1 of=P1
        2021-03-31 payment A1 ref=P2 amount=25.00
    """
    asked = held(book, "fidelity-mo", facts)
    assert asked("2021-03-29").earliest == date(2022, 1, 1)
    assert asked("2021-03-31").earliest == date(2022, 3, 23)


def test_an_answer_says_when_its_page_is_newer_than_the_day(book):
    asked = held(book, "fidelity-mo")
    assert "earlier text is not on file" in asked("2022-01-01").reasons[1].reading
    assert "not on file" not in asked("2024-05-10").reasons[1].reading


def test_a_refund_that_is_not_due_is_refused_with_its_reasons(book):
    held(book, "mettel-ok")
    with freeze_time("2021-12-31"), pytest.raises(Forbidden, match="2022-01-01") as refusal:
        book.account("A1").refund_deposit()
    assert unmet(refusal.value) == ["2.6.12"]


def test_a_refund_by_command_pays_the_interest_and_only_once(book):
    held(book, "mettel-ok")
    refund = book.account("A1").refund_deposit(on="2022-01-01")
    assert (refund.amount, refund.interest) == (365, Decimal("7.30"))
    assert book.close_day("2022-06-30").recorded == 0
    with pytest.raises(Forbidden, match="no deposit"):
        book.account("A1").refund_deposit(on="2022-01-02", override="again")


def test_sebastian_may_refund_at_its_option(book):
    assert not held(book, "sebastian-interstate")("2021-04-11")
    refund = book.account("A1").refund_deposit(on="2021-04-11")
    assert (refund.interest, refund.override, refund.clause) == (7, "", "3.5.5.3")


def test_after_disconnection_the_command_pays_the_balance_first(book):
    held(
        book,
        "fidelity-mo",
        "2021-04-01 bill A1 ref=B1 amount=65.00\n2021-04-01 disconnect A1 reason=customer",
    )
    book.account("A1").refund_deposit(on="2021-04-05")
    after = book.as_of("2021-04-05").deposit("A1")
    assert (after.applied, after.refunded) == (65, 300)
