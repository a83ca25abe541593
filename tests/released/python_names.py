"""The Python interface: what can be imported, and all that can be reached from there."""

import ast
import dis
import inspect
import sys
from functools import cache, cached_property
from importlib import import_module
from types import SimpleNamespace
from typing import Unpack, get_args, get_origin, get_type_hints

import tollbook
from tollbook.domain.core.event import Event

MODULES = ["tollbook", "tollbook.aggregates", "tollbook.answers", "tollbook.events"]
"""All that each of these exports is public."""

DOCUMENTED = [
    "tollbook.alembic:include_name",
    "tollbook.django:open_book",
    "tollbook.tariffs.rating.call:Call",
    "tollbook.tariffs.rating.rater:Rater",
    "tollbook.tariffs.rating.usage:price_usage",
    "tollbook.tariffs.shipped:shipped",
    "tollbook.testing:Timeline",
]
"""What the docs import from elsewhere."""

MADE_BY_USERS = {"AuditRule", "Call", "CallFile", "Rater", "ReadOptions", "Timeline"}
WITH_PUBLIC_METHODS = ("tollbook.api.", "tollbook.testing", "tollbook.tariffs.rating.rater")
"""Elsewhere, as in an answer, only the attributes are public."""

WORKINGS = {
    "Aggregate.has_ref",
    "Aggregate.history",
    "Aggregate.invariants",
    "Aggregate.stream_name",
    "Event.filed",
    "Event.originator_id",
    "Rated.quote",
    "Rater.governs",
    "Rater.rate_each",
    "Rater.ringing_in",
    "Tariff.facts",
    "Tariff.set_days",
}
"""Attributes by which the book's own parts speak to each other. Nothing is promised of them."""


def python_names():
    """The imports, and the members of each class that they lead to, which `gives` names."""
    exported = (f"{module}:{name}" for module in MODULES for name in import_module(module).__all__)
    paths = [*exported, *DOCUMENTED]
    reached, classes = [], {}
    imports = {path: _imported(path, reached) for path in paths}
    while reached:
        if _name(kind := reached.pop()) not in classes:
            classes[_name(kind)] = dict(sorted(_members(kind, reached)))
    return {"imports": imports, "classes": dict(sorted(classes.items()))}


def _imported(path, reached):
    module, name = path.split(":")
    value = getattr(import_module(module), name)
    if not inspect.isclass(value):
        return _function("function", value, reached)
    found = {"kind": "class", **_gives(value, reached)}
    if issubclass(value, Exception):
        found["bases"] = [base.__name__ for base in value.__mro__[1:-2]]
    if name in MADE_BY_USERS:
        found["parameters"] = _parameters(value, {})
    return found


def _members(kind, reached):
    members = {}
    for base in reversed([base for base in kind.__mro__ if _is_ours(base)]):
        if inspect.isfunction(initializer := vars(base).get("__init__")):
            stores = (i for i in dis.get_instructions(initializer) if i.opname == "STORE_ATTR")
            members |= {
                s.argval: {"kind": "attribute"} for s in stores if _is_public(kind, s.argval)
            }
        for name in vars(base):
            value = inspect.getattr_static(base, name)
            if not _is_public(kind, name):
                continue
            if isinstance(value, property | cached_property):
                getter = value.fget if isinstance(value, property) else value.func
                members[name] = {"kind": "attribute", **_gives(_hints(getter)["return"], reached)}
            elif base.__module__.startswith(WITH_PUBLIC_METHODS):
                if isinstance(value, classmethod):
                    members[name] = _function("class method", value.__func__, reached)
                elif inspect.isfunction(value):
                    members[name] = _function("method", value, reached)
        hints = get_type_hints(base, localns=_namespace(base.__module__))
        for name in inspect.get_annotations(base):
            if _is_public(kind, name) and (kind is not Event or _is_on_every_event(name)):
                members[name] = {"kind": "attribute", **_gives(hints[name], reached)}
    return members.items()


def _is_public(kind, name):
    is_hidden = name.startswith("_") or any(
        f"{k.__name__}.{name}" in WORKINGS for k in kind.__mro__
    )
    return name in ("__enter__", "__iter__") or not is_hidden


def _is_on_every_event(name):
    """The other class variables are how an event's class speaks to the book."""
    return name in ("topic", "version", "row") or name in inspect.signature(Event).parameters


def _function(kind, function, reached):
    hints = _hints(function)
    parameters = _parameters(function, hints)
    return {"kind": kind, "parameters": parameters, **_gives(hints["return"], reached)}


def _parameters(function, hints):
    given = inspect.signature(function).parameters.values()
    found = {}
    public = (p for p in given if p.name not in ("self", "cls") and not p.name.startswith("_"))
    for place, each in enumerate(public):
        if get_origin(hint := hints.get(each.name)) is Unpack:
            keywords = get_args(hint)[0].__annotations__
            found |= {name: {"kind": "keyword", "required": False} for name in keywords}
            if each.name == "details":  # which release 1.0.0 lists only as **
                found["**"] = {"kind": "variadic", "required": False}
        elif each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            stars = "*" if each.kind is each.VAR_POSITIONAL else "**"
            found[stars] = {"kind": "variadic", "required": False}
        else:
            kind = "positional" if each.kind is each.POSITIONAL_ONLY else "keyword"
            found[each.name] = {"kind": kind, "required": each.default is each.empty}
            if each.kind is not each.KEYWORD_ONLY:
                found[each.name]["place"] = place
    return found


def _gives(hint, reached):
    """An event of one topic goes by that topic, whose fields are listed with the formats."""
    found = {}
    for kind in _classes_in(hint):
        if issubclass(kind, Event) and kind.topic:
            found.setdefault("topics", []).append(kind.topic)
        else:
            reached.append(Event if issubclass(kind, Event) else kind)
            found.setdefault("gives", []).append(_name(reached[-1]))
    return found


def _classes_in(hint):
    if get_origin(hint) is None and inspect.isclass(hint) and _is_ours(hint):
        yield hint
    for argument in get_args(hint):
        yield from _classes_in(argument)


def _hints(function):
    """Of the result and of `**` keywords. Another's alias may quote a name not at hand."""
    function = inspect.unwrap(function)
    names = ("return", "options", "details")
    wanted = {n: hint for n, hint in function.__annotations__.items() if n in names}
    return get_type_hints(SimpleNamespace(__annotations__=wanted), _namespace(function.__module__))


@cache
def _namespace(name):
    """A module's names, with those that it imports for type checkers only."""
    module = sys.modules[name]
    namespace = dict(vars(module))
    for node in ast.parse(inspect.getsource(module)).body if "TYPE_CHECKING" in namespace else ():
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            exec(compile(ast.Module(node.body, []), name, "exec"), namespace)
    return namespace


def _is_ours(kind):
    return kind.__module__.startswith("tollbook.")


def _name(kind):
    if getattr(tollbook, kind.__name__, None) is kind:
        return kind.__name__
    return f"{kind.__module__.removeprefix('tollbook.')}.{kind.__name__}"
