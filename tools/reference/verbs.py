"""The verbs, from their help, with the JSON keys that each prints on a sample book."""

import inspect
import io
import json
import os
import shlex
from collections import Counter
from collections.abc import Iterator
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, get_type_hints
from unittest import mock

import typer.main

from tests.public.asking import DAY, lay_out
from tollbook import cli
from tools.reference.markdown import Pages, choices, codes, default, item

INTRODUCTION = """\
`tollbook --help` lists the verbs, and `tollbook VERB --help` prints what is said of each here. The
JSON keys are those that a verb prints with `--json`, with the keys of a list's members in brackets.
Most are explained with the [answers](answers.md) of the Python API. A verb that only asks
opens the book read-only."""

SAMPLES = f"""\
find Example
show LATE --on {DAY}
register payouts --on {DAY}
register unclaimed --after-days 1 --on {DAY}
tariff schema
clock
backup backup.db
import activity.csv --draft-mapping
import-dial-plan plan.toml
record open GONE --tariff fidelity-mo --class business --name Gone --on {DAY}
record disconnect GONE --reason customer --on {DAY}
erase GONE
lock 2024-01-31
"""
"""Command lines for the verbs that the first release's own lines leave out."""

_SHARED_BY = 3
"""An option that so many verbs take is explained once."""


def pages() -> Pages:
    return {"verbs.md": _page()}


def _page() -> Iterator[str]:
    root: Any = typer.main.get_command(cli.application())
    groups = {
        group.title: dict(v for name in group.members for v in _verbs(name, root.commands[name]))
        for group in cli.GROUPS
    }
    uses = Counter(line for verb in root.commands.values() for line in _every_option(verb))
    shared = [line for line, n in uses.items() if n >= _SHARED_BY and line.startswith("- `--")]
    keys = _json_keys([name for verbs in groups.values() for name in verbs])
    yield from ("# Verbs", INTRODUCTION, cli.HELP.partition("\n\n")[2].strip())
    yield from ("## Shared options", "\n".join(shared))
    for title, verbs in groups.items():
        yield f"## {title}"
        for name, command in verbs.items():
            yield from _verb(name, command, shared, keys[name])


def _every_option(verb: Any) -> list[str]:
    """Each once, for a verb that has verbs of its own."""
    lines = (line for _, command in _verbs("", verb) for line in _options(command).values())
    return list(dict.fromkeys(lines))


def _verbs(name: str, command: Any) -> Iterator[tuple[str, Any]]:
    if not hasattr(command, "commands"):
        yield name, command
    for inner, child in getattr(command, "commands", {}).items():
        yield from _verbs(f"{name} {inner}", child)


def _verb(name: str, command: Any, shared: list[str], keys: list[str]) -> Iterator[str]:
    arguments = (_shown(p) for p in command.params if p.param_type_name == "argument")
    options = _options(command)
    common = [flag for flag, line in options.items() if line in shared]
    yield f"### `{name}`"
    yield f"```text\n{' '.join(['tollbook', name, *arguments])}\n```"
    yield inspect.cleandoc(command.help)
    yield "\n".join(
        [
            *(line for flag, line in options.items() if flag not in common),
            f"- [Shared options](#shared-options): {codes(common)}",
            *(f"- JSON keys: {each}" for each in keys),
        ]
    )


def _shown(argument: Any) -> str:
    name = argument.metavar or argument.name.upper()
    return name if argument.required or "[" in name else f"[{name}]"


def _options(command: Any) -> dict[str, str]:
    """The line of each option, and of each argument that has help."""
    hints, lines = get_type_hints(command.callback), {}
    for each in command.params:
        if each.param_type_name == "argument":
            if each.help:
                lines[each.name] = item(_shown(each), (), each.help)
            continue
        flags = " or ".join(each.opts)
        name = flags if each.is_flag else f"{flags} {each.metavar or 'VALUE'}"
        notes = (
            each.required and "required",
            codes(choices(hints[each.name])),
            default(each.default),
        )
        lines[each.opts[0]] = item(name, notes, each.help or "")
    return lines


def _json_keys(names: list[str]) -> dict[str, list[str]]:
    """For each verb, each form of its answer. A verb that has no sample raises LookupError."""
    forms: dict[str, list[dict[str, dict[str, None]]]] = {name: [] for name in names}
    clean = {key: text for key, text in os.environ.items() if not key.startswith("TOLLBOOK_")}
    with TemporaryDirectory() as folder, chdir(folder), mock.patch.dict(os.environ, clean, True):
        lay_out(Path(folder))
        Path("plan.toml").write_text('area_code = "505"')
        released = json.loads(Path("names.json").read_text("utf-8"))["json"]
        for line in [*released, *SAMPLES.splitlines()]:
            name = next(name for name in names if f"{line} ".startswith(f"{name} "))
            form = {key: _members(each) for key, each in _printed(line).items()}
            if list(form) not in map(list, forms[name]):
                forms[name].append(form)
    if lacking := [name for name, found in forms.items() if not found]:
        raise LookupError(f"add a line to SAMPLES for {', '.join(lacking)}")
    return {name: [_listed(form) for form in found] for name, found in forms.items()}


def _printed(line: str) -> dict[str, Any]:
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as errors:
        status = cli.main([*shlex.split(line), "--json"])
    if status not in (0, 3):
        raise RuntimeError(f"tollbook {line}: {errors.getvalue()}")
    return dict(json.loads(out.getvalue()))


def _members(printed: object) -> dict[str, None]:
    members = printed if isinstance(printed, list) else []
    return dict.fromkeys(key for each in members if isinstance(each, dict) for key in each)


def _listed(form: dict[str, dict[str, None]]) -> str:
    return ", ".join(f"`{k}` ({codes(inner)})" if inner else f"`{k}`" for k, inner in form.items())
