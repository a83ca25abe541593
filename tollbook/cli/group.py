"""Groups of verbs, and how they become Typer's commands."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import typer

Verb = TypeVar("Verb", bound=Callable[..., None])


class OptionSet:
    """Options that several verbs share, declared as annotated attributes with their defaults.

    A verb takes the set as one parameter, and Typer sees each of its options.
    """

    def __init__(self, **given: object) -> None:
        vars(self).update(given)


class Group:
    """The verbs under one heading of `--help`, or under one verb such as `tariff`."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.members: dict[str, tuple[Callable[..., None] | Group, dict[str, Any]]] = {}

    def verb(self, **settings: Any) -> Callable[[Verb], Verb]:
        """Adds a function under its own name, with hyphens. The settings are Typer's."""

        def add(function: Verb) -> Verb:
            self.members[function.__name__.strip("_").replace("_", "-")] = function, settings
            return function

        return add

    def group(self, name: str, help_text: str) -> "Group":
        """Adds a verb that has verbs of its own."""
        inner = Group("Commands")
        self.members[name] = inner, {"help": help_text, "no_args_is_help": True}
        return inner

    def register(self, app: typer.Typer, only: str = "") -> None:
        """Gives Typer every verb; or, since that takes time, only the one named."""
        for name, (member, settings) in self.members.items():
            if only not in ("", name):
                continue
            if isinstance(member, Group):
                member.register(inner := typer.Typer())
                app.add_typer(inner, name=name, rich_help_panel=self.title, **settings)
            else:
                app.command(name, rich_help_panel=self.title, **settings)(_expanded(member))


def _expanded(verb: Callable[..., None]) -> Callable[..., None]:
    """The verb, taking its own parameters and then the options of each of its sets."""
    own, sets = [], {}
    for name, parameter in inspect.signature(verb).parameters.items():
        kind = parameter.annotation
        if isinstance(kind, type) and issubclass(kind, OptionSet):
            sets[name] = kind, _options_of(kind)
        else:
            own.append(parameter)

    def command(**given: object) -> None:
        for name, (kind, options) in sets.items():
            given[name] = kind(**{option.name: given.pop(option.name) for option in options})
        verb(**given)

    parameters = [*own, *(option for _, options in sets.values() for option in options)]
    command.__doc__ = verb.__doc__
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    vars(command)["__signature__"] = inspect.Signature(parameters)
    return command


def _options_of(kind: type[OptionSet]) -> list[inspect.Parameter]:
    """Its own come before those that it inherits."""
    declared: dict[str, object] = {}
    for base in kind.__mro__:
        for name, annotation in inspect.get_annotations(base).items():
            declared.setdefault(name, annotation)
    return [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=getattr(kind, name), annotation=annotation
        )
        for name, annotation in declared.items()
    ]
