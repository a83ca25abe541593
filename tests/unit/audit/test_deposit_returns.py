from decimal import Decimal

import pytest

from tests.support import findings, load

END = "2024-06-30"
OVERDUE, SHORT = "deposit-refund-overdue", "deposit-interest-short"
SEBASTIAN = """
2023-03-01 open A1 tariff=sebastian-interstate class=business
2023-03-01 deposit A1 amount=300.00 monthly=100.00
"""
ENDED = SEBASTIAN + "2023-06-01 disconnect A1 reason=customer\n"
UNPAID = "2023-05-20 bill A1 ref=B1 amount=100.00\n"
RATES = """
2022-01-01 rate tariff=mettel-ok kind=deposit-short amount=4.00
2022-01-01 rate tariff=mettel-ok kind=deposit-long amount=5.00
"""
METTEL = """
2023-03-01 open A1 tariff=mettel-ok class=residential
2023-03-01 deposit A1 amount=100.00 monthly=50.00
"""
BUSINESS = RATES + METTEL.replace("residential", "business")


def interest(principal, percent, days):
    return round(Decimal(principal) * percent * days / 36500, 2)


def owed(book):
    return book.as_of(END).audit().restitution


@pytest.mark.clause("sebastian-interstate", "3.5.5.3")
def test_a_deposit_is_overdue_from_the_day_after_its_deadline(book):
    load(book, ENDED)
    assert findings(book, "2023-07-31") == []
    assert findings(book, "2023-08-01") == [(OVERDUE, "2023-08-01", "300.00")]
    assert owed(book) == 300 + interest(300, 7, 487)


@pytest.mark.parametrize(("day", "days", "count"), [("07-31", 152, 0), ("08-01", 153, 1)])
def test_a_refund_that_came_late_is_a_finding_with_nothing_owed(book, day, days, count):
    load(book, f"{ENDED}2023-{day} deposit-refund A1 amount=300 interest={interest(300, 7, days)}")
    book.close_day(END)
    assert findings(book, END) == [(OVERDUE, "2023-08-01", "300.00")] * count
    assert owed(book) == 0


@pytest.mark.parametrize(
    "rows",
    [
        "2023-05-20 bill A1 ref=B1 amount=300.00",
        "2023-06-10 bill A1 ref=B1 amount=400.00",
        "2023-05-20 bill A1 ref=B1 amount=400.00\n2023-06-01 credit A1 amount=305.29",
        UNPAID + "2023-06-01 deposit-refund A1 amount=200.00 interest=5.29",
        UNPAID + "2023-06-01 deposit-refund A1 amount=205.29",
        "2023-07-01 restore A1",
    ],
)
def test_a_deposit_may_be_kept_for_an_unpaid_balance_or_for_restored_service(book, rows):
    load(book, ENDED + rows)
    assert findings(book, END) == []
    book.close_day(END)
    assert findings(book, END) == []


def test_only_what_the_unpaid_balance_leaves_is_still_owed(book):
    load(book, ENDED + "2023-07-15 bill A1 ref=B1 amount=100.00")
    assert findings(book, END) == [(OVERDUE, "2023-08-01", "300.00")]
    assert owed(book) == 200 + interest(300, 7, 487)


def test_the_excess_of_an_overdue_deposit_is_not_owed_twice(book):
    load(book, ENDED.replace("monthly=100.00", "monthly=50.00"))
    assert [code for code, _, _ in findings(book, END)] == ["deposit-over-cap", OVERDUE]
    assert owed(book) == 300 + interest(300, 7, 487)


@pytest.mark.clause("mettel-ok", "2.6.10", "2.6.13")
def test_a_dispute_holds_the_deposit_and_the_days_run_from_its_end(book):
    rows = """
    2023-05-20 bill A1 ref=B1 amount=40.00
    2023-05-25 dispute A1 ref=D1 of=B1 amount=40.00
    2023-06-01 disconnect A1 reason=customer
    2023-09-01 resolution A1 of=D1 amount=40.00
    """
    load(book, RATES + METTEL + rows)
    assert findings(book, "2023-08-31") == []
    assert findings(book, END) == [(OVERDUE, "2023-10-02", "100.00")]


@pytest.mark.clause("fidelity-mo", "2.7.3.D.2")
def test_the_days_may_run_from_the_final_bill(book):
    history = METTEL.replace("mettel-ok", "fidelity-mo")
    load(book, history + "2023-06-01 disconnect A1 reason=customer")
    load(book, "2023-06-15 bill A1 ref=B1 amount=20.00")
    assert findings(book, END) == [(OVERDUE, "2023-07-07", "100.00")]


