"""The help of `record`: the types of row, and the columns of one."""

from typing import Any, Literal, get_args, get_origin, get_type_hints

import attrs

from tollbook.adapters.schema.descriptions import attribute_docs
from tollbook.cli.output import cell, page_width, say, wrapped
from tollbook.cli.rows.reading import columns_of, kind_named
from tollbook.domain.catalogue import row_types
from tollbook.domain.core.event import Event
from tollbook.domain.core.inputs import Input, inputs
from tollbook.domain.core.kinds import required

_VALUES = {"number": "AMOUNT", "count": "N", "day": "DATE", "flag": "[yes|no]", "phone": "NUMBER"}


def show_types() -> None:
    """Each with its meaning: those of an account, and then the others."""
    kinds = dict(sorted(row_types().items()))
    column = max(map(len, kinds)) + 4
    for title, of_account in (("Types with an ACCOUNT", True), ("Types with none", False)):
        say(title)
        for row, kind in kinds.items():
            if ("account" in inputs(kind)) is of_account:
                _say_beside(row, column, _meaning(kind)[0])
        say()
    say("`tollbook record TYPE --help` lists the columns of a type.")


def show_columns(word: str) -> None:
    """What a type means, and what each of its columns takes."""
    kind = kind_named(word)
    account = " ACCOUNT" if "account" in inputs(kind) else ""
    say(f"Usage: tollbook record {kind.row}{account} [--COLUMN VALUE]...", "")
    for paragraph in _meaning(kind):
        say(*wrapped(paragraph, page_width()), "")
    columns = {
        f"--{flag} {_VALUES.get(each.kind.spelling, 'TEXT')}": each
        for flag, each in columns_of(kind).items()
    }
    say("Columns")
    for flag, each in columns.items():
        _say_beside(flag, max(map(len, columns)) + 4, _notes(kind, each))
    say("", "Every type takes --on, --by, --key, --override, --dry-run, --book and --json.")


def _say_beside(label: str, column: int, text: str) -> None:
    say(*wrapped(text, max(page_width(), 2 * column), f"  {label}".ljust(column)) or [f"  {label}"])


def _meaning(kind: type[Event]) -> list[str]:
    return [" ".join(paragraph.split()) for paragraph in (kind.__doc__ or "").split("\n\n")]


def _notes(kind: Any, column: Input) -> str:
    notes = ["Required." if column.required else "Optional."]
    hint = required(get_type_hints(kind)[column.name])
    if get_origin(hint) is Literal:
        notes.append(f"One of {', '.join(get_args(hint))}.")
    if said := attribute_docs(kind).get(column.name):
        notes.append(said.replace("`", ""))
    elif column.name == "of" and kind.answers:
        notes.append(f"The ref of the {kind.answers.row} that it concerns.")
    elif column.name == "ref":
        notes.append("Its own reference, by which a repeat is known.")
    if column.name in kind.secrets:
        notes.append("Never shown.")
    if not column.required and (default := attrs.fields_dict(kind)[column.name].default):
        notes.append(f"Default: {cell(default)}.")
    return " ".join(notes)
