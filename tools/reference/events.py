"""The rows of the activity file and the events of the log, from the event classes."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import get_type_hints

import attrs

from tollbook import events
from tollbook.adapters.schema.descriptions import attribute_docs
from tollbook.domain.catalogue import row_types, topics
from tollbook.domain.core.event import Event
from tollbook.domain.core.inputs import inputs
from tools.reference.markdown import Pages, codes, default, doc, item, link, value

ROWS = """\
Each `type` of row in an [activity file](../guides/recording.md#the-activity-file), with its
columns. `tollbook record` and `book.record` take the same types and columns. Every row also has a
`date`, and any row may have a `ref`."""

EVENTS = """\
Every kind of event, by the name under which it is stored (its *topic*), with its class in
`tollbook.events`. Each also has the fields of [`Event`](api.md#event). A stored event leaves out
any field that is at its default.

An event that a [row](rows.md) records has that row's columns as fields, except that `date` is
called `on` and `class` is called `service_class`. Only its further fields are listed here. An event
with no row is recorded by a command, by the close, or together with another event."""


def pages() -> Pages:
    return {
        "rows.md": ["# Rows", ROWS, *_by_subject(row_types().values(), "row")],
        "events.md": ["# Events", EVENTS, *_by_subject(topics().values(), "topic"), *_others()],
    }


def _by_subject(kinds: Iterable[type[Event]], name: str) -> Iterator[str]:
    def subject(kind: type[Event]) -> str:
        return (kind.topic or "entry").partition(".")[0]

    for title, group in groupby(sorted(kinds, key=lambda k: (subject(k), vars(k)[name])), subject):
        yield f"## {title.capitalize()} {'rows' if name == 'row' else 'events'}"
        for kind in group:
            yield from _row(kind) if name == "row" else _event(kind)


def _others() -> Iterator[str]:
    yield "## Other classes"
    yield "`tollbook.events` also has the bases that events share, and the types inside them."
    exported = (getattr(events, name) for name in sorted(events.__all__))
    others = (kind for kind in exported if kind not in topics().values())
    yield "\n".join(item(kind.__name__, (), doc(kind)) for kind in others)


def _row(kind: type[Event]) -> Iterator[str]:
    yield f"### `{kind.row}`"
    yield doc(kind)
    if kind.may_be_future:
        yield "It may be dated in the future."
    if getattr(kind, "may_precede_opening", False):
        yield "It may be dated before its account was opened."
    columns = (each for each in inputs(kind).values() if each.name not in ("on", "override"))
    yield _fields(kind, {each.name: each.column for each in columns})


def _event(kind: type[Event]) -> Iterator[str]:
    yield f"### `{kind.topic}`"
    by_row = f", recorded by the row {link(f'`{kind.row}`', 'rows.md')}" if kind.row else ""
    summary = doc(kind).partition("\n\n")[0] if kind.row else doc(kind)
    yield f"`{kind.__name__}`, version {kind.version}{by_row}. {summary}"
    told = {*attrs.fields_dict(Event), *(inputs(kind) if kind.row else ())}
    yield _fields(kind, {name: name for name in attrs.fields_dict(kind) if name not in told})


def _fields(kind: type[Event], names: dict[str, str]) -> str:
    """First their names, and then a line for each that needs more than its name."""
    hints, docs = get_type_hints(kind, include_extras=True), attribute_docs(kind)
    if kind.answers and kind.answers.row:
        docs.setdefault("of", f"The `ref` of the {link(f'`{kind.answers.row}`', 'rows.md')} row.")
    listed: dict[str, list[str]] = {"Required": [], "Optional": []}
    lines = []
    for field in (field for field in attrs.fields(kind) if field.name in names):
        name, is_needed = field.name, field.default is attrs.NOTHING
        said = value(hints[name])
        notes = [said if "`" in said else said == "flag" and "yes or no", default(field.default)]
        if is_needed or name != "ref":
            listed["Required" if is_needed else "Optional"].append(names[name])
        if name in docs or any(notes):
            lines.append(item(names[name], notes, docs.get(name, "")))
    summary = " ".join(f"{label}: {codes(found)}." for label, found in listed.items() if found)
    return "\n\n".join(filter(None, [summary, "\n".join(lines)]))
