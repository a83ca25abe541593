"""Every release's book, export, tariff file and public names, against today's code."""

import copy
import gzip
import json
import re
import shutil
import tomllib
from decimal import Decimal
from operator import itemgetter
from pathlib import Path

import pytest

import tollbook
from tests.released import make, names
from tests.released.answers import answered, json_keys
from tests.released.scenario import HERE, open_book
from tollbook.adapters.files.tariff_file import load_tariff
from tollbook.api.book import Book

RELEASES = sorted(HERE.glob("v*"), key=lambda folder: [*map(int, folder.name[1:].split("."))])


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path, monkeypatch):
    """A copy of a release's folder, as the current one, with its book as tollbook.db."""
    shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)
    (tmp_path / "version").write_text(request.param.name.removeprefix("v"))
    monkeypatch.chdir(tmp_path)
    for name in ("BOOK", "PREFIX", "SCHEMA"):
        monkeypatch.delenv(f"TOLLBOOK_{name}", raising=False)
    Path("tollbook.db").write_bytes(gzip.decompress(Path("book.db.gz").read_bytes()))
    return tmp_path


@pytest.fixture(scope="module")
def surface():
    return names.snapshot()


def read(folder, name):
    return json.loads((folder / name).read_text("utf-8"))


def corrected(stored, version):
    """A release's answers, with the corrections that are listed beside its folder."""
    listed = HERE / f"corrections-to-{version}.toml"
    audits = [each for each in stored["answers"] if "findings" in each["answer"]]
    for fix in tomllib.loads(listed.read_text("utf-8"))["finding"] if listed.exists() else ():
        assert fix["clause"]
        was, now = (each and {"amount": None} | each for each in (fix.get("was"), fix.get("now")))
        touched = [
            audit["answer"]["findings"]
            for audit in audits
            if (was in audit["answer"]["findings"] if was else now["date"] <= audit["on"])
        ]
        assert touched, f"no released answer has {was or now}"
        for findings in touched:
            kept = [each for each in (*findings, now) if each and each != was]
            findings[:] = sorted(kept, key=itemgetter("account", "date", "code"))
    return stored


def assert_as_released(book, release):
    stored = corrected(read(release, "answers.json"), (release / "version").read_text())
    assert book.seal() == stored["seal"]
    assert book.verify(stored["seal"]).intact
    for each in stored["answers"]:
        assert answered(book, each) == each


def test_a_released_book_opens_with_its_seal_and_its_answers(release):
    with Book.open("tollbook.db", create=False) as book:
        assert_as_released(book, release)


def test_a_released_export_restores_to_the_same_seal_and_answers(release):
    with Book.restore("export.jsonl.gz") as book:
        assert_as_released(book, release)


def test_a_released_book_takes_a_new_command_and_a_close(release):
    with open_book("tollbook.db", "2024-08-01") as book:
        before = book.as_of().owed("OWN").balance
        book.account("OWN").receive_payment("NEW", "5.00")
        assert book.as_of().owed("OWN").balance == before - Decimal("5.00")
        book.close_day()
        assert str(book.as_of().bills("OWN").bills[-1].date) == "2024-08-01"
        assert book.verify(read(release, "answers.json")["seal"]).intact


def test_a_released_book_knows_its_own_files_as_duplicates(release):
    with open_book("tollbook.db", "2024-08-01") as book:
        book.import_file("activity.csv")
        book.calls.import_file("calls.csv")
        book.bank.import_file("lockbox.bai")
        if Path("mapping.toml").exists():  # from 1.1.0 on
            book.import_file("customers.csv", "receivables.csv", mapping="mapping.toml")
            book.calls.import_dial_plan("dial-plan.toml")
            book.calls.import_file("Master.csv")
        assert book.seal() == read(release, "answers.json")["seal"]


def test_a_released_tariff_file_loads(release):
    assert load_tariff("tariff.toml").id == "makebelieve-mesa"
    if Path("valley.toml").exists():  # from 1.1.0 on
        assert load_tariff("valley.toml").id == "valley"


def test_a_released_book_has_an_event_of_every_topic_of_its_release(release):
    with Book.open("tollbook.db", create=False) as book:
        held = {event.topic for event in book.follow()}
    assert held == set(read(release, "names.json")["topics"])


def test_no_released_name_is_gone_changed_or_in_need_of_more(release, surface):
    assert names.breaks(read(release, "names.json"), surface) == []


def test_every_released_command_line_still_prints_its_json_keys(release):
    for line, keys in read(release, "names.json")["json"].items():
        assert set(keys) - set(json_keys(line)) == set(), line


def test_whatever_the_docs_import_is_a_public_name(surface):
    root = HERE.parent.parent
    pages = [root / "README.md", *root.glob("docs/**/*.md"), *root.glob("examples/**/*.py")]
    lines = re.findall(
        r"^from (tollbook\S*) import (\w.*)", "\n".join(p.read_text("utf-8") for p in pages), re.M
    )
    imported = {f"{module}:{name}" for module, listed in lines for name in listed.split(", ")}
    assert "tollbook:Book" in imported
    assert imported - set(surface["imports"]) == set()


def test_dir_and_a_star_import_give_the_exported_names():
    namespace = {}
    exec("from tollbook import *", namespace)
    listed = {name for name in dir(tollbook) if not name.startswith("_")}
    assert {"Book", "Owed"} <= listed == namespace.keys() - {"__builtins__"}


OWED = "classes", "AsOf", "owed"
NEEDED, OPTIONAL = {"required": True}, {"required": False}


@pytest.mark.parametrize(
    ("path", "value", "problem"),
    [
        (OWED, None, "owed is gone"),
        ((*OWED, "kind"), "attribute", "kind was 'method'"),
        ((*OWED, "parameters", "account", "place"), 1, "place was 0"),
        ((*OWED, "parameters", "line"), NEEDED, "line is new, and required"),
        ((*OWED, "parameters", "line"), OPTIONAL, None),
        (("classes", "Owed", "fees"), None, "fees is gone"),
        (("verbs", "owed", "--on", "required"), True, "required was False"),
        (("rows", "payment", "amount", "required"), False, None),
        (("topics", "card.issued", "fields", "rechargeable", "default"), False, "default was True"),
        (("topics", "card.issued"), {"version": 99, "fields": {"face": NEEDED}}, None),
        (("tariff_keys", "due", "fields", "days"), None, "days is gone"),
        (("fixtures",), ["book"], "timeline is gone"),
    ],
)
def test_only_an_addition_is_no_break(surface, path, value, problem):
    changed = table = copy.deepcopy(surface)
    for key in path[:-1]:
        table = table[key]
    if value is None:
        del table[path[-1]]
    else:
        table[path[-1]] = value
    found = names.breaks(surface, changed)
    assert [problem in text for text in found] == [True] if problem else found == []


def test_a_release_is_not_made_twice(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("tests.released.scenario.HERE", tmp_path)
    (tmp_path / "v9.9.9").mkdir()
    with pytest.raises(SystemExit):
        make.main(["9.9.9"])
    assert "v9.9.9 exists" in capsys.readouterr().err
