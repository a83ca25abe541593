"""The manual's examples run, and its links lead somewhere."""

import re
import shutil
from pathlib import Path

import pytest

from tests import reference
from tollbook.cli import GROUPS
from tollbook.projections.audit.checking import codes

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def name(page):
    return page.name


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=name)
def test_a_pages_python_examples_run_in_order(page, examples, tmp_path, monkeypatch):
    shutil.copytree(examples, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for number, block in enumerate(blocks(page, "python"), 1):
        exec(compile(block, f"{page.name}, example {number}", "exec"), namespace)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_a_pages_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_page_on_auditing_names_every_code():
    page = (ROOT / "docs" / "auditing.md").read_text("utf-8")
    assert [code for code in codes() if f"`{code}`" not in page] == []


def test_the_page_of_commands_lists_every_verb_as_help_does():
    page = (ROOT / "docs" / "commands.md").read_text("utf-8")
    listed = {}
    for section in page.split("\n## ")[1:]:
        verbs = re.findall(r"^\| `([a-z][a-z0-9-]*)[ `]", section.partition("\n### ")[0], re.M)
        if verbs:
            listed[section.partition("\n")[0]] = list(dict.fromkeys(verbs))
    assert list(listed.items()) == [(group.title, list(group.members)) for group in GROUPS]


def test_the_event_catalogue_is_up_to_date():
    assert reference.PAGE.read_text("utf-8") == reference.page(), "run `make reference`"
