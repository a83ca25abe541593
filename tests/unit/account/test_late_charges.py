from datetime import date
from decimal import Decimal

import pytest
from freezegun import freeze_time

from tests.support import balance, load

clause = pytest.mark.clause


def unpaid_bill(book, tariff, service_class="business", extra="", through="2024-06-30"):
    load(
        book,
        f"""
        2024-01-01 open A1 tariff={tariff} class={service_class}
        2024-01-10 bill A1 ref=B1 amount=300.00
        {extra}
        """,
    )
    return book.close_day(through)


@clause("mettel-ok", "2.7.3", "2.7.4")
@clause("sparklight-interstate", "Billing and Billing Disputes")
@clause("sebastian-interstate", "3.5.4")
@clause("fibernet-wv", "2.9.2.1", "2.9.3")
@pytest.mark.parametrize(
    ("tariff", "last_day_to_pay", "first_late_day", "a_month_on"),
    [
        ("mettel-ok", "2024-01-22", "2024-01-23", "2024-02-23"),
        ("sparklight-interstate", "2024-01-25", "2024-01-26", "2024-02-26"),
        ("sebastian-interstate", "2024-02-09", "2024-02-10", "2024-03-10"),
        ("fibernet-wv", "2024-02-09", "2024-02-10", "2024-03-10"),
    ],
)
def test_an_unpaid_bill_draws_one_and_a_half_percent_a_month_without_compounding(
    book, tariff, last_day_to_pay, first_late_day, a_month_on
):
    unpaid_bill(book, tariff)
    assert balance(book, last_day_to_pay) == "300.00"
    assert balance(book, first_late_day) == "304.50"
    assert balance(book, a_month_on) == "309.00"


@clause("fidelity-mo", "2.7.6.A")
@pytest.mark.parametrize(
    ("service_class", "owed"), [("business", "304.50"), ("residential", "300.00")]
)
def test_fidelity_charges_a_business_once_and_a_home_never(book, service_class, owed):
    unpaid_bill(book, "fidelity-mo", service_class)
    assert balance(book, "2024-01-31") == "300.00"
    assert balance(book, "2024-02-01") == balance(book, "2024-06-30") == owed


def test_the_days_pass_under_a_frozen_clock(book):
    with freeze_time("2024-01-10") as clock:
        account = book.open_account("A1", tariff="mettel-ok", service_class="residential")
        account.record_bill("B1", "300.00")
        clock.move_to("2024-01-22")
        assert book.close_day().recorded == 0
        clock.move_to("2024-01-23")
        book.close_day()
        assert book.as_of().owed("A1").fees == Decimal("4.50")


def test_a_payment_on_the_late_day_comes_after_that_days_charge(book):
    unpaid_bill(book, "mettel-ok", extra="2024-01-23 payment A1 ref=P1 amount=300.00")
    assert balance(book, "2024-06-30") == "4.50"


def test_a_bills_own_due_date_replaces_the_default(book):
    unpaid_bill(book, "mettel-ok", extra="2024-01-11 bill A1 ref=B2 amount=100.00 due=2024-03-01")
    items = {item.ref: item for item in book.as_of("2024-03-01").owed("A1").items if item.due}
    assert (items["B2"].due, items["B2"].days_past_due) == (date(2024, 3, 1), 0)
    assert Decimal(balance(book, "2024-03-02")) - Decimal(balance(book, "2024-03-01")) == Decimal(
        "1.50"
    )


def test_late_charges_go_on_after_disconnection(book):
    unpaid_bill(book, "mettel-ok", extra="2024-02-01 disconnect A1 reason=customer")
    assert balance(book, "2024-03-23") == "313.50"


def test_money_pays_the_oldest_bill_then_fees_then_what_is_disputed(book):
    facts = """
        2024-02-10 bill A1 ref=B2 amount=100.00
        2024-02-11 dispute A1 ref=D1 of=B2 amount=30.00
        2024-02-12 payment A1 ref=P1 amount=372.00
        2024-02-13 payment A1 ref=P2 amount=12.50
    """
    unpaid_bill(book, "mettel-ok", extra=facts)
    first, second = (book.as_of(day).owed("A1") for day in ("2024-02-12", "2024-02-13"))
    assert (first.past_due, first.fees, first.disputed) == (0, Decimal("2.50"), 30)
    assert (second.fees, second.disputed) == (0, 20)


def test_an_overpayment_waits_for_the_next_bill(book):
    facts = """
        2024-01-12 payment A1 ref=P1 amount=350.00
        2024-02-10 bill A1 ref=B2 amount=150.00
    """
    unpaid_bill(book, "mettel-ok", extra=facts)
    assert balance(book, "2024-02-09") == "-50.00"
    assert balance(book, "2024-02-23") == "101.50"


def test_a_one_time_charge_falls_due_with_the_next_bill(book):
    facts = """
        2024-01-12 payment A1 ref=P1 amount=300.00
        2024-01-15 charge A1 amount=20.00
        2024-03-10 bill A1 ref=B2 amount=80.00
    """
    unpaid_bill(book, "mettel-ok", extra=facts)
    waiting = book.as_of("2024-03-09").owed("A1")
    assert (waiting.balance, waiting.past_due) == (20, 0)
    assert book.as_of("2024-03-23").owed("A1").past_due == 100
    assert balance(book, "2024-03-23") == "101.50"


