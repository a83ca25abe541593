"""Writes docs/events.md from the event classes: `make reference`."""

import inspect
import json
from itertools import groupby
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints

import attrs

from tollbook.adapters.schema.json_schema import tariff_schema
from tollbook.domain.catalogue import topics
from tollbook.domain.core.event import STAMPS
from tollbook.domain.core.inputs import inputs
from tollbook.domain.core.kinds import required
from tollbook.domain.voiding import VoidRow

PAGE = Path(__file__).parent.parent / "docs" / "events.md"
SCHEMA = PAGE.with_name("tariff.schema.json")

INTRODUCTION = """\
# Events

Every kind of event, by its stored name (*topic*), with its class in `tollbook.events` and its row
in the [activity file](activity.md). An event with no row is recorded by a command, by `close-day`,
or together with another. `make reference` writes this page from the classes.

Every row has `date` and `type`, and may have a `ref`. Optional columns are in brackets. In a
stored event `date` is called `on` and `class` is `service_class`, a field at its default is left
out, and the book adds `recorded_at`, `by`, `source` and, where a command had them, `override`,
`key` and `request`. [Personal fields](guides/evidence.md#erase-a-customer) are kept beside it.
All are at version 1.
"""

_EVERYWHERE = {*STAMPS, "on", "override"}


def _fields(kind):
    hints, given = get_type_hints(kind, include_extras=True), inputs(kind)
    needed, optional = [], []
    for field in attrs.fields(kind):
        is_needed = field.default is attrs.NOTHING
        if field.name in _EVERYWHERE or (field.name == "ref" and not is_needed):
            continue
        if kind.row and field.name not in given:
            continue
        text = f"`{given[field.name].column if kind.row else field.name}`"
        if get_origin(choices := required(hints[field.name])) is Literal:
            text += f" ({', '.join(get_args(choices))})"
        (needed if is_needed else optional).append(text)
    return ", ".join(needed) + (f" [{', '.join(optional)}]" if optional else "")


def _line(kind):
    meaning = " ".join(inspect.cleandoc(vars(kind)["__doc__"]).split("\n\n")[0].split())
    names = (
        f"`{name}`" if name else "" for name in (kind.topic, kind.topic and kind.__name__, kind.row)
    )
    return f"| {' | '.join(names)} | {_fields(kind)} | {meaning} |"


def _subject(kind):
    return (kind.topic or "entry").split(".")[0]


def page():
    lines = [INTRODUCTION]
    kinds = sorted([*topics().values(), VoidRow], key=lambda kind: (_subject(kind), kind.topic))
    for subject, group in groupby(kinds, _subject):
        lines += [
            f"## {subject}\n",
            "| Topic | Class | Row | Columns or fields | Meaning |",
            "|---|---|---|---|---|",
        ]
        lines += [*map(_line, group), ""]
    return "\n".join(lines)


def schema():
    """A definition a line, so that a change is easy to find."""
    whole = tariff_schema()
    lines = ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in whole.pop("definitions").items())
    return f'{json.dumps(whole)[:-1]}, "definitions": {{\n{lines}\n}}}}\n'


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
    SCHEMA.write_text(schema(), "utf-8")
