"""The Dispute aggregate."""

from datetime import date

import pytest
from eventsourcing.application import AggregateNotFoundError

from tests.aggregates import ODD_IDS, from_repository, head, state
from tests.support import load
from tollbook import CannotHaveHappened, NotFound
from tollbook.aggregates import Dispute
from tollbook.events import DisputeResolved

HISTORY = """
    2024-01-01 open A1 tariff=mettel-ok class=business
    2024-01-05 bill A1 ref=B1 amount=100.00
    2024-01-10 dispute A1 ref=D1 of=B1 amount=70.00
    2024-01-20 dispute A1 ref=D2 of=B1 amount=40.00
    2024-02-01 resolution A1 of=D1 amount=70.00
"""


@pytest.fixture(autouse=True)
def _history(book):
    load(book, HISTORY)


def dispute(book, ref, day=None, known_at=None):
    return book.as_of(day, known_at).aggregate(Dispute, "A1", ref)


def test_each_has_its_own_state_and_version_on_a_day(book):
    found = [dispute(book, "D1", "2024-01-31"), dispute(book, "D1"), dispute(book, "D2")]
    assert [(each.id, each.is_open(date.max), each.version) for each in found] == [
        ("dispute:A1/D1", True, 1),
        ("dispute:A1/D1", False, 2),
        ("dispute:A1/D2", True, 1),
    ]


@pytest.mark.parametrize("asked", [("D2", "2024-01-19"), ("D2", None, 0), ("D3",)])
def test_it_is_not_found_before_it_is_opened_or_known(book, asked):
    with pytest.raises(NotFound, match=f"no dispute {asked[0]} of A1"):
        dispute(book, *asked)


def test_a_late_fact_takes_its_place_by_its_day_and_a_void_takes_it_out(book):
    before = head(book)
    late = book.account("A1").disputes.withdraw("D2", on="2024-01-25")
    assert dispute(book, "D2", "2024-01-25").closed == late
    assert dispute(book, "D2", "2024-01-25", before).closed is None

    book.void(late, "the wrong dispute")
    now = dispute(book, "D2")
    assert (state(now), now.version) == (state(dispute(book, "D2", None, before)), 3)
    book.void(now.opened, "never made")
    with pytest.raises(NotFound):
        dispute(book, "D2")


@pytest.mark.parametrize("name", ODD_IDS)
def test_the_repository_loads_it_by_any_id_and_ref(book, name):
    load(book, HISTORY.replace("A1", name).replace("D2", name))
    loaded = from_repository(book, Dispute, name, name)
    assert (loaded.opened.account, loaded.opened.ref, loaded.opened.amount) == (name, name, 40)
    assert loaded == book.as_of().aggregate(Dispute, name, name)
    assert [each.position for each in loaded.history.log] == sorted(
        each.position for each in book.as_of().history(name).events
    )


def test_the_repository_loads_an_earlier_version_and_no_other_dispute(book):
    assert from_repository(book, Dispute, "A1", "D1", 1) == dispute(book, "D1", "2024-01-31")
    with pytest.raises(AggregateNotFoundError):
        from_repository(book, Dispute, "A1", "D3")


def test_a_command_returns_an_event_that_names_it_and_records_nothing(book):
    before = head(book)
    event = dispute(book, "D2").resolve("2024-02-05", amount="30.00")
    assert (type(event), event.account, event.of) == (DisputeResolved, "A1", "D2")
    assert (event.position, head(book)) == (0, before)


@pytest.mark.parametrize(
    ("ref", "command", "day", "fields", "problem"),
    [
        ("D1", "withdraw", "2024-03-01", {}, "already has its resolution"),
        ("D2", "escalate", "2024-01-19", {}, "cannot come before dispute D2"),
        ("D2", "resolve", "2024-03-01", {"amount": "40.01"}, "more than the 40.00"),
        ("D2", "resolve", "2024-03-01", {"amount": "30.01"}, "would come to 100.01"),
    ],
)
def test_it_refuses_what_cannot_have_happened(book, ref, command, day, fields, problem):
    with pytest.raises(CannotHaveHappened, match=problem):
        getattr(dispute(book, ref), command)(day, **fields)


def test_one_is_opened_on_its_accounts_history_and_within_its_bill(book):
    history = book.account("A1").state.history
    assert Dispute.open(history, "2024-03-01", ref="D3", of="B1", amount="100.00").account == "A1"
    with pytest.raises(CannotHaveHappened, match="more than bill B1"):
        Dispute.open(history, "2024-03-01", ref="D3", of="B1", amount="100.01")