@clause("mettel-ok", "2.13.1")
@clause("sebastian-interstate", "3.5.7")
@clause("fibernet-wv", "2.9.4")
@clause("fidelity-mo", "2.8.5")
@pytest.mark.parametrize(
    ("tariff", "fee"),
    [
        ("mettel-ok", "15.00"),
        ("sebastian-interstate", "11.30"),
        ("fibernet-wv", "15.00"),
        ("fidelity-mo", "15.00"),
    ],
)
def test_a_returned_check_draws_the_filed_charge_unless_the_bank_erred(book, tariff, fee):
    facts = """
        2024-01-11 payment A1 ref=P1 amount=10.00
        2024-01-11 payment A1 ref=P2 amount=10.00
        2024-01-15 dishonor A1 of=P1
        2024-01-15 dishonor A1 of=P2 reason="Bank Error"
    """
    unpaid_bill(book, tariff, extra=facts)
    owed = book.as_of("2024-01-15").owed("A1")
    assert (owed.fees, owed.balance) == (Decimal(fee), 300 + Decimal(fee))


@clause("sparklight-interstate", "Returned Check Charge")
def test_a_charge_with_no_filed_amount_is_not_made_until_the_carrier_supplies_it(book):
    facts = """
        2024-01-11 payment A1 ref=P1 amount=10.00
        2024-01-15 dishonor A1 of=P1
    """
    closed = unpaid_bill(book, "sparklight-interstate", extra=facts, through="2024-01-20")
    assert "returned-check" in closed.notes[0].text
    assert balance(book, "2024-01-20") == "300.00"
    book.tariffs.set_rate("sparklight-interstate", "returned-check", "20.00", on="2024-01-01")
    book.close_day("2024-01-20")
    assert balance(book, "2024-01-15") == "320.00"


def test_a_dishonor_posts_every_late_charge_that_the_payment_averted(book):
    facts = """
        2024-01-15 payment A1 ref=P1 amount=300.00
        2024-02-10 bill A1 ref=B2 amount=100.00
        2024-02-15 payment A1 ref=P2 amount=100.00
        2024-03-01 dishonor A1 of=P1
    """
    unpaid_bill(book, "mettel-ok", extra=facts)
    assert balance(book, "2024-02-29") == "0.00"
    # P2 now goes to B1. B1: 1.5% of 300 and of 200; B2: 1.5% of 100; and the $15.00.
    assert book.as_of("2024-03-01").owed("A1").fees == Decimal("24.00")


def test_a_fee_that_another_system_overcharged_is_corrected_on_its_own_day(book):
    unpaid_bill(book, "mettel-ok", extra="2024-01-23 fee A1 kind=late of=B1 amount=10.00")
    assert balance(book, "2024-01-23") == "304.50"


def test_a_waiver_takes_back_a_bills_late_charges_and_stops_them(book):
    unpaid_bill(book, "mettel-ok", through="2024-03-01")
    book.account("A1").waive_fee("late", "B1", reason="hardship", on="2024-03-01")
    book.close_day("2024-06-30")
    assert balance(book, "2024-02-29") == "309.00"
    assert balance(book, "2024-03-01") == balance(book, "2024-06-30") == "300.00"


def test_aging_sorts_each_bill_by_its_days_past_due_and_adds_up(book):
    facts = """
        2024-03-10 bill A1 ref=B2 amount=50.00
        2024-04-20 bill A1 ref=B3 amount=20.00
        2024-04-21 dispute A1 ref=D1 of=B3 amount=5.00
    """
    unpaid_bill(book, "mettel-ok", extra=facts)
    owed = book.as_of("2024-04-21").owed("A1")
    aged = {age: amount for age, amount in owed.aging.items() if amount}
    assert aged == {
        "current": 15,
        "1-30": 50,
        "61-90": 300,
        "disputed": 5,
        "fees": Decimal("14.25"),
    }
    assert sum(aged.values()) == owed.balance


def test_a_balance_explains_each_fee_with_its_clause_and_event(book):
    unpaid_bill(book, "mettel-ok")
    (fee,) = [r for r in book.as_of("2024-01-23").owed("A1").reasons if r.clause == "2.7.4"]
    assert "1.5% of $300.00" in fee.text
    events = {event.position: event for event in book.as_of().history("A1").events}
    assert [events[position].effect for position in fee.events] == [Decimal("4.50")]


def test_another_systems_fee_stands_where_the_book_has_no_price_for_it(book):
    facts = """
        2024-01-11 payment A1 ref=P1 amount=10.00
        2024-01-15 dishonor A1 of=P1
        2024-01-15 fee A1 kind=returned-check of=P1 amount=25.00
    """
    unpaid_bill(book, "sparklight-interstate", extra=facts)
    assert balance(book, "2024-01-15") == "325.00"


@clause("fidelity-mo", "2.8.5")
@pytest.mark.parametrize(("reason", "fee"), [("R01", 15), ("nsf", 15), ("stop-payment", 0)])
def test_fidelity_charges_only_for_lack_of_funds(book, reason, fee):
    facts = f"""
        2024-01-11 payment A1 ref=P1 amount=10.00
        2024-01-15 dishonor A1 of=P1 reason={reason}
    """
    unpaid_bill(book, "fidelity-mo", extra=facts)
    assert book.as_of("2024-01-15").owed("A1").fees == fee
