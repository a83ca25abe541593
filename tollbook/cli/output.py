"""Answers on a terminal. Users' text is shown as text: no markup, and no control characters."""

import json
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import tollbook
from tollbook.adapters.plain import figure, plain
from tollbook.domain.core.event import Event
from tollbook.domain.core.reasons import Reason

CITATION = r"\[clause "


def harmless(text: str) -> str:
    """With each character that a terminal would act on spelt out."""
    return (
        text
        if text.isprintable()
        else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    )


def _write(stream: Any, text: str) -> None:
    encoding = getattr(stream, "encoding", None) or "utf-8"
    stream.write(text.encode(encoding, "backslashreplace").decode(encoding) + "\n")


def say(*lines: str) -> None:
    """On standard output. With no lines, an empty one."""
    _write(sys.stdout, "\n".join(map(harmless, lines or ("",))))


def page_width() -> int:
    """The terminal's, but no wider than is good to read."""
    return min(shutil.get_terminal_size((100, 24)).columns, 110)


def wrapped(text: str, width: int, first: str = "", *, whole: str = "") -> list[str]:
    """Lines that hang from `first`. None ends within a match of the pattern `whole`."""
    glue = "\N{NO-BREAK SPACE}"
    glued = re.sub(whole, lambda found: found[0].replace(" ", glue), harmless(text))
    wrapper = textwrap.TextWrapper(width, first, " " * len(first), break_on_hyphens=False)
    return [line.replace(glue, " ") for line in wrapper.wrap(glued)]


def complain(message: str, label: str = "error") -> None:
    """On standard error."""
    _write(sys.stderr, "\n".join(map(harmless, f"tollbook: {label}: {message}".split("\n"))))


def warn(warnings: Iterable[str]) -> None:
    """Each on standard error."""
    for warning in warnings:
        complain(warning, "warning")


def show_json(answer: object) -> None:
    """Indented on a terminal, and else on one line."""
    _write(sys.stdout, json.dumps(plain(answer), indent=2 if sys.stdout.isatty() else None))


def cell(value: object) -> str:
    """A value as a table shows it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return figure(value)
    return "" if value is None else harmless(str(value))


def entry_cells(event: Event) -> tuple[object, ...]:
    """An event's effect on the balance, and when, by whom and from where it was recorded."""
    return event.effect or None, f"{event.recorded_at:%Y-%m-%d %H:%M}", event.by, event.source


def show_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Figures stand to the right. Nothing is cut short, so that no cent can go missing."""
    rows = list(rows)
    right = [any(type(row[n]) in (Decimal, int) for row in rows) for n in range(len(headings))]
    texts = [list(headings), *([cell(value) for value in row] for row in rows)]
    widths = [max(len(row[n]) for row in texts) for n in range(len(headings))]
    texts.insert(1, ["-" * min(width, 60) for width in widths])
    layout = "  ".join(f"{{:{'>' if r else '<'}{w}}}" for r, w in zip(right, widths, strict=True))
    say(*(layout.format(*row).rstrip() for row in texts))


def show_figures(title: str, figures: Mapping[str, object]) -> None:
    """Under a title, each with its label."""
    cells = {label: cell(value) for label, value in figures.items()}
    left, right = max(map(len, cells)), max(map(len, cells.values()))
    say(title, *(f"  {label:<{left}}  {text:>{right}}" for label, text in cells.items()))


def cited(text: str, clause: str, events: Sequence[int] = ()) -> str:
    """A text, and after it in brackets the clause and the events that it rests on."""
    listed = ", ".join(map(str, events))
    notes = (clause and f"clause {clause}", listed and f"events {listed}")
    source = "; ".join(filter(None, notes))
    return f"{text} [{source}]" if source else text


def show_reasons(reasons: Iterable[Reason], *, conditions: bool = False) -> None:
    """Each with its clause and its events; a reading is shown the first time it applies."""
    width, readings = page_width(), set()
    say()
    for reason in reasons:
        mark = ("  met      " if reason.met else "  NOT MET  ") if conditions else "  "
        events = reason.events if len(reason.events) <= 8 else ()
        lines = [(mark, cited(reason.text, reason.clause, events))]
        if reason.reading and reason.reading not in readings:
            readings.add(reason.reading)
            lines.append((" " * (len(mark) + 2), f"Reading: {reason.reading}"))
        for first, text in lines:
            say(*wrapped(text, width, first, whole=CITATION))


def show_eligibility(question: str, answer: "tollbook.Eligibility") -> None:
    """The question, its yes or no, and each condition."""
    if answer.eligible:
        verdict = "Yes."
    elif answer.earliest:
        verdict = f"No. If nothing more happens, the first day is {answer.earliest}."
    else:
        verdict = "No, and it stays no if nothing more happens."
    say(f"{question} {verdict}")
    show_reasons(answer.reasons, conditions=True)


@contextmanager
def progress(noun: str) -> Iterator[Callable[[int], None] | None]:
    """A running count on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console

    with Console(stderr=True).status(f"0 {noun}") as status:
        yield lambda done: status.update(f"{done:,} {noun}")
