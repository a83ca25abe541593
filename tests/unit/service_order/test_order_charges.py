from datetime import date, timedelta
from decimal import Decimal

import pytest

from tests.billing import close
from tests.orders import BUSINESS, RESIDENCE, assessed, order, revise
from tests.support import balance, load
from tollbook.api.book import Book

OPEN = f"2024-01-01 open A1 {BUSINESS}\n"
BILLED = f"2024-01-01 open A1 {BUSINESS} bill_day=1\n"
APPLY = f"2024-01-01 apply A1 {BUSINESS}\n"
DAY = "2024-03-04"


def amounts(book, rows):
    return sorted(Decimal(amount) for _, amount in assessed(book, rows))


@pytest.mark.clause("fibernet-wv", "3.1", "3.2.2", "3.4.1", "3.4.2", "5.7", "6.1.3", "4.3.2.2")
@pytest.mark.parametrize(
    ("start", "details", "charges"),
    [
        (APPLY, "kind=install quantity=3", [17, 3 * 17]),
        (APPLY, "kind=install plan=t1", [17, 500]),
        (APPLY, "kind=install plan=bri-flat", [17, 17]),
        (OPEN, "kind=add-line quantity=2", [17, 2 * 17]),
        (OPEN, "kind=add-item item=remote-call-forwarding", [Decimal("9.50"), 17]),
        (OPEN, "kind=add-item item=dedicated-ds1 monthly=300 installation=450", [17, 450]),
        (OPEN, "kind=change-plan plan=business-measured", [17]),
        (OPEN, "kind=change-number new_line=3045550102", [17]),
        (OPEN, "kind=move address=Elsewhere", [17]),
        (f"2024-01-01 apply A1 {RESIDENCE}", "kind=install", []),
    ],
)
def test_an_order_pays_once_for_itself_and_once_for_each_line(book, start, details, charges):
    assert amounts(book, start + order(DAY, details)) == charges


@pytest.mark.clause("fibernet-wv", "3.3.1", "3.3.2", "3.3.3", "3.3.4")
@pytest.mark.parametrize(
    "rows",
    [
        OPEN,
        OPEN + order(DAY, "kind=move address=Elsewhere reason=maintenance"),
        OPEN + order(DAY, "kind=disconnect"),
        OPEN + order(DAY, "kind=change-number new_line=3045550102 reason=company"),
        APPLY + order(DAY, "kind=install reason=acquisition"),
        OPEN + f"{DAY} visit A1 ref=V time=10:00 minutes=90 reason=maintenance",
    ],
)
def test_exempt_work_is_free(book, rows):
    assert assessed(book, rows) == []


@pytest.mark.clause("fibernet-wv", "3.2.1", "3.4.4")
@pytest.mark.parametrize(
    ("day", "time", "minutes", "units"),
    [
        ("2024-03-09", "8:00", 10, ["75"]),
        ("2024-03-04", "09:00", 76, ["75", "18.75", "18.75"]),
        ("2024-03-10", "09:00", 75, ["112.50", "28"]),
        ("2024-07-04", "09:00", 61, ["150", "37.50"]),
        ("2024-03-04", "15:45", 90, ["75", "18.75", "28"]),
        ("2024-03-04", "07:30", 60, ["75"]),
    ],
)
def test_labor_goes_by_time_band_and_quarter_hour(book, day, time, minutes, units):
    rows = OPEN + f"{day} visit A1 ref=V time={time} minutes={minutes}"
    assert amounts(book, rows) == [sum(map(Decimal, units))]


@pytest.mark.clause("fibernet-wv", "3.4.3")
@pytest.mark.parametrize(
    ("rows", "charges"),
    [
        (OPEN + "2024-03-01 suspend A1" + order(DAY, "kind=restoral"), [17]),
        (BILLED + f"2024-03-01 disconnect A1\n{DAY} restore A1", [17]),
        (OPEN + f"2024-03-01 disconnect A1\n{DAY} restore A1", []),
        (BILLED + f"2024-03-01 suspend A1 reason=fraud\n{DAY} restore A1", []),
    ],
)
def test_restoral_is_charged_after_nonpayment_alone(book, rows, charges):
    assert amounts(book, rows) == charges


