"""The Account aggregate."""

from datetime import date

import pytest

from tests.aggregates import ODD_IDS, from_repository, head, state
from tests.support import load
from tollbook import CannotHaveHappened, InvalidValue, NotFound, Owed
from tollbook.aggregates import Account, Aggregate, Dispute
from tollbook.events import PaymentDishonored

HISTORY = """
    2023-12-20 deposit A1 amount=50.00
    2024-01-01 open A1 tariff=mettel-ok class=residential
    2024-01-10 payment A1 ref=P1 amount=40.00
    2024-03-01 suspend A1
"""
APRIL = date(2024, 4, 1)


@pytest.fixture(autouse=True)
def _history(book):
    load(book, HISTORY)


def account(book, day=None, known_at=None):
    return book.as_of(day, known_at).aggregate(Account, "A1")


def test_it_holds_nothing_from_after_its_day_and_counts_only_its_own_events(book):
    first, later = account(book, "2024-02-29"), account(book, "2024-03-01")
    assert (first.status(APRIL), first.version) == ("active", 2)
    assert (later.status(APRIL), later.version) == ("suspended", 3)
    assert later == book.account("A1").state


def test_it_is_not_found_before_its_opening_although_a_deposit_came_earlier(book):
    for day, known_at in (("2023-12-31", None), (None, 0)):
        with pytest.raises(NotFound, match="no account A1"):
            account(book, day, known_at)


def test_a_late_fact_takes_its_place_by_its_day_and_a_void_takes_it_out(book):
    before = head(book)
    late = book.account("A1").disconnect("customer", on="2024-02-01")
    assert (account(book).disconnection(APRIL), account(book).version) == (late, 4)
    assert account(book, known_at=before).status(APRIL) == "suspended"

    book.void(late, "the wrong account")
    assert (state(account(book)), account(book).version) == (state(account(book, None, before)), 5)


@pytest.mark.parametrize("name", ODD_IDS)
def test_the_repository_loads_it_by_any_id(book, name):
    load(book, f"2024-03-01 open {name} tariff=mettel-ok class=business")
    loaded = from_repository(book, Account, name)
    assert (loaded.id, loaded.opened.account) == (f"account:{name}", name)
    assert loaded == book.as_of().aggregate(Account, name)


def test_the_repository_loads_an_earlier_version(book):
    assert from_repository(book, Account, "A1", version=2) == account(book, "2024-02-29")


def test_a_command_returns_its_event_complete_and_records_nothing(book):
    before = head(book)
    event = account(book).dishonor("2024-01-15", of="P1")
    assert (type(event), event.account, event.amount) == (PaymentDishonored, "A1", 40)
    assert (event.position, head(book)) == (0, before)


@pytest.mark.parametrize(
    ("command", "day", "fields", "problem"),
    [
        ("credit", "2023-12-31", {"amount": 1}, "was not opened until 2024-01-01"),
        ("open", APRIL, {"tariff": "mettel-ok", "service_class": "business"}, "already opened"),
        ("dishonor", "2024-01-09", {"of": "P1"}, "cannot come before payment P1"),
        ("dishonor", APRIL, {"of": "P1", "amount": 1}, "is returned whole"),
        ("receive_payment", APRIL, {"ref": "P1", "amount": 1}, "with other content"),
        ("end_assistance", APRIL, {}, "is not certified"),
    ],
)
def test_it_refuses_what_cannot_have_happened(book, command, day, fields, problem):
    with pytest.raises(CannotHaveHappened, match=problem):
        getattr(account(book), command)(day, **fields)


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        ((Account, "A1", "D1"), "has no ref"),
        ((Dispute, "A1"), "needs its ref"),
        ((Aggregate, "A1"), "is not one of"),
        ((Owed, "A1"), "is not one of"),
        (("Account", "A1"), "is not one of"),
    ],
)
def test_an_aggregate_is_asked_for_by_its_class_and_the_ids_that_it_has(book, arguments, problem):
    with pytest.raises(InvalidValue, match=problem):
        book.as_of().aggregate(*arguments)
