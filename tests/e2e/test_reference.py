"""The generated reference is current, and leaves nothing out."""

import re

import pytest

from tests.released import names
from tools import reference


@pytest.fixture(scope="module")
def files():
    return reference.files()


@pytest.fixture(scope="module")
def surface():
    return names.snapshot()


def text_of(files, *pages):
    return "".join(files[reference.DOCS / "reference" / f"{page}.md"] for page in pages)


def test_the_committed_reference_is_what_the_code_says(files):
    committed = {*reference.DOCS.glob("reference/**/*.md"), reference.DOCS / "tariff.schema.json"}
    stale = [
        p.name
        for p in committed | files.keys()
        if not p.exists() or p.read_text("utf-8") != files.get(p)
    ]
    assert stale == [], "run `make reference`"


@pytest.mark.parametrize(
    ("part", "page"),
    [("verbs", "verbs"), ("rows", "rows"), ("topics", "events"), ("audit_codes", "audit-codes")],
)
def test_each_verb_row_event_and_code_has_its_entry(files, surface, part, page):
    entries = re.findall(r"^(?:###|-) `([^`]+)`", text_of(files, page), re.M)
    assert set(surface[part]) - set(entries) == set()


def test_each_public_name_and_member_has_its_entry(files, surface):
    entries = re.findall(
        r"^(?:#+|-|Its class is) `(?:\w+\.)*(\w+)`", text_of(files, "api", "answers"), re.M
    )
    entries += re.findall(r"^(?:- )?`(\w+)`(?:, version|:)", text_of(files, "events"), re.M)
    public = {path.partition(":")[2] for path in surface["imports"]}
    public |= {
        name for members in surface["classes"].values() for name in members if name[0] != "_"
    }
    assert public - set(entries) == set()


def test_each_key_of_a_tariff_has_its_entry(files, surface):
    def keys(fields):
        for key, field in fields.items():
            yield key
            yield from keys(field.get("fields", {}))

    paths = re.findall(r"^ *(?:#+|-) `([\w.]+)`", text_of(files, "tariff-keys"), re.M)
    assert set(keys(surface["tariff_keys"])) - set(".".join(paths).split(".")) == set()
