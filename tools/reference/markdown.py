"""The pieces of which a page is made. A page is a list of blocks, such as paragraphs and lists."""

import inspect
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, Literal, get_args, get_origin

from tollbook.domain.core.kinds import kind_of, required

Pages = dict[str, Iterable[str]]

_SPELLINGS = {"count": "whole number", "day": "date", "phone": "telephone number"}


def doc(thing: object) -> str:
    """Its own docstring, and never an inherited one."""
    own = vars(thing).get("__doc__") if isinstance(thing, type) else thing.__doc__
    return inspect.cleandoc(own or "")


def one_line(text: str) -> str:
    return " ".join(text.split())


def literal(text: str) -> str:
    """Text that is not Markdown, such as a tariff's. Two dollar signs would make a formula."""
    return re.sub(r"([\\*<\[$|])", r"\\\1", text)


def codes(words: Iterable[object]) -> str:
    return ", ".join(f"`{word}`" for word in words)


def link(title: str, page: str = "") -> str:
    """To the heading that has this title."""
    anchor = re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
    return f"[{title}]({page}#{anchor})"


def item(name: str, notes: Iterable[object], text: str = "") -> str:
    """A line of a list: - `name` (note; note): text"""
    said = "; ".join(str(note) for note in notes if note)
    return f"- `{name}`" + (f" ({said})" if said else "") + (f": {one_line(text)}" if text else "")


def table(headings: Sequence[str], rows: Iterable[Iterable[str]]) -> str:
    top, *rest = (f"| {' | '.join(row)} |" for row in (headings, *rows))
    return "\n".join([top, "|---" * len(headings) + "|", *rest])


def choices(annotation: Any) -> tuple[str, ...]:
    single = required(annotation)
    return get_args(single) if get_origin(single) is Literal else ()


def value(annotation: Any) -> str:
    """What a single value may be, in a word or as its choices. Empty for anything else."""
    if not (kind := kind_of(annotation)):
        return ""
    return codes(choices(annotation)) or _SPELLINGS.get(kind.spelling, kind.spelling)


def default(given: object) -> str:
    """Nothing is said of one that is empty, zero or false."""
    if given is True:
        return "default `true`"
    listed = given if isinstance(given, tuple) else (given,)
    is_plain = given and all(isinstance(each, str | int | Decimal) for each in listed)
    return f"default {codes(listed)}" if is_plain else ""