@pytest.mark.clause("fidelity-mo", "2.7.6.A.5")
def test_restoral_repeats_an_installation_charge_that_the_carrier_supplies(book, tmp_path):
    revise(book, tmp_path, "fidelity-mo", "[prices.plans.flat-rate]\ninstallation = 8")
    rows = "2024-01-01 open A1 tariff=fidelity-mo class=business plan=flat-rate\n"
    rows += "2024-03-01 suspend A1"
    assert assessed(book, rows + order(DAY, "kind=restoral")) == [("restoral", "8.00")]


@pytest.mark.clause("fibernet-wv", "2.12.1", "2.12.1.1", "2.12.1.2")
@pytest.mark.parametrize(
    ("costs", "charges"),
    [
        ("", []),
        ("cost=40", [40]),
        ("cost=500 third_party=9.50", [(57 + 17 + 17 + Decimal("9.50")) / Decimal("1.005")]),
        ("construction=900", [900]),
        ("cost=40 reason=company", []),
    ],
)
def test_cancelling_before_service_costs_what_was_spent_up_to_a_cap(book, costs, charges):
    rows = APPLY + f"2024-01-01 order A1 ref=I kind=install\n{DAY} order-cancel A1 of=I {costs}"
    assert amounts(book, rows) == charges


@pytest.mark.clause("fidelity-mo", "2.7.5")
@pytest.mark.clause("sebastian-interstate", "3.1.2.2")
@pytest.mark.parametrize(
    ("tariff", "details", "owed"),
    [("fidelity-mo", "cost=500", "530.00"), ("sebastian-interstate", "reason=company", "0.00")],
)
def test_a_cancellation_recovers_costs_or_refunds_charges(book, tariff, details, owed):
    rows = f"""
        2024-01-01 apply A1 tariff={tariff} class=business
        2024-01-01 order A1 ref=I kind=install
        2024-01-02 charge A1 amount=30
        {DAY} order-cancel A1 of=I {details}
    """
    assessed(book, rows)
    assert balance(book, DAY) == owed


@pytest.mark.clause("fibernet-wv", "2.6", "8.2.2")
@pytest.mark.parametrize(
    ("added", "ended", "rest"),
    [
        ("kind=add-item item=foreign-listing", "kind=remove-item item=foreign-listing", "1.00"),
        ("kind=add-line", "kind=remove-line", "38.00"),
        ("kind=add-line", "kind=disconnect", "38.00"),
    ],
)
def test_what_is_added_later_pays_for_a_month_at_least(book, added, ended, rest):
    rows = BILLED + order(DAY, added) + order("2024-03-14", ended, "O2")
    assert assessed(book, rows, "2024-04-01")[-1] == ("minimum-period", rest)


def test_closing_daily_equals_closing_once_and_a_second_close_adds_nothing():
    facts = [
        "2024-01-01 promotion tariff=fibernet-wv ref=P kind=nonrecurring percent=50"
        " first_day=2024-01-01 last_day=2024-02-15",
        f"2024-01-01 apply A1 {BUSINESS} term=12 bill_day=10\n2024-01-01 enrollment A1 promotion=P",
        order("2024-01-03", "kind=install"),
        "2024-01-12 promotion-end tariff=fibernet-wv of=P",
        order("2024-01-15", "kind=add-line", "O2"),
        "2024-01-16 visit A1 ref=V time=16:30 minutes=70",
        order("2024-01-20", "kind=remove-line", "O3"),
        order("2024-01-25", "kind=disconnect", "O4"),
        order("2024-02-05", "kind=restoral", "O5"),
    ]
    with Book.open() as once, Book.open() as daily:
        load(once, "\n".join(facts))
        for day in (str(date(2024, 1, 1) + timedelta(n)) for n in range(41)):
            if rows := "\n".join(fact for fact in facts if fact.strip().startswith(day)):
                load(daily, rows)
            daily.close_day(day)
        assert close(once, "2024-03-10") == close(daily, "2024-03-10")
        assert assessed(once, day="2024-03-10") == assessed(daily, day="2024-03-10")
        load(once, "2024-01-01 rate tariff=fibernet-wv kind=pic-change amount=5")
        assert once.close_day("2024-03-10").recorded == 0
