"""A snapshot of the public surface, and what a later one may not do to it."""

from typing import Literal, get_args, get_origin, get_type_hints

import attrs
import typer.main

from tests.released.python_names import python_names
from tollbook import pytest_plugin
from tollbook.adapters.plain import plain
from tollbook.cli import application
from tollbook.domain.catalogue import row_types, topics
from tollbook.domain.core.event import Event
from tollbook.domain.core.inputs import inputs
from tollbook.domain.core.kinds import required
from tollbook.projections.audit.checking import codes
from tollbook.tariffs.edition import Heading
from tollbook.tariffs.overlay import RulesHeading
from tollbook.tariffs.parts import PARTS
from tollbook.tariffs.schema.short_key import short_keys
from tollbook.tariffs.schema.terms import Terms


def snapshot():
    tables = {key: {"fields": _fields(kind)} for key, kind in PARTS.items()}
    return {
        **python_names(),
        "verbs": dict(_verbs(typer.main.get_command(application()))),
        "rows": {row: _columns(kind) for row, kind in sorted(row_types().items())},
        "every_event": _fields(Event),
        "topics": {topic: _topic(kind) for topic, kind in sorted(topics().items())},
        "audit_codes": list(codes()),
        "tariff_keys": _fields(Heading) | _fields(Terms) | tables,
        "rules_keys": _fields(RulesHeading),
        "fixtures": [
            name
            for name, value in vars(pytest_plugin).items()
            if getattr(value, "__wrapped__", None)
        ],
    }


def _verbs(group, prefix=""):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from _verbs(command, f"{prefix}{name} ")
        else:
            yield prefix + name, dict(_arguments(command))


def _arguments(command):
    """An argument goes by its place, since nobody types its name."""
    positional = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        if each in positional:
            kind = "arguments" if each.nargs == -1 else "argument"
            yield f"#{positional.index(each) + 1}", {"kind": kind, "required": each.required}
        else:
            kind = "flag" if each.is_flag else "repeated option" if each.multiple else "option"
            for flag in [*each.opts, *each.secondary_opts]:
                yield flag, {"kind": kind, "required": each.required}


def _columns(kind):
    return {each.column: {"required": each.required} for each in inputs(kind).values()}


def _topic(kind):
    common = _fields(Event)
    own = {name: field for name, field in _fields(kind).items() if common.get(name) != field}
    return {"version": kind.version, "fields": own}


def _fields(kind, within=()):
    """A stored event leaves out a field at its default, and so may a tariff file."""
    hints, found, within = get_type_hints(kind), {}, (*within, kind)
    for field in (field for field in attrs.fields(kind) if field.init):
        found[field.alias] = {"required": field.default is attrs.NOTHING}
        found[field.alias] |= _contents(hints[field.name], within)
        default = field.default
        if isinstance(default, attrs.Factory):
            default = default.factory()
        if default is not attrs.NOTHING and not attrs.has(type(default)):
            found[field.alias]["default"] = plain(default)
    for name, short in short_keys(kind).items():
        found[name] = {"required": False, "default": plain(short.default)} | _contents(short.kind)
    return found


def _contents(hint, within=()):
    """A table that holds its own kind is described once."""
    hint = required(hint)
    if get_origin(hint) is Literal:
        return {"choices": list(get_args(hint))}
    if get_origin(hint) in (tuple, dict):
        return _contents(get_args(hint)[get_origin(hint) is dict], within)
    is_new = isinstance(hint, type) and attrs.has(hint) and hint not in within
    return {"fields": _fields(hint, within)} if is_new else {}


def breaks(old, new):
    """Each way in which something written against `old` would fail on `new`."""
    upcast = {
        topic: {}
        for topic, was in old["topics"].items()
        if new["topics"].get(topic, was)["version"] > was["version"]
    }
    old = old | {"topics": old["topics"] | upcast}
    new = new | {"topics": new["topics"] | upcast}
    found = []
    for part in sorted(old.keys() - {"classes", "json"}):
        found += _lost(old[part], new[part], part)
    return found + list(_lost_members(old, new))


def _lost_members(old, new):
    """Classes are paired by how they are reached, so one that is not exported may be renamed."""
    waiting, seen = [(old["imports"], new["imports"])], set()
    while waiting:
        before, after = waiting.pop()
        for name in (name for name in before if name in after):
            now = after[name].get("gives", [])
            for place, was in enumerate(before[name].get("gives", [])):
                heir = was if was in now else next(iter(now[place:]), None)
                if heir is None:
                    yield f"{name} no longer gives {was}"
                elif (was, heir) not in seen:
                    seen.add((was, heir))
                    waiting.append((old["classes"][was], new["classes"][heir]))
                    yield from _lost(*waiting[-1], was)


def _lost(old, new, path):
    if isinstance(old, list):
        yield from (f"{path}: {item} is gone" for item in old if item not in new)
        return
    for key, was in old.items():
        if key == "gives" or (key == "required" and was is True):
            continue
        if key not in new:
            yield f"{path}: {key} is gone"
        elif isinstance(was, dict | list) and (key != "default" or _is_described(was)):
            yield from _lost(was, new[key], f"{path} {key}")
        elif new[key] != was:
            yield f"{path}: {key} was {was!r}, and is {new[key]!r}"
    for key, now in new.items():
        if key not in old and isinstance(now, dict) and now.get("required") is True:
            yield f"{path}: {key} is new, and required"


def _is_described(value):
    """Tells a field that is called `default` from the default of a field."""
    return isinstance(value, dict) and "required" in value