@pytest.mark.clause("mettel-ok", "2.6.12")
def test_a_deposit_earned_back_in_service_is_one_finding_with_its_interest(book):
    load(book, RATES + METTEL)
    assert findings(book, "2024-03-31") == []
    assert findings(book, END) == [(OVERDUE, "2024-04-01", "100.00")]
    assert owed(book) == 100 + interest(100, 5, 487)


def test_a_returned_check_puts_the_refund_off(book):
    rows = "2023-09-01 payment A1 ref=P1 amount=5.00\n2023-09-05 dishonor A1 of=P1"
    load(book, RATES + METTEL + rows + "\n2024-03-01 deposit-interest A1 amount=4.01")
    assert findings(book, "2024-10-05") == []
    assert findings(book, "2024-10-06") == [(OVERDUE, "2024-10-06", "100.00")]


def test_a_missing_rate_leaves_the_interest_unchecked_and_the_principal_overdue(book):
    load(book, METTEL)
    audit = book.as_of(END).audit()
    assert [(f.code, f.restitution) for f in audit.findings] == [(OVERDUE, 100)]
    assert any(u.code == SHORT and "deposit-long" in u.text for u in audit.unchecked)


@pytest.mark.clause("sebastian-interstate", "3.5.5.2")
@pytest.mark.parametrize(("paid", "short"), [("10.59", []), ("10.58", ["0.01"]), ("4", ["6.59"])])
def test_a_deposit_comes_back_with_its_interest(book, paid, short):
    load(book, f"{SEBASTIAN}2023-09-01 deposit-refund A1 amount=300.00 interest={paid}")
    expected = [(SHORT, "2023-09-01", amount) for amount in short]
    assert (findings(book, END), owed(book)) == (expected, sum(map(Decimal, short)))
    book.close_day(END)
    assert (findings(book, END), owed(book)) == (expected, 0)


def test_interest_is_short_although_the_rest_went_to_the_balance(book):
    load(
        book,
        ENDED + UNPAID + "2023-06-01 deposit-refund A1 amount=200",
    )
    expected = [(SHORT, "2023-06-01", str(interest(300, 7, 92)))]
    assert findings(book, END) == expected
    book.close_day(END)
    assert (findings(book, END), owed(book)) == (expected, 0)


def test_yearly_interest_that_a_later_close_credits_does_not_change_a_shortfall(book):
    load(book, BUSINESS + "2024-06-01 deposit-refund A1 amount=100.00 interest=1.00")
    expected = [(SHORT, "2024-06-01", str(interest(100, 5, 458) - 1))]
    assert findings(book, END) == expected
    book.close_day(END)
    assert (findings(book, END), owed(book)) == (expected, 0)


@pytest.mark.clause("mettel-ok", "2.6.8")
def test_each_year_of_unpaid_interest_is_found_once(book):
    load(book, BUSINESS)
    first = interest(100, 4, 366)
    assert findings(book, "2024-03-31") == []
    assert findings(book, "2025-04-01") == [
        ("deposit-interest-unpaid", "2024-04-01", str(first)),
        ("deposit-interest-unpaid", "2025-04-01", str(interest(100, 5, 731) - first)),
    ]


@pytest.mark.parametrize(
    "row",
    [
        "2024-03-20 deposit-interest A1 amount=4.01 method=check",
        "2024-03-20 credit A1 amount=4.01",
        "2024-06-01 deposit-refund A1 amount=100.00 interest=6.27",
    ],
)
def test_yearly_interest_may_be_paid_in_several_ways(book, row):
    load(book, BUSINESS + row)
    assert findings(book, END) == []


@pytest.mark.parametrize("history", [ENDED, RATES + METTEL, BUSINESS])
def test_a_deposit_that_the_book_ran_audits_clean(book, history):
    load(book, history)
    book.close_day(END)
    assert findings(book, END) == []


@pytest.mark.clause("fidelity-mo", "2.7.3.D.3")
@pytest.mark.parametrize(("released", "count"), [("2024-03-31", 0), ("2024-04-01", 1), ("", 1)])
def test_a_guarantor_is_released_after_a_good_year(book, released, count):
    history = """
    2023-03-01 open A1 tariff=fidelity-mo class=residential
    2023-03-01 guarantee A1 ref=G1 amount=80.00 monthly=40.00
    """
    load(book, history + (released and f"{released} guarantee-release A1 of=G1"))
    assert findings(book, END) == [("guarantee-release-overdue", "2024-04-01", "80.00")] * count
