"""Finding an account by a name, a telephone number or an id."""

import pickle
from decimal import Decimal

import pytest

from tests.support import load
from tollbook import InvalidValue, to_json
from tollbook.application.questions import search
from tollbook.application.view import View

HOME = "tariff=mettel-ok class=residential"
FIRM = "tariff=sparklight-interstate class=business"
HISTORY = f"""
    2024-01-01 open A1 {HOME} name="Adaline Example" line=4055550111
    2024-01-01 open A2 {HOME} name="Ada Example" address="1 Sample Street" line=4055550101
    2024-01-01 open A3 {HOME} name="Nevada Example" line=9185550101
    2024-01-01 open A4 {HOME} name="Zoë O'Mock-Søren" customer=C4 line=4055550104
    2024-01-01 open OK-1005 {FIRM} name="100% Pretend_Co"
    2024-01-05 bill A2 ref=B1 amount=100.00
    2024-01-10 payment A2 ref=P1 amount=40.00
"""


@pytest.fixture
def book(book):
    load(book, HISTORY)
    return book


def accounts(book, text, on="2024-12-31", known_at=None):
    return [each.account for each in book.as_of(on, known_at).find(text).accounts]


def why(book, text, on="2024-12-31"):
    found = book.as_of(on).find(text).accounts
    return [(each.account, each.matched, each.value, each.former) for each in found]


def test_a_match_says_who_it_is_how_it_stands_and_what_matched(book):
    found = book.as_of("2024-01-31").find("405-555-0101")
    assert pickle.loads(pickle.dumps(found)) == found
    assert to_json(found)["accounts"] == [
        {
            "account": "A2",
            "customer": "A2",
            "name": "Ada Example",
            "address": "1 Sample Street",
            "numbers": ["4055550101"],
            "status": "active",
            "balance": "60.00",
            "matched": "number",
            "value": "4055550101",
            "former": False,
        }
    ]
    assert book.as_of("2024-01-09").find("A2").accounts[0].balance == Decimal("100.00")


@pytest.mark.parametrize(
    "text", ["zoe", "ZOË", "Zoe\N{COMBINING DIAERESIS}", "soren, zoe", "omock", "o'mock sør", "ore"]
)
def test_a_name_is_found_in_any_case_spelling_or_order(book, text):
    assert accounts(book, text) == ["A4"]


def test_a_whole_name_comes_before_a_beginning_and_that_before_a_part(book):
    assert accounts(book, "example ada") == ["A2", "A1", "A3"]
    assert accounts(book, "ada nobody") == []


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("(405) 555-0101", ["A2"]),
        ("+1 405.555.0101", ["A2"]),
        ("1-405-555-0101", ["A2"]),
        ("tel:4055550101", ["A2"]),
        ("555-0101", ["A2", "A3"]),
        ("0101", ["A2", "A3"]),
        ("101", []),
        ("4055", []),
    ],
)
def test_a_number_is_found_whole_or_by_its_last_four_or_seven_digits(book, text, found):
    assert accounts(book, text) == found


def test_an_id_is_found_in_any_case_or_by_its_last_part(book):
    assert why(book, "a1") == [("A1", "account", "A1", False)]
    assert why(book, "c4") == [("A4", "customer", "C4", False)]
    assert why(book, "1005") == [("OK-1005", "account", "OK-1005", False)]


@pytest.mark.parametrize(
    ("text", "found"),
    [("%", ["OK-1005"]), ("_", ["OK-1005"]), ("A_", []), ("ad%", []), (".*", []), (",", [])],
)
def test_no_character_is_a_wildcard(book, text, found):
    assert accounts(book, text) == found


@pytest.mark.parametrize("text", ["", "  ", None])
def test_there_must_be_something_to_look_for(book, text):
    with pytest.raises(InvalidValue):
        book.as_of().find(text)


