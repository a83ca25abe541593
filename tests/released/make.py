"""Writes a release's folder: `python -m tests.released.make 1.1.0`."""

import argparse
import gzip
import json
import os
import re
import shutil
import sqlite3
from contextlib import chdir, closing
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.released import answers, names, scenario
from tollbook.domain.catalogue import topics


def files():
    """A release's files by name, made in the current folder."""
    inputs = {name: text.encode() for name, text in scenario.input_files().items()}
    for name, content in inputs.items():
        Path(name).write_bytes(content)
    scenario.build("tollbook.db")
    with closing(sqlite3.connect("tollbook.db")) as connection:
        if not connection.execute("SELECT 1 FROM tollbook_checkpoints").fetchall():
            raise SystemExit("the scenario has no checkpoint")
    database = Path("tollbook.db").read_bytes()
    with scenario.open_book("tollbook.db", "2024-07-01") as book:
        if missing := sorted(topics().keys() - {event.topic for event in book.follow()}):
            raise SystemExit(f"the scenario has no event of {', '.join(missing)}")
        book.export("export.jsonl")
        answered = answers.answers(book) + answers.personal_answers(book)
        stored = {"seal": book.seal(), "answers": answered}
        lines = answers.command_lines(book)
    surface = names.snapshot()
    if missing := [verb for verb in surface["verbs"] if not _is_run(verb, lines)]:
        raise SystemExit(f"no command line runs {', '.join(missing)}")
    surface["json"] = {line: answers.json_keys(line) for line in lines}
    return inputs | {
        "book.db.gz": gzip.compress(database, mtime=0),
        "export.jsonl.gz": gzip.compress(Path("export.jsonl").read_bytes(), mtime=0),
        "answers.json": f"{_laid_out(stored, 2)}\n".encode(),
        "names.json": f"{_laid_out(surface, 3)}\n".encode(),
    }


def _is_run(verb, lines):
    return any(f"{line} ".startswith(f"{verb} ") for line in lines)


def _laid_out(value, depth, indent=""):
    """JSON with a line for each entry down to a depth, so that it can be read and compared."""
    if not depth or not value or not isinstance(value, dict | list):
        return json.dumps(value)
    inner, is_dict = indent + " ", isinstance(value, dict)
    entries = (
        inner + (f"{json.dumps(key)}: " if is_dict else "") + _laid_out(item, depth - 1, inner)
        for key, item in (value.items() if is_dict else enumerate(value))
    )
    opening, closing = "{}" if is_dict else "[]"
    return "\n".join([opening, ",\n".join(entries), indent + closing])


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("version")
    parser.add_argument("--force", action="store_true", help="replace a version not yet released")
    given = parser.parse_args(arguments)
    if not (version := re.fullmatch(r"v?(\d+\.\d+\.\d+)", given.version)):
        parser.error(f"{given.version!r} is not a version such as 1.0.0")
    folder = scenario.HERE / f"v{version[1]}"
    if folder.exists() and not given.force:
        parser.error(f"{folder.name} exists, and a release's files never change; see --force")
    # The command lines must reach the scenario's book, and no other.
    for name in [name for name in os.environ if name.startswith("TOLLBOOK_")]:
        del os.environ[name]
    with TemporaryDirectory() as scratch, chdir(scratch):
        made = files()
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir()
    for name, content in made.items():
        (folder / name).write_bytes(content)
    print(f"Wrote {len(made)} files to {folder.name}.")


if __name__ == "__main__":
    main()
