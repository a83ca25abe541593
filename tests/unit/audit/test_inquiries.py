from datetime import date, timedelta
from decimal import Decimal

import pytest
from freezegun import freeze_time

from tests.support import load
from tollbook.domain.core.errors import InvalidValue, TollbookError
from tollbook.projections.balance.over_time import versions

HISTORY = """
2024-01-01 rate tariff=mettel-ok kind=deposit-short amount=3.65
2024-01-01 open A1 tariff=mettel-ok class=residential name=Ada address="1 Sample St"
2024-01-01 deposit A1 amount=100.00 monthly=50.00
2024-01-05 bill A1 ref=B1 amount=100.00
2024-01-01 open A2 tariff=sebastian-interstate class=business
2024-01-05 bill A2 ref=B1 amount=40.00
"""


def changes(diff):
    return {a.account: {c.figure: (c.before, c.after) for c in a.changes} for a in diff.accounts}


def test_a_diff_names_the_changed_figures_and_the_late_entry_that_changed_them(book):
    with freeze_time("2024-01-25"):
        load(book, HISTORY)
    with freeze_time("2024-02-10"):
        load(book, "2024-01-10 payment A1 ref=P1 amount=30\n2024-02-09 payment A2 ref=P1 amount=5")
    diff = book.as_of("2024-01-20").diff("2024-01-31")
    assert changes(diff) == {"A1": {"balance": (100, 70), "past_due": (100, 70)}}
    assert [event.label for event in diff.accounts[0].events] == ["payment P1"]
    with pytest.raises(InvalidValue, match="comes after"):
        book.as_of("2024-01-20", "2024-01-31").diff("2024-02-10")


def test_a_diff_blames_a_rate_only_where_it_changed_something(book):
    with freeze_time("2024-05-01"):
        load(book, HISTORY)
    load(book, "2024-01-01 rate tariff=mettel-ok kind=deposit-short amount=7.30")
    diff = book.as_of("2024-04-10").diff("2024-05-01")
    assert changes(diff) == {"A1": {"interest_accrued": (1, 2)}}
    assert [event.topic for event in diff.accounts[0].events] == ["tariff.rate-set"]


def test_an_account_that_was_not_yet_known_owed_nothing(book):
    load(book, HISTORY)
    assert changes(book.as_of("2024-01-05").diff(0, "A2")) == {"A2": {"balance": (0, 40)}}


@pytest.mark.parametrize("closed", [False, True])
def test_what_if_shows_each_difference_and_records_nothing(book, tmp_path, closed):
    load(book, HISTORY)
    if closed:
        book.close_day("2024-04-10")
    lower = tmp_path / "lower.toml"
    lower.write_text('id = "lower"\nextends = "mettel-ok"\n[late_charge]\npercent = 1.0\n')
    then = book.as_of("2024-04-10")
    position = then.audit().position
    answer = then.what_if(lower, rates={"deposit-short": "7.30"})
    (ada,) = answer.accounts
    assert (ada.actual.fees, ada.supposed.fees) == (3 * Decimal("1.50"), 3 * Decimal("1.00"))
    assert (ada.actual.interest, ada.supposed.interest) == (1, 2)
    assert (answer.compared, answer.difference) == (1, Decimal("-2.50"))
    assert then.what_if(lower, since="2024-03-01").difference == Decimal("-0.50")
    assert then.what_if("mettel-ok").accounts == ()
    assert then.audit().position == position


def test_what_if_issues_bills_afresh_even_those_that_were_disputed(book, tmp_path):
    load(book, "2024-01-01 open A1 tariff=fidelity-mo class=residential plan=talk-250 bill_day=1")
    load(book, "2024-01-01 rate tariff=fidelity-mo kind=state-usf amount=0")
    book.close_day("2024-02-01")
    bill = [e for e in book.as_of().history("A1").events if e.topic == "account.bill-issued"][-1]
    load(book, f"2024-02-02 dispute A1 ref=D1 of={bill.ref} amount=1.00")
    then = book.as_of("2024-02-10")
    (account,) = then.what_if(rates={"state-usf": "10"}).accounts
    assert account.actual.balance == then.owed("A1").balance
    assert account.supposed.charges > account.actual.charges


