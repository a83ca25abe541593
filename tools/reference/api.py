"""The Python API. What is public is what the tests of released names hold to be so."""

import ast
import inspect
import re
from collections.abc import Iterator
from functools import cache, cached_property
from importlib import import_module
from textwrap import dedent, fill
from typing import Any, Literal, get_args, get_origin

import attrs

import tollbook
from tests.released.python_names import python_names
from tollbook import aggregates, answers, pytest_plugin
from tollbook.adapters.schema.descriptions import attribute_docs
from tools.reference.markdown import Pages, doc, item, link, one_line

INTRODUCTION = """\
Everything that a program may rely on. It is imported from `tollbook`, unless another module is
named. A `book` records facts, an `account` holds the commands for one account, and `then` is the
book as of a day, which holds every question. [Answers and aggregates](answers.md) has the types
that questions return, and [Events](events.md) those that commands return.

An amount may be a `Decimal`, a `str` or an `int`. A float, or a fraction of a cent, is refused. A
day may be a `date` or ISO text. `**options` stands for the four [options](#options) that every
command takes."""

ROOTS = {"Book": "book", "AccountHandle": "account", "AsOf": "then"}
SECTIONS = {
    "Arguments": ("Options", "ReadOptions", "AuditRule"),
    "Events": ("Event",),
    "Tariffs and rating": (
        "load_tariff",
        "shipped",
        "Tariff",
        "CallFile",
        "Rater",
        "Call",
        "price_usage",
    ),
    "Hosts": ("AsyncBook", "Awaited", "open_book", "include_name", "to_json", "draft_mapping"),
    "Testing": ("Timeline",),
}
"""Whatever else is public is an error, or else stands with the answers and aggregates."""


def pages() -> Pages:
    return {"api.md": _api(), "answers.md": _answers()}


def _api() -> Iterator[str]:
    yield from ("# Python API", INTRODUCTION)
    for name, path in _handles().items():
        yield from (f"## `{path}`", _import_line(name), doc(_things()[name]), *_members(name, path))
    yield "## Errors"
    for name in _errors():
        yield from _described(name)
    for title, names in SECTIONS.items():
        yield f"## {title}"
        for name in names:
            yield from _described(next(key for key in _things() if _short(key) == name))
    yield from ("### Fixtures", "With Tollbook installed, pytest has these fixtures.")
    fixtures = {n: f for n, f in vars(pytest_plugin).items() if hasattr(f, "__wrapped__")}
    yield "\n".join(item(name, (), doc(inspect.unwrap(each))) for name, each in fixtures.items())


def _answers() -> Iterator[str]:
    yield "# Answers and aggregates"
    rest = sorted((name for name in _things() if _page_of(name) == "answers.md"), key=_short)
    for title, module in (("Answers", answers), ("Aggregates", aggregates)):
        yield from (f"## {title}", f"{doc(module)} They are imported from `{module.__name__}`.")
        for name in rest:
            if (_things()[name] in vars(aggregates).values()) == (module is aggregates):
                yield from _described(name, imported=False)


def _described(name: str, *, imported: bool = True) -> Iterator[str]:
    thing = _things()[name]
    yield f"### `{_short(name)}`"
    yield _import_line(name) if imported else ""
    if not inspect.isclass(thing):
        yield from (_signature(thing, _short(name)), doc(thing))
        return
    if _is_made_by_users(name) and "__init__" in vars(thing) and not attrs.has(thing):
        yield _signature(thing.__init__, _short(name))
    base = thing.__base__.__name__ if issubclass(thing, Exception) else ""
    yield f"A kind of `{base}`." if base not in ("", "Exception") else ""
    yield doc(thing)
    yield from _members(name, _short(name), "####")


def _members(name: str, path: str, marks: str = "###") -> Iterator[str]:
    kind, members = _things()[name], _surface()["classes"][name]
    declared = [n for base in reversed(kind.__mro__) for n in (*_annotations(base), *vars(base))]
    names = [n for n in dict.fromkeys([*declared, *members]) if n in members and n[0] != "_"]
    attributes = [n for n in names if members[n]["kind"] == "attribute"]
    yield "\n".join(_attribute(kind, n, members[n], _page_of(name)) for n in attributes)
    methods = (n for n in names if n not in attributes)
    for each in sorted(methods, key=lambda n: members[n]["kind"] != "class method"):
        method = getattr(kind, each)
        owner = _short(name) if members[each]["kind"] == "class method" else path
        yield f"{marks} `{owner}.{each}`"
        yield from (_signature(method, each), doc(method))
        gives = _links(members[each], "api.md")
        yield f"Result: {gives}." if gives else ""


