"""The paths of release 1.0.0 still lead to their classes, and say where those are now."""

import base64
import pickle
import sys
import warnings
from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest

import tollbook
from tests.public.programs import run
from tests.released.scenario import HERE
from tollbook import aggregates, answers, events
from tollbook._moved.paths import MOVED

LINES = (HERE / "paths-of-1.0.0.txt").read_text("utf-8").splitlines()[1:]
OLD = [(f"tollbook.{module}", name) for module, *names in map(str.split, LINES) for name in names]


def execute(program):
    """Its names, and the line and text of each warning."""
    names = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        exec(compile(program, "host.py", "exec"), names)
    assert all((w.category, w.filename) == (DeprecationWarning, "host.py") for w in caught)
    return names, [(each.lineno, str(each.message)) for each in caught]


def test_each_class_is_todays_and_warns_once_if_it_has_moved():
    assert sum(hasattr(events, name) for _, name in OLD) > 128
    for module, name in OLD:
        home = next(m for m in (events, aggregates, answers, tollbook) if name in m.__all__)
        names, said = execute(f"pass\nfrom {module} import {name}")
        assert names[name] is getattr(home, name)
        warning = f"{module}.{name} has moved; import it from {home.__name__}"
        assert said == ([] if name in vars(sys.modules[module]) else [(2, warning)])


@pytest.mark.parametrize(
    "program",
    [
        "import tollbook.domain.entries\nkind = tollbook.domain.entries.PaymentReceived",
        "import tollbook.domain.entries as old\nkind = old.PaymentReceived",
        "from tollbook.domain import entries\nkind = entries.PaymentReceived",
    ],
)
def test_an_old_module_warns_where_a_name_is_taken_from_it(program):
    names, said = execute(program)
    assert names["kind"] is events.PaymentReceived
    assert [line for line, _ in said] == [2]


@pytest.mark.parametrize(
    ("module", "kind"),
    [("entries", events.PaymentReceived), ("dispute", aggregates.Dispute)],
    ids=["a module that is gone", "one that is now a package"],
)
def test_a_star_import_gives_the_old_names_and_warns_once_of_each(module, kind):
    names, said = execute(f"from tollbook.domain.{module} import *")
    assert names[kind.__name__] is kind
    assert sum(f".{kind.__name__} has moved" in text for _, text in said) == 1


@pytest.mark.parametrize(
    "program",
    [
        "from tollbook.domain.entries import Nothing",
        "from tollbook.domain.account import Nothing",
        "import tollbook.domain.nothing",
        "import tollbook.domain.entries.nothing",
    ],
)
def test_what_never_was_there_is_an_import_error(program):
    with pytest.raises(ImportError, match=r"(?i)nothing"):
        execute(program)


def test_the_table_leads_only_to_modules_that_exist():
    homes = {f"tollbook.{home}".rstrip(".") for listed in MOVED.values() for home in listed.split()}
    assert [home for home in sorted(homes) if not import_module(home).__spec__.origin] == []


PICKLED_BY_1_0_0 = """
gASVdgEAAAAAAACMF3RvbGxib29rLmRvbWFpbi5lbnRyaWVzlIwPUGF5bWVudFJlY2VpdmVklJOUKYGUfZQojAJvbpSMCGRh
dGV0aW1llIwEZGF0ZZSTlEMEB+gBBZSFlFKUjAhvdmVycmlkZZSMAJSMCHBvc2l0aW9ulEsGjBJvcmlnaW5hdG9yX3ZlcnNp
b26USwKMC3JlY29yZGVkX2F0lGgGjAhkYXRldGltZZSTlEMKB+gBBQwAAAAAAJRoBowIdGltZXpvbmWUk5RoBowJdGltZWRl
bHRhlJOUSwBLAEsAh5RSlIWUUpSGlFKUjAJieZSMBWNsZXJrlIwGc291cmNllIwHcGF5bWVudJSMA2tleZRoDYwHcmVxdWVz
dJRoDYwHYWNjb3VudJSMAkExlIwDcmVmlIwCUDGUjAZhbW91bnSUjAdkZWNpbWFslIwHRGVjaW1hbJSTlIwFNDAuMDCUhZRS
lIwGbWV0aG9klGgNjAV0cmFjZZRoDXViLg==
"""


def test_an_event_that_1_0_0_pickled_comes_back():
    with pytest.warns(DeprecationWarning, match="tollbook.domain.entries.PaymentReceived"):
        paid = pickle.loads(base64.b64decode(PICKLED_BY_1_0_0))
    fields = {"account": "A1", "ref": "P1", "amount": Decimal("40.00")}
    assert paid == events.PaymentReceived(on=date(2024, 1, 5), **fields)
    assert (paid.position, paid.by) == (6, "clerk")


USE = """
    import tollbook.aggregates, tollbook.answers, tollbook.events
    from tollbook import Book
    from tollbook.testing import Timeline

    with Book.open() as book, Timeline(book) as timeline:
        timeline.move_to("2024-01-05")
        account = book.open_account("A1", tariff="mettel-ok", service_class="residential")
        account.record_bill("B1", "100.00")
        timeline.advance(20)
        then = book.as_of()
        print(then.owed("A1").balance, then.liability("A1").balance, then.service("A1").status)
        print(then.history("A1").account)
"""
ANSWERS = ["101.50", "101.50", "active", "A1"]


def test_todays_paths_give_no_warning_even_while_time_is_frozen():
    assert run(USE).split() == ANSWERS


def test_a_host_that_has_imported_every_old_module_can_still_use_its_book():
    """Some had the names that functions have today, such as `application.close_day`."""
    imports = "".join(f"    import tollbook.{module}\n" for module in MOVED)
    assert run(imports + USE).split() == ANSWERS


def test_an_old_path_fails_the_test_that_uses_it():
    with pytest.raises(DeprecationWarning):
        from tollbook.domain.entries import PaymentReceived  # noqa: F401
