"""The ServiceOrder aggregate."""

import pytest

from tests.aggregates import ODD_IDS, from_repository, head, state
from tests.support import load
from tollbook import CannotHaveHappened, NotFound
from tollbook.aggregates import ServiceOrder
from tollbook.events import OrderCancelled

HISTORY = """
    2024-01-01 open A1 tariff=fibernet-wv class=business plan=business-flat
    2024-02-01 order A1 ref=O1 kind=add-item item=non-listed
    2024-02-05 order-complete A1 of=O1
    2024-03-01 order A1 ref=O2 kind=remove-line
"""


@pytest.fixture(autouse=True)
def _history(book):
    load(book, HISTORY)


def order(book, ref, day=None, known_at=None):
    return book.as_of(day, known_at).aggregate(ServiceOrder, "A1", ref)


def test_each_has_its_own_status_and_version_on_a_day(book):
    found = [order(book, "open"), order(book, "O1", "2024-02-04"), order(book, "O1")]
    assert [(each.id, each.status, each.version) for each in found] == [
        ("order:A1/open", "completed", 2),
        ("order:A1/O1", "placed", 1),
        ("order:A1/O1", "completed", 2),
    ]


@pytest.mark.parametrize("asked", [("O1", "2024-01-31"), ("O1", None, 0), ("O3",)])
def test_it_is_not_found_before_it_is_placed_or_known(book, asked):
    with pytest.raises(NotFound, match=f"no order {asked[0]} of A1"):
        order(book, *asked)


def test_a_late_fact_takes_its_place_by_its_day_and_a_void_takes_it_out(book):
    before = head(book)
    late = book.account("A1").orders.cancel("O2", on="2024-03-02")
    assert order(book, "O2", "2024-03-02").status == "cancelled"
    assert order(book, "O2", "2024-03-02", before).status == "placed"

    book.void(late, "the wrong order")
    now = order(book, "O2")
    assert (state(now), now.version) == (state(order(book, "O2", None, before)), 3)


@pytest.mark.parametrize("name", ODD_IDS)
def test_the_repository_loads_it_by_any_id_and_ref(book, name):
    load(book, HISTORY.replace("A1", name).replace("O1", name))
    loaded = from_repository(book, ServiceOrder, name, name)
    assert (loaded.placed.account, loaded.placed.ref, loaded.status) == (name, name, "completed")
    assert loaded == book.as_of().aggregate(ServiceOrder, name, name)


def test_a_command_returns_an_event_that_names_it_and_records_nothing(book):
    before = head(book)
    event = order(book, "O2").cancel("2024-03-02", reason="company")
    assert (type(event), event.account, event.of) == (OrderCancelled, "A1", "O2")
    assert (event.position, head(book)) == (0, before)


@pytest.mark.parametrize(
    ("ref", "command", "fields", "problem"),
    [
        ("O1", "cancel", {}, "already has its order-complete"),
        ("O1", "request_change", {"ref": "C1", "kind": "expedite"}, "was closed on 2024-02-05"),
        ("O2", "complete", {}, "it would leave no line"),
        ("O2", "deny", {"reason": "no-facilities"}, "only an install is denied"),
    ],
)
def test_it_refuses_what_cannot_have_happened(book, ref, command, fields, problem):
    with pytest.raises(CannotHaveHappened, match=problem):
        getattr(order(book, ref), command)("2024-04-01", **fields)


def test_one_is_placed_on_its_accounts_history_which_takes_no_second_install(book):
    history = book.account("A1").state.history
    assert ServiceOrder.place(history, "2024-04-01", ref="O3", kind="add-line").account == "A1"
    with pytest.raises(CannotHaveHappened, match="already has an install order"):
        ServiceOrder.place(history, "2024-04-01", ref="O3", kind="install")