def test_what_if_lists_an_account_that_lacks_a_rate_apart(book):
    load(book, HISTORY)
    answer = book.as_of("2024-04-20").what_if("fibernet-wv")
    assert [each.account for each in answer.not_compared] == ["A1"]
    assert answer.compared == 1


@pytest.mark.parametrize("rates", [{}, {"depost": "1"}, {"deposit": "101"}, {"deposit": 1.5}])
def test_what_if_refuses_a_change_that_makes_no_sense(book, rates):
    load(book, HISTORY)
    with pytest.raises(TollbookError):
        book.as_of("2024-04-10").what_if(rates=rates)


@pytest.mark.clause("mettel-ok", "2.6.14", "2.6.17")
def test_the_depositors_register_has_each_transaction_and_the_unpaid_interest(book):
    load(book, HISTORY + "2024-03-01 deposit-interest A1 amount=0.25")
    (ada,) = book.as_of("2024-04-10").depositors()
    assert (ada.account, ada.name, ada.address, ada.principal) == ("A1", "Ada", "1 Sample St", 100)
    assert ada.unpaid_interest == Decimal("1.00") - Decimal("0.25")
    assert [(str(t.date), t.principal, t.interest_paid) for t in ada.transactions] == [
        ("2024-01-01", 100, 0),
        ("2024-03-01", 0, Decimal("0.25")),
    ]
    (later,) = book.as_of("2025-04-10").depositors()
    assert later.unpaid_interest is None
    assert "deposit-long" in later.note


def test_receivables_are_aged_from_each_due_date(book):
    load(book, HISTORY)
    aged = {r.account: r.aging for r in book.as_of("2024-02-10").receivables()}
    assert (aged["A1"]["1-30"], aged["A2"]["31-60"]) == (100, 40)


def test_what_falls_due_is_listed_with_its_first_day(book):
    load(book, HISTORY + "2024-01-10 payment A1 ref=P1 amount=100\n2024-12-15 notice A2")

    def due(days):
        found = book.as_of("2024-12-20").falling_due(days)
        return [(each.account, each.action, str(each.date), each.amount) for each in found]

    assert due(4) == []
    assert due(12) == [
        ("A1", "refund", "2025-01-01", 100),
        ("A2", "disconnection", "2024-12-25", 40),
    ]


def test_the_points_of_the_page_are_what_owed_answers_on_every_day_as_known_on_every_day(book):
    steps = {
        "2024-01-12": HISTORY + "2024-01-11 payment A1 ref=P1 amount=60.00",
        "2024-02-01": "2024-01-25 dishonor A1 of=P1\n2024-01-28 dispute A1 ref=D1 of=B1 amount=30",
        "2024-02-20": "2024-01-08 credit A1 amount=5\n2024-02-19 resolution A1 of=D1 amount=20",
        "2024-02-25": "2024-01-08 void A1 kind=credit reason=mistake",
    }
    for known, rows in steps.items():
        with freeze_time(known):
            load(book, rows)
            book.close_day()
    first, last = date(2024, 1, 1), date(2024, 2, 29)
    with book.as_of(last)._view() as view:
        found = list(versions(view.case("A1"), last))
    assert [str(version.known) for version in found] == list(steps)
    points = []
    for version in found:
        points = [point for point in points if point[0] < version.since] + version.points
        for day in (first + timedelta(n) for n in range(60)):
            owed = book.as_of(day, version.known).owed("A1")
            figures = [figures for on, figures in points if on <= day][-1]
            assert figures == (owed.balance, owed.past_due, owed.fees, owed.disputed, 100)
