"""The manual's examples run and print what it shows, and a broken link fails its build."""

import re
import shutil
import subprocess
import sys

import pytest

from tests import pages
from tests.pages import ROOT


@pytest.fixture
def folder(examples, tmp_path, monkeypatch):
    shutil.copytree(examples, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TOLLBOOK_BOOK", raising=False)


@pytest.mark.parametrize("page", pages.with_examples())
def test_a_pages_examples_run_in_order_and_print_what_it_shows(page, folder):
    pages.follow((ROOT / page).read_text("utf-8"))


@pytest.mark.parametrize(
    "page",
    [
        "```python\nprint(1)\n```\n\n```text\n2\n```\n",
        "```pycon\n>>> 1\n2\n```\n",
        "```console\n$ echo one two\none ... three\n```\n",
        "```console\n$ tollbook owed A1\n```\n",
    ],
)
def test_an_example_that_fails_or_prints_something_else_is_caught(page, folder):
    with pytest.raises(AssertionError):
        pages.follow(page)


def test_a_broken_link_anchor_or_picture_fails_the_build(tmp_path):
    shutil.copytree(ROOT / "docs" / "_site", tmp_path / "docs" / "_site")
    shutil.copy(ROOT / "docs" / "conf.py", tmp_path / "docs")
    toctree = "```{toctree}\n../README\n../CONTRIBUTING\n```"
    options = re.search(r"sphinx-build (.*?)\n\t@", (ROOT / "Makefile").read_text(), re.S)[1]

    def build(index, readme, contributing):
        (tmp_path / "docs" / "index.md").write_text(f"# Manual\n\n{index}\n\n{toctree}\n")
        (tmp_path / "README.md").write_text(f"# Read me\n\n{readme}\n")
        (tmp_path / "CONTRIBUTING.md").write_text(f"# Contributing\n\n{contributing}\n")
        command = [sys.executable, "-m", "sphinx", *options.replace("\\", "").split()]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    sound = build("[a](../README.md#read-me)", "[a](docs/index.md#manual)", "[a](docs/conf.py)")
    assert sound.returncode == 0, sound.stderr

    broken = build(
        "[a](no-page.md) [b](#no-heading) ![c](no-picture.png)",
        "[a](docs/index.md#no-anchor)",
        "[a](examples/no-file.py)",
    )
    assert broken.returncode != 0
    for target in ("no-page", "no-heading", "no-picture", "no-anchor", "no-file"):
        assert target in broken.stderr
