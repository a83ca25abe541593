"""All that a host can reach says what it does."""

import inspect
import pkgutil
from functools import cached_property
from importlib import import_module

import tollbook.api
from tests.released.python_names import MODULES
from tollbook.domain.core.aggregate import Command
from tollbook.tariffs.rating.rater import Rater
from tollbook.testing import Timeline


def exported():
    modules = map(import_module, MODULES)
    return [getattr(module, name) for module in modules for name in module.__all__]


def classes():
    found = {Rater, Timeline, *filter(inspect.isclass, exported())}
    for each in pkgutil.walk_packages(tollbook.api.__path__, "tollbook.api."):
        members = inspect.getmembers(import_module(each.name), inspect.isclass)
        found |= {kind for name, kind in members if kind.__module__ == each.name and name[0] != "_"}
    return found


def test_every_class_and_exported_function_has_a_docstring_of_its_own():
    things = {*classes(), *filter(inspect.isfunction, exported())}
    assert {tollbook.Book, tollbook.NotFound, tollbook.to_json} <= things
    assert sorted(thing.__name__ for thing in things if not thing.__doc__) == []


def test_every_public_method_and_property_has_a_docstring_of_its_own():
    bases = {base for kind in classes() for base in kind.__mro__}
    members = {
        f"{base.__name__}.{name}": getattr(base, name).__doc__
        for base in bases
        for name, member in vars(base).items()
        if base.__module__.startswith("tollbook.")
        and name[0] != "_"
        and (
            inspect.isfunction(member)
            or isinstance(member, property | cached_property | classmethod | staticmethod | Command)
        )
    }
    assert {"Book.open", "Owed.aging", "Deposit.post", "Bill.effect"} <= members.keys()
    assert sorted(name for name, text in members.items() if not text) == []
