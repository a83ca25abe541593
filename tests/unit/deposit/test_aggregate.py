"""The Deposit aggregate."""

from datetime import date
from decimal import Decimal

import pytest

from tests.aggregates import ODD_IDS, from_repository, head, state
from tests.support import load
from tollbook import CannotHaveHappened, NotFound
from tollbook.aggregates import Deposit
from tollbook.events import DepositCredited, DepositRefunded

HISTORY = """
    2024-01-01 open A1 tariff=mettel-ok class=business
    2024-01-10 deposit A1 amount=80.00
    2024-02-01 guarantee A1 ref=G1 amount=50.00
    2024-03-01 deposit-reduction A1 amount=30.00
"""


@pytest.fixture(autouse=True)
def _history(book):
    load(book, HISTORY)


def deposit(book, day=None, known_at=None):
    return book.as_of(day, known_at).aggregate(Deposit, "A1")


def test_it_is_empty_from_the_opening_and_then_follows_its_events(book):
    found = [deposit(book, day) for day in ("2024-01-01", "2024-02-01", "2024-03-01")]
    assert [(each.principal, len(each.guarantees), each.version) for each in found] == [
        (0, 0, 0),
        (80, 1, 2),
        (50, 1, 3),
    ]


def test_it_is_not_found_before_the_account_has_any_event(book):
    for day, known_at in (("2023-12-31", None), (None, 0)):
        with pytest.raises(NotFound, match="no account A1"):
            deposit(book, day, known_at)


def test_a_late_fact_takes_its_place_by_its_day_and_a_void_takes_it_out(book):
    before = head(book)
    late = book.account("A1").post_deposit("20.00", on="2023-12-20")
    assert (deposit(book).held.since, deposit(book).principal) == (date(2023, 12, 20), 70)
    assert deposit(book, "2023-12-31").principal == 20
    assert deposit(book, known_at=before).principal == 50

    book.void(late, "the wrong account")
    assert (state(deposit(book)), deposit(book).version) == (state(deposit(book, None, before)), 5)


@pytest.mark.parametrize("name", ODD_IDS)
def test_the_repository_loads_it_by_any_id(book, name):
    account = book.open_account(name, tariff="mettel-ok", service_class="business")
    assert from_repository(book, Deposit, name).held is None
    account.post_deposit("10.00")
    loaded = from_repository(book, Deposit, name)
    assert (loaded.id, loaded.principal) == (f"deposit:{name}", 10)
    assert loaded == book.as_of().aggregate(Deposit, name)


def test_giving_it_back_pays_a_debt_from_the_interest_first_and_records_nothing(book):
    before = head(book)
    returns = deposit(book).give_back(date(2024, 4, 1), Decimal("2.00"), Decimal("12.00"), "2.6")
    assert [(type(each), each.amount, each.interest) for each in returns] == [
        (DepositRefunded, 40, 0),
        (DepositCredited, 10, 2),
    ]
    assert (deposit(book).principal, head(book)) == (50, before)


@pytest.mark.parametrize(
    ("command", "day", "fields", "problem"),
    [
        ("refund", "2024-04-01", {"amount": "50.01"}, "0.01 more than the deposit held"),
        ("credit", "2024-02-01", {"amount": "80.00"}, "on 2024-03-01 that is 30.00 more"),
        ("pay_interest", "2024-01-09", {"amount": 1}, "no deposit had been posted"),
        ("release_guarantee", "2024-04-01", {"of": "G2"}, "has no guarantee G2"),
    ],
)
def test_it_refuses_what_cannot_have_happened(book, command, day, fields, problem):
    with pytest.raises(CannotHaveHappened, match=problem):
        getattr(deposit(book), command)(day, **fields)
