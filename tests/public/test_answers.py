"""Every answer can be pickled, and turned into the command line's JSON."""

import json
import pickle
import shutil
from collections.abc import Sequence
from contextlib import chdir

import attrs
import msgspec
import pytest

import tollbook
from tests.public.asking import DAY, every_answer, lay_out
from tests.public.programs import run
from tests.support import load
from tollbook import Book, CallFile, aggregates, answers, events, to_json


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    lay_out(folder)
    with chdir(folder):
        return every_answer()


@pytest.fixture(scope="module")
def pickled(found):
    """After the book was closed, and before anything has looked inside an answer."""
    return pickle.dumps(found)


def parts(value):
    yield value
    if attrs.has(type(value)):
        names = [*attrs.fields_dict(type(value)), *getattr(type(value), "details", ())]
        inside = [getattr(value, name) for name in names if name[0] != "_"]
    elif isinstance(value, msgspec.Struct):
        inside = msgspec.structs.astuple(value)
    else:
        inside = value if isinstance(value, Sequence) and not isinstance(value, str) else ()
    for each in inside:
        yield from parts(each)


def test_the_answers_here_are_of_every_exported_type(found, pickled):
    met = {base for part in parts(found) for base in type(part).__mro__}
    modules = (answers, aggregates, events)
    assert [n for module in modules for n in module.__all__ if getattr(module, n) not in met] == []


def test_an_answer_comes_back_from_a_pickle_equal_and_with_the_same_json(found, pickled):
    for answer, back in zip(found, pickle.loads(pickled), strict=True):
        assert back == answer
        assert json.loads(json.dumps(to_json(back))) == to_json(answer)


def test_another_process_reads_the_pickles_with_no_book(found, pickled, tmp_path):
    (tmp_path / "answers.pickle").write_bytes(pickled)
    program = """
        import json, pathlib, pickle, sys

        answers = pickle.loads(pathlib.Path(sys.argv[1]).read_bytes())
        from tollbook import to_json

        print(json.dumps(to_json(pickle.loads(pickle.dumps(answers)))))
    """
    assert json.loads(run(program, tmp_path / "answers.pickle")) == to_json(found)


def test_no_json_shows_a_pin_or_its_hash(found):
    freezes = [each for each in found if isinstance(each, events.PicFrozen)]
    hidden = [text for each in freezes for text in (each.pin_hash.digest, each.pin_hash.salt)]
    unrecorded = attrs.evolve(freezes[0], pin="violet-heron")
    shown = json.dumps(to_json([*found, unrecorded]))
    assert "presubscription.frozen" in shown
    assert [text for text in (*hidden, "-heron", "pin_hash") if text in shown] == []


QUESTIONS = {
    "audit": lambda then: then.audit(),
    "balances": lambda then: then.balances(),
    "bills ORDERED": lambda then: then.bills("ORDERED"),
    "bills OWN --preview": lambda then: then.preview_bills("OWN"),
    "can-disconnect LATE": lambda then: then.can_disconnect("LATE"),
    "can-refund OWN": lambda then: then.can_refund("OWN"),
    "can-require-deposit LEGACY": lambda then: then.can_require_deposit("LEGACY"),
    "card K1": lambda then: then.card("K1"),
    "deposit LEGACY": lambda then: then.deposit("LEGACY"),
    "diff --from 2024-06-01": lambda then: then.diff("2024-06-01"),
    "disputes DISPUTED": lambda then: then.disputes("DISPUTED"),
    "find Example": lambda then: then.find("Example"),
    "held-payments": lambda then: then.held_payments(),
    "history SLAMMED": lambda then: then.history("SLAMMED"),
    "owed DISPUTED": lambda then: then.owed("DISPUTED"),
    "pic SLAMMED": lambda then: then.pic("SLAMMED"),
    "service ORDERED": lambda then: then.service("ORDERED"),
    "show SLAMMED": lambda then: then.overview("SLAMMED"),
    "slams SLAMMED": lambda then: then.slams("SLAMMED"),
    "what-if --rate deposit-short=5": lambda then: then.what_if(rates={"deposit-short": 5}),
}
WORK = {
    "close-day --through 2024-08-01": lambda book: book.close_day("2024-08-01"),
    "import activity.csv": lambda book: book.import_file("activity.csv"),
    "import-bank lockbox.bai": lambda book: book.bank.import_file("lockbox.bai"),
    "import-calls calls.csv": lambda book: book.calls.import_file("calls.csv"),
    "export copy.jsonl": lambda book: book.export("twin.jsonl"),
    "rebuild": lambda book: book.rebuild(),
    "verify": lambda book: book.verify(),
}


@pytest.fixture
def twin(cli, tmp_path):
    """A copy of the book that `cli` uses."""
    lay_out(tmp_path)
    with Book.open(shutil.copy("tollbook.db", "twin.db")) as book:
        yield book


@pytest.mark.parametrize("line", QUESTIONS)
def test_a_questions_json_is_what_its_verb_prints(cli, twin, line):
    assert cli(f"{line} --on {DAY} --json").json == to_json(QUESTIONS[line](twin.as_of(DAY)))


@pytest.mark.parametrize("line", WORK)
def test_a_results_json_is_what_its_verb_prints(cli, twin, line):
    assert cli(f"{line} --json").json == to_json(WORK[line](twin))


def test_a_documents_json_is_what_its_verb_prints_beside_the_file(cli, twin):
    printed = cli(f"document bill OWN --on {DAY} --json").json
    assert printed == to_json(twin.as_of(DAY).documents.bill("OWN")) | {"file": None}


def test_rated_and_held_calls_have_the_json_that_rate_lists(cli, twin):
    calls = list(CallFile("calls.csv", "tariff.toml", "residential"))
    assert {type(call) for call in calls} == {answers.Rated, answers.Held}
    printed = cli("rate calls.csv --tariff tariff.toml --class residential --json").json
    assert printed["calls"] == to_json(calls)


def test_a_call_has_json_of_its_own(found):
    call = next(each.call for each in found if isinstance(each, answers.Rated))
    assert to_json(call).items() >= {"ref": "c1", "start": "2024-02-05T09:00:00"}.items()


@pytest.mark.parametrize(
    ("act", "attribute"),
    [
        (lambda book: book.account("A1").disconnect(), "reasons"),
        (lambda book: book.account("A1").dishonor("P9"), "column"),
        (lambda book: load(book, "2024-01-02 payment A1 ref=P1 amount=lots"), "faults"),
        (lambda book: book.as_of("2024-06-01").deposit("A1"), "kind"),
        (lambda book: book.account("A9"), "args"),
    ],
)
def test_an_error_keeps_what_it_carries_in_a_pickle_and_in_json(book, act, attribute):
    load(book, "2024-01-01 open A1 tariff=mettel-ok class=business\n2024-01-01 deposit A1 amount=9")
    with pytest.raises(tollbook.TollbookError) as caught:
        act(book)
    error, back = caught.value, pickle.loads(pickle.dumps(caught.value))
    assert getattr(back, attribute) == getattr(error, attribute)
    assert getattr(error, attribute)
    named = {"error": type(error).__name__, "message": str(error)}
    assert json.loads(json.dumps(to_json(back))) == named | to_json(vars(error))


@pytest.mark.parametrize("value", [1.5, object(), {1, 2}])
def test_what_is_no_answer_has_no_json(value):
    with pytest.raises(tollbook.InvalidValue, match="has no JSON form"):
        to_json(value)
