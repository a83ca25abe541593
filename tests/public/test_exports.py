"""What a host can import, at run time and under a type checker."""

import ast
import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

import tollbook
from tests.released.python_names import MODULES, python_names
from tollbook import aggregates, answers, events
from tollbook.domain.catalogue import AGGREGATES, topics

PACKAGE = Path(tollbook.__file__).parent


def exports(module):
    return {getattr(module, name) for name in module.__all__}


@pytest.mark.parametrize("module", [*map(import_module, MODULES)], ids=MODULES)
def test_a_class_is_exported_under_its_own_name(module):
    assert [getattr(module, name).__name__ for name in module.__all__] == module.__all__


def test_events_has_the_class_of_every_topic_and_all_their_bases():
    ours = (kind for kind in topics().values() if kind.__module__.startswith("tollbook."))
    wanted = {base for kind in ours for base in kind.__mro__[:-1]}
    assert {events.PaymentReceived, events.CutOff, events.Event} <= wanted
    assert wanted - exports(events) == set()


def test_aggregates_has_the_six():
    assert len(AGGREGATES) == 6
    assert set(AGGREGATES) <= exports(aggregates)


def handed_out():
    """Each class that the annotations lead to from a book or a rater, but not through a tariff."""
    classes = python_names()["classes"]
    waiting, seen = ["Book", "CallFile", "tariffs.rating.rater.Rater"], set()
    while waiting:
        if (name := waiting.pop()) not in seen and name != "Tariff":
            seen.add(name)
            waiting += (
                each for member in classes[name].values() for each in member.get("gives", ())
            )
    return {resolve_name(f"tollbook.{name}") for name in seen}


def test_answers_has_every_type_that_is_returned_and_those_inside_them():
    doers = ("tollbook.api.", "tollbook.tariffs.rating.rater")
    returned = {kind for kind in handed_out() if not kind.__module__.startswith(doers)}
    assert {answers.Owed, answers.OpenItem, answers.Posting, answers.Call} <= returned
    others = {events.Event, aggregates.Account, aggregates.Disconnection}
    assert returned - exports(answers) == others


@pytest.mark.parametrize(
    "stub", sorted(PACKAGE.rglob("__init__.pyi")), ids=lambda path: path.parent.name
)
def test_every_name_that_a_stub_promises_is_there(stub):
    package = import_module(".".join(stub.parent.relative_to(PACKAGE.parent).parts))
    promised = {
        alias.asname: getattr(import_module(f".{node.module}", package.__name__), alias.name)
        for node in ast.parse(stub.read_text("utf-8")).body
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
    assert promised
    assert {name: package.__getattr__(name) for name in package.__all__} == promised


def test_an_event_is_not_imported_from_the_top():
    with pytest.raises(ImportError, match="PaymentReceived"):
        from tollbook import PaymentReceived  # noqa: F401


HOST = """\
import tollbook
from tollbook import Book
from tollbook import PaymentReceived as Misplaced
from tollbook.aggregates import Deposit
from tollbook.answers import Owed
from tollbook.events import PaymentReceived

book = Book.open()
paid: PaymentReceived = book.account("A1").receive_payment("P1", "1.00")
owed: Owed = book.as_of().owed("A1")
reveal_type(paid.amount)
reveal_type(owed.items[0].days_past_due)
reveal_type(book.as_of().can_refund("A1").earliest)
reveal_type(book.as_of().aggregate(Deposit, "A1").post("2024-01-01", amount="1.00").ref)
reveal_type(book.close_day().recorded)
reveal_type(tollbook.Forbidden("no").reasons[0].met)
book.account("A1").receive_payment("P2", 1.5)
"""


def test_a_type_checker_sees_the_same_names_and_their_real_types(tmp_path):
    (tmp_path / "host.py").write_text(HOST)
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "host.py"],
        cwd=tmp_path,
        env=os.environ | {"MYPYPATH": str(PACKAGE.parent)},
        capture_output=True,
        text=True,
    )
    errors = re.findall(r"host.py:(\d+): error: .*\[(.*)\]$", done.stdout, re.M)
    assert errors == [("3", "attr-defined"), ("17", "arg-type")], done.stdout + done.stderr
    revealed = re.findall(r'Revealed type is "(?:builtins\.)?(.*)"', done.stdout)
    assert revealed == ["decimal.Decimal", "int", "datetime.date | None", "str", "int", "bool"]
