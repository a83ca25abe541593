"""The JSON Schema accepts the files that Tollbook does, and finds the common slips."""

import json
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

from tests.unit.tariffs.test_sentences import DUE, GROUND, HEADING
from tollbook.adapters.schema.json_schema import tariff_schema
from tools.reference import DOCS

ROOT = Path(__file__).parents[3]
FILES = [
    *ROOT.glob("tollbook/tariffs/filed/*/*.toml"),
    *(
        file
        for folder in ("examples", "tests/states", "tests/released/v1.0.0")
        for file in (ROOT / folder).rglob("*.toml")
        if "clause" in file.read_text("utf-8") and "id" in tomllib.loads(file.read_text("utf-8"))
    ),
]


@pytest.fixture(scope="module")
def faults():
    validator = Draft7Validator(tariff_schema())

    def of(text):
        document = json.loads(json.dumps(tomllib.loads(text), default=str))
        return [".".join(map(str, each.path)) for each in validator.iter_errors(document)]

    return of


def test_it_is_a_schema_and_the_published_one(cli):
    Draft7Validator.check_schema(tariff_schema())
    published = json.loads((DOCS / "tariff.schema.json").read_text("utf-8"))
    assert published == cli("tariff schema").json, "run `make reference`"


def test_it_describes_a_key_as_its_class_does():
    keys = tariff_schema()["definitions"]["terms.Due"]["properties"]
    assert "the next working day" in keys["rolls"]["description"]


@pytest.mark.parametrize("file", FILES, ids=lambda file: str(file.relative_to(ROOT)))
def test_it_accepts_each_file_of_the_project(file, faults):
    assert faults(file.read_text("utf-8")) == []


@pytest.mark.parametrize(
    ("rules", "key"),
    [
        (DUE + GROUND + 'late_charge = { clause = "x", precent = 1.5 }', "late_charge"),
        (DUE + GROUND + "late_charge = { percent = 1.5 }", "late_charge"),
        (DUE + GROUND + 'holidays = { clause = "x", days = ["xmas"] }', "holidays"),
        (DUE.replace("20", "-1") + GROUND, "due"),
        (DUE + GROUND + "[[revision]]\ndue.days = 25", "revision.0"),
        (GROUND, ""),
    ],
)
def test_it_finds_a_slip(rules, key, faults):
    assert faults(HEADING + rules) == [key]


def test_a_file_that_extends_another_needs_no_key_and_may_remove_one(faults):
    assert faults('id = "x"\nextends = "mettel-ok"\ndue.days = 25\nlate_charge = false') == []
