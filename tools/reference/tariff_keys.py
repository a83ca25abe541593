"""The keys of a tariff file, from the classes that read it."""

from collections.abc import Iterator
from typing import Any, get_args, get_origin

import attrs

from tollbook.adapters.schema.descriptions import attribute_docs
from tollbook.tariffs.edition import Heading
from tollbook.tariffs.overlay import RulesHeading
from tollbook.tariffs.parts import PARTS
from tollbook.tariffs.prices.offers import Offer
from tollbook.tariffs.schema.amount import Amount
from tollbook.tariffs.schema.condition import Condition, Level, Tally
from tollbook.tariffs.schema.period import Period, TimeLimit
from tollbook.tariffs.schema.rule import Rule, Term
from tollbook.tariffs.schema.short_key import short_keys
from tollbook.tariffs.schema.terms import Terms
from tollbook.tariffs.structure import choices, hints
from tools.reference.markdown import Pages, default, doc, item, link, value

INTRODUCTION = """\
Every key that [a tariff file](../guides/tariffs.md) may have. Any other key is a fault. A key is
optional unless it is marked as required, and a flag is false unless it says otherwise. `NAME`
stands for a name that you choose. [tariff.schema.json](../tariff.schema.json) has the same keys
for an editor.

Most tables are made of a few general kinds, which come first. A table that is marked as a rule and
a period, for example, takes the keys of both, besides its own."""

GENERAL: dict[type, str] = {
    Rule: "rule",
    Term: "term",
    Period: "period",
    Amount: "amount",
    Condition: "condition",
    Tally: "tally",
    Level: "level",
    Offer: "offer",
}
_OWN_SECTION = 8
"""A table within a table gets a heading if it has so many keys."""


def pages() -> Pages:
    return {"tariff-keys.md": ["# Tariff keys", INTRODUCTION, *_sections()]}


def _sections() -> Iterator[str]:
    seen: dict[type, str] = {}
    yield "## General kinds"
    for kind, name in GENERAL.items():
        yield from (f"### {name.capitalize()}", doc(kind), "\n".join(_keys(kind, "", seen)))
    for title, kind in (("The heading", Heading), ("A state's rules", RulesHeading)):
        yield from (f"## {title}", doc(kind), "\n".join(_keys(kind, "", seen)))
    docs = attribute_docs(Terms)
    for field in attrs.fields(Terms):
        hint, is_needed = hints(Terms)[field.name], field.default is attrs.NOTHING
        yield from _section("##", field.name, hint, docs.get(field.name, ""), is_needed, seen)
    for key, kind in PARTS.items():
        yield from _section("##", key, kind, "", False, seen)


def _section(
    marks: str, key: str, hint: Any, text: str, is_needed: bool, seen: dict[type, str]
) -> Iterator[str]:
    path, kind = _table_in(key, hint)
    yield f"{marks} `{path}`"
    notes = [is_needed and "Required", (said := _holds(hint)) != "table" and f"Kind: {said}"]
    yield " ".join(f"{note}." for note in notes if note)
    yield from (text, _doc(kind))
    if kind:
        seen.setdefault(kind, path)
        later: list[str] = []
        yield "\n".join(_keys(kind, f"{path}.", seen, later if marks == "##" else None))
        yield from later


def _keys(
    kind: type, prefix: str, seen: dict[type, str], sections: list[str] | None = None
) -> Iterator[str]:
    """Its own, without those of a general kind. A long table goes into `sections`, if given."""
    docs = attribute_docs(kind)
    for field in _own_fields(kind, prefix):
        hint, text = hints(kind)[field.alias], docs.get(field.name, "")
        key, is_needed = prefix + field.alias, field.default is attrs.NOTHING
        path, inner = _table_in(key, hint)
        is_new = inner is not None and inner not in seen and field.name != "also"
        if sections is not None and is_new and _is_long(inner):
            sections += _section("###", key, hint, text, is_needed, seen)
            continue
        notes = [is_needed and "required", _holds(hint), default(field.default)]
        if inner in seen and _own_fields(inner, path) and field.name != "also":
            notes.append(f"with the keys of `{seen[inner]}`")
        yield item(path, notes, f"{text} {_doc(inner) if is_new else ''}".strip())
        if inner and is_new:
            seen[inner] = path
            yield from (f"  {line}" for line in _keys(inner, f"{path}.", seen))
    for name, short in short_keys(kind).items():
        also = [f"`{path} = {_toml(given)}`" for path, given in short.implies.items()]
        means = short.path if short.kind is not bool else f"{short.path} = {_toml(short.means)}"
        with_it = f", with {' and '.join(also)}" if also else ""
        yield item(prefix + name, (), f"Short for `{means}`{with_it}.")


def _own_fields(kind: Any, prefix: str) -> list[Any]:
    general = [base for base in kind.__mro__[0 if prefix else 1 :] if base in GENERAL]
    told = {name for base in general for name in attrs.fields_dict(base)}
    return [
        field
        for field in attrs.fields(kind)
        if field.name not in told or not (field.inherited or kind in GENERAL)
    ]


def _is_long(kind: Any) -> bool:
    return len(_own_fields(kind, ".")) + len(short_keys(kind)) >= _OWN_SECTION or "\n\n" in doc(
        kind
    )


def _doc(kind: type | None) -> str:
    return "" if kind in (None, TimeLimit, *GENERAL) else doc(kind)


def _table_in(path: str, hint: Any) -> tuple[str, type | None]:
    """The class of the table that a key holds, if any, and its path."""
    only = choices(hint)[0]
    if get_origin(only) is dict:
        return _table_in(f"{path}.NAME", get_args(only)[1])
    if get_origin(only) is tuple:
        return _table_in(path, get_args(only)[0])
    return path, only if attrs.has(only) else None


def _holds(hint: Any) -> str:
    if said := value(hint):
        return f"one of {said}" if "`" in said else said
    if len(members := choices(hint)) > 1:
        return " or ".join(map(_holds, members))
    if get_origin(only := members[0]) is dict:
        return _holds(get_args(only)[1])
    if get_origin(only) is tuple:
        return f"list, each {_holds(get_args(only)[0])}"
    bases = [base for base in GENERAL if issubclass(only, base)]
    nearest = (base for base in bases if sum(issubclass(each, base) for each in bases) == 1)
    return " and ".join(link(GENERAL[base]) for base in nearest) or "table"


def _toml(given: object) -> str:
    if isinstance(given, dict):
        pairs = ", ".join(f"{key} = {_toml(each)}" for key, each in given.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    return repr(given).replace("'", '"').lower()
