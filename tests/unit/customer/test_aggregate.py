"""The Customer aggregate."""

import pytest

from tests.aggregates import ODD_IDS, from_repository, head, state
from tests.support import load
from tollbook import CannotHaveHappened, NotFound
from tollbook.aggregates import Customer
from tollbook.events import DetailsChanged

HISTORY = """
    2024-01-01 open A1 tariff=mettel-ok class=residential customer=C1 name='Ada Example'
    2024-02-01 open A2 tariff=mettel-ok class=residential customer=C1 address='1 Sample Street'
"""


@pytest.fixture(autouse=True)
def _history(book):
    load(book, HISTORY)


def customer(book, day=None, known_at=None):
    return book.as_of(day, known_at).aggregate(Customer, "C1")


def test_it_gathers_its_accounts_and_details_up_to_the_day(book):
    first, later = customer(book, "2024-01-31"), customer(book, "2024-02-01")
    assert (first.accounts, first.address, first.version) == (("A1",), "", 1)
    assert (later.accounts, later.address, later.version) == (("A1", "A2"), "1 Sample Street", 2)
    assert (later.id, later.name) == ("customer:C1", "Ada Example")


def test_it_is_not_found_before_its_first_account_or_before_the_book_knew(book):
    for day, known_at in (("2023-12-31", None), (None, 0)):
        with pytest.raises(NotFound, match="no customer C1"):
            customer(book, day, known_at)


def test_a_late_fact_takes_its_place_by_its_day_and_a_void_takes_it_out(book):
    before = head(book)
    late = book.account("A1").change_details(name="Ada Sample", address="Box 4", on="2024-01-15")
    now = customer(book)
    assert (now.name, now.address, now.version) == ("Ada Sample", "1 Sample Street", 3)
    assert customer(book, known_at=before).name == "Ada Example"

    book.void(late, "the wrong customer")
    assert (state(customer(book)), customer(book).version) == (
        state(customer(book, None, before)),
        4,
    )


@pytest.mark.parametrize("name", ODD_IDS)
def test_the_repository_loads_it_by_any_id(book, name):
    load(book, f"2024-03-01 open A3 tariff=mettel-ok class=business customer={name}")
    loaded = from_repository(book, Customer, name)
    assert (loaded.id, loaded.accounts) == (f"customer:{name}", ("A3",))
    assert loaded == book.as_of().aggregate(Customer, name)


def test_its_command_returns_an_event_for_its_latest_account_and_records_nothing(book):
    before = head(book)
    event = customer(book).change_details("2024-03-01", name="Ada Sample")
    assert (type(event), event.account, event.customer) == (DetailsChanged, "A2", "C1")
    assert (event.position, head(book)) == (0, before)


def test_it_refuses_a_change_of_nothing_and_one_in_anothers_name(book):
    with pytest.raises(CannotHaveHappened, match="give the new name"):
        customer(book).change_details("2024-03-01")
    with pytest.raises(CannotHaveHappened, match="held by customer C1"):
        customer(book).change_details("2024-03-01", name="Bo Sample", customer="C2")


def test_a_ref_of_one_of_its_accounts_is_free_on_another(book):
    book.record("details", "A1", ref="N1", name="Ada Sample", on="2024-03-01")
    book.record("details", "A2", ref="N1", name="Ada Specimen", on="2024-03-02")
    assert customer(book).name == "Ada Specimen"