def test_a_new_name_holds_for_all_the_customers_accounts_and_the_old_one_is_former(book):
    load(book, f"2024-02-01 open A5 {HOME} customer=C4\n2024-03-01 details A4 name='Zoe Dummy'")
    assert why(book, "dummy") == [(each, "name", "Zoe Dummy", False) for each in ("A4", "A5")]
    assert why(book, "soren")[0] == ("A4", "name", "Zoë O'Mock-Søren", True)
    assert why(book, "soren", "2024-01-31") == [("A4", "name", "Zoë O'Mock-Søren", False)]
    assert accounts(book, "dummy", "2024-02-29") == []


def test_a_former_holder_is_found_after_a_present_one(book):
    load(
        book,
        f"""
        2024-02-01 transfer-request OK-1005 ref=T1 customer=C9 name="Notional Nuts"
        2024-02-02 transfer-consent OK-1005 of=T1
        2024-02-03 transfer OK-1005 of=T1
        2024-02-03 open Z1 {FIRM} name="Pretenders Club"
        """,
    )
    assert why(book, "pretend") == [
        ("Z1", "name", "Pretenders Club", False),
        ("OK-1005", "holder", "100% Pretend_Co", True),
    ]
    assert accounts(book, "nuts", "2024-02-02") == []
    (now,) = book.as_of("2024-02-03").find("nuts").accounts
    assert (now.account, now.customer, now.name) == ("OK-1005", "C9", "Notional Nuts")


def test_a_sub_account_is_found_by_the_name_on_its_bills(book):
    load(
        book,
        f"""
        2024-02-01 open S1 {FIRM}
        2024-02-01 sub-account S1 parent=OK-1005 name="East Depot"
        2024-03-01 sub-account S1 parent=OK-1005 name="West Depot"
        """,
    )
    assert why(book, "depot") == [("S1", "sub-account", "West Depot", False)]
    assert why(book, "east") == [("S1", "sub-account", "East Depot", True)]


def test_a_number_that_passed_to_another_account_finds_both_with_its_holder_first(book):
    load(
        book,
        f"""
        2024-02-01 order A2 ref=O1 kind=change-number new_line=4055550199
        2024-02-05 order-complete A2 of=O1
        2024-03-01 open Z1 {HOME} line=4055550101
        2024-03-01 disconnect A3 reason=customer
        """,
    )
    found = [(account, former) for account, _, _, former in why(book, "555-0101")]
    assert found == [("Z1", False), ("A2", True), ("A3", True)]
    assert accounts(book, "0199", "2024-02-04") == []
    assert accounts(book, "0199", "2024-02-05") == ["A2"]


def test_an_applicant_is_found_as_one(book):
    load(book, f"2024-02-01 apply N1 {HOME} name='Nell Nobody'")
    assert [each.status for each in book.as_of().find("nell").accounts] == ["applied"]


def test_what_was_voided_or_not_yet_known_is_not_found(book):
    renamed = book.record("details", "A1", name="Mis Spelt", on="2024-02-01")
    opened = book.record("open", "A9", tariff="mettel-ok", name="Mis Take", **{"class": "business"})
    book.void(renamed, "the wrong account")
    book.void(opened, "never a customer")
    assert accounts(book, "mis", None) == accounts(book, "A9", None) == []
    assert accounts(book, "mis", None, known_at=renamed.position) == ["A1"]
    assert accounts(book, "mis", None, known_at=renamed.position - 1) == []
    assert why(book, "adaline") == [("A1", "name", "Adaline Example", False)]


def test_only_the_accounts_that_may_match_are_read(book, monkeypatch):
    read, histories = [], View.histories

    def noting(view, shelf, subjects, *more):
        read.extend(subjects if shelf == "account" else ())
        return histories(view, shelf, subjects, *more)

    monkeypatch.setattr(View, "histories", noting)
    monkeypatch.setattr(search, "PAGE", 2)
    assert accounts(book, "pretend") == read == ["OK-1005"]