def _attribute(kind: type, name: str, member: dict[str, Any], page: str) -> str:
    found = inspect.getattr_static(kind, name, None)
    if isinstance(found, property | cached_property):
        getter = found.fget if isinstance(found, property) else found.func
        hint, text = ast.unparse(_definition(getter).returns), doc(found)
    else:
        hints = {n: h for base in reversed(kind.__mro__) for n, h in _annotations(base).items()}
        hint, text = hints.get(name, ""), attribute_docs(kind).get(name, "")
    links, hint = _links(member, page), hint.replace("'", '"').strip('"')
    is_said = links and re.fullmatch(r"[\w.]+", hint)
    return item(name, [hint and not is_said and f"`{hint}`", links], one_line(text))


def _links(member: dict[str, Any], page: str) -> str:
    def to(name: str) -> str:
        title = _handles().get(name) or _short(name)
        return link(f"`{title}`", "" if _page_of(name) == page else _page_of(name))

    events = (link(f"`{topic}`", "events.md") for topic in member.get("topics", ()))
    return ", ".join([*map(to, member.get("gives", ())), *events])


def _signature(function: Any, name: str) -> str:
    """As its source has it, so that it is the same under every version of Python."""
    node = _definition(function)
    for given in (node.args.posonlyargs, node.args.args):
        given[:] = [each for each in given if each.arg not in ("self", "cls")]
    arguments = ast.unparse(node.args).replace(": Unpack[Options]", "").replace("=", " = ")
    arguments = re.sub(r"(?<=: )'([^']+)'", r"\1", arguments)
    returns = ast.unparse(node.returns).strip("'")
    line = f"{name}({arguments})" + ("" if returns == "None" else f" -> {returns}")
    line = re.sub(r"\b(application|commands|projections|tollbook)\.", "", line)
    unbroken = re.sub(r"(?<!,) | (?=[^\[]*\])", "\N{NO-BREAK SPACE}", line)
    text = fill(
        unbroken, 80, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )
    return "```py\n" + text.replace("\N{NO-BREAK SPACE}", " ") + "\n```"


def _definition(thing: Any) -> Any:
    source = ast.parse(dedent(inspect.getsource(thing := inspect.unwrap(thing))))
    return _SpelledOut(vars(import_module(thing.__module__))).visit(source).body[0]


class _SpelledOut(ast.NodeTransformer):
    """Puts a constant's value, or a list of choices, in the place of its name."""

    def __init__(self, names: dict[str, Any]) -> None:
        self._names = names

    def visit_Name(self, node: ast.Name) -> ast.AST:
        named = self._names.get(node.id) if isinstance(node.ctx, ast.Load) else None
        if get_origin(named) is Literal:
            return ast.Name(f"Literal{list(get_args(named))}")
        return ast.Constant(named) if isinstance(named, str | int | float) else node


@cache
def _annotations(kind: type) -> dict[str, str]:
    body = _definition(kind).body if kind.__module__.startswith("tollbook.") else ()
    declared = (each for each in body if isinstance(each, ast.AnnAssign))
    return {ast.unparse(each.target): ast.unparse(each.annotation) for each in declared}


def _is_made_by_users(name: str) -> bool:
    return any("parameters" in each for each in _imports(name).values())


def _import_line(name: str) -> str:
    modules = [path.partition(":")[0] for path in _imports(name)]
    is_plain = not modules or "tollbook" in modules
    if name in ROOTS:
        return f"Its class is `{name}`."
    return "" if is_plain else f"It is imported from `{modules[0]}`."


def _imports(name: str) -> dict[str, Any]:
    every = _surface()["imports"].items()
    return {path: each for path, each in every if _imported(path) is _things()[name]}


def _imported(path: str) -> Any:
    module, _, name = path.partition(":")
    return getattr(import_module(module), name)


def _short(name: str) -> str:
    return name.rpartition(".")[2]


def _page_of(name: str) -> str:
    is_listed = any(_short(name) in names for names in SECTIONS.values())
    return "api.md" if is_listed or name in _handles() or name in _errors() else "answers.md"


@cache
def _surface() -> Any:
    return python_names()


@cache
def _things() -> dict[str, Any]:
    """Every public class and function."""
    functions = (path for path, each in _surface()["imports"].items() if each["kind"] == "function")
    return {
        name: _imported(":".join(f"tollbook.{name}".rsplit(".", 1)))
        for name in _surface()["classes"]
    } | {path.partition(":")[2]: _imported(path) for path in functions}


@cache
def _errors() -> list[str]:
    classes = ((name, _things()[name]) for name in _surface()["classes"])
    found = [(name, kind) for name, kind in classes if issubclass(kind, tollbook.TollbookError)]
    return [name for name, kind in sorted(found, key=lambda e: e[0] != "TollbookError")] + ["Fault"]


@cache
def _handles() -> dict[str, str]:
    """The groups of commands and questions, each by how a program reaches it: `account.orders`."""

    def within(name: str, path: str) -> Iterator[tuple[str, str]]:
        yield name, path
        for key, member in _surface()["classes"][name].items():
            for inner in member.get("gives", ()) if member["kind"] == "attribute" else ():
                if inner.startswith("api."):
                    yield from within(inner, f"{path}.{key}")

    return dict(each for name, path in ROOTS.items() for each in within(name, path))
