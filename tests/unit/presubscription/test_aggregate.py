"""The Presubscription aggregate."""

from datetime import date

import pytest

from tests.aggregates import ODD_IDS, from_repository, head, state
from tests.support import load
from tollbook import CannotHaveHappened, NotFound
from tollbook.aggregates import Presubscription

HISTORY = """
    2024-01-01 open A1 tariff=fibernet-wv class=business line=304-555-0101
    2024-01-02 pic A1 ref=C1 scope=interlata carrier=288 method=direct line=304-555-0101
    2024-02-01 pic A1 ref=C2 scope=interlata carrier=333 method=tpv line=304-555-0101
    2024-02-20 pic-order A1 ref=C3 scope=intralata carrier=222 method=loa authorized=2024-02-19
    2024-03-01 order A1 ref=O1 kind=change-number new_line=304-555-0102
    2024-03-01 order-complete A1 of=O1
"""


@pytest.fixture(autouse=True)
def _history(book):
    load(book, HISTORY)


def lines(book, day=None, known_at=None):
    return book.as_of(day, known_at).aggregate(Presubscription, "A1")


def carriers(found):
    return [choice.carrier for choice in found.choices("interlata", "")]


def test_it_follows_its_own_events_and_the_orders_that_renumber_a_line(book):
    found = [lines(book, day) for day in ("2024-01-01", "2024-01-31", "2024-03-01")]
    assert [(each.lines, carriers(each), each.version) for each in found] == [
        (("3045550101",), [], 0),
        (("3045550101",), ["0288"], 1),
        (("3045550102",), ["0333"], 3),
    ]


def test_it_is_not_found_before_its_account(book):
    for day, known_at in (("2023-12-31", None), (None, 0)):
        with pytest.raises(NotFound, match="no account A1"):
            lines(book, day, known_at)


def test_a_late_fact_takes_its_place_by_its_day_and_a_void_takes_it_out(book):
    before = head(book)
    late = book.account("A1").presubscription.deny("C2", on="2024-02-10")
    assert (carriers(lines(book, "2024-02-10")), lines(book).version) == (["0288"], 5)
    assert carriers(lines(book, "2024-02-10", before)) == ["0333"]

    book.void(late, "the wrong account")
    assert (state(lines(book)), lines(book).version) == (state(lines(book, None, before)), 7)


@pytest.mark.parametrize("name", ODD_IDS)
def test_the_repository_loads_it_by_any_id(book, name):
    load(book, HISTORY.replace("A1", name).replace("555-010", "555-011"))
    loaded = from_repository(book, Presubscription, name)
    assert (loaded.id, loaded.lines) == (f"presubscription:{name}", ("3045550112",))
    assert loaded == book.as_of().aggregate(Presubscription, name)


def test_a_command_returns_its_event_with_no_pin_in_the_clear_and_records_nothing(book):
    before, found = head(book), lines(book)
    change = found.carry_out(date(2024, 3, 5), "C3")
    frozen = found.freeze("2024-03-05", scope="interlata", pin="violet-heron")
    assert (change.ref, change.carrier, change.authorized) == ("C3", "0222", date(2024, 2, 19))
    assert (frozen.pin, frozen.opens_with("violet-heron")) == ("", True)
    assert head(book) == before


@pytest.mark.parametrize(
    ("command", "fields", "error", "problem"),
    [
        ("freeze", {"scope": "interlata", "line": "304-555-0101"}, NotFound, "has no line"),
        ("carry_out", {"order": "C9"}, NotFound, "has no pic-order C9"),
        ("deny", {"of": "C3"}, CannotHaveHappened, "has no pic C3"),
        ("record_complaint", {"of": "C2"}, CannotHaveHappened, "no slam row"),
    ],
)
def test_it_refuses_what_cannot_have_happened(book, command, fields, error, problem):
    with pytest.raises(error, match=problem):
        getattr(lines(book), command)(date(2024, 4, 1), **fields)
