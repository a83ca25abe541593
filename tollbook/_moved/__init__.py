"""Serves the import paths of release 1.0.0 from the table in `paths`, with a warning."""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from tollbook._moved.paths import MOVED

_PUBLIC = ("tollbook.events", "tollbook.aggregates", "tollbook.answers", "tollbook")


def find_spec(name: str, path: Sequence[str] | None) -> ModuleSpec | None:
    """None for a module from which nothing has moved."""
    if name.removeprefix("tollbook.") not in MOVED:
        return None
    spec = PathFinder.find_spec(name, path)
    if spec is None or spec.origin is None:  # an upgrade may leave a folder of bytecode
        spec = ModuleSpec(name, None, is_package=True)
    spec.loader = _Loader(spec.loader)  # type: ignore[assignment]
    return spec


class _Loader:
    """Loads the module that has this name today, if any, and adds what has left it."""

    def __init__(self, real: Any) -> None:
        self._real = real

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        package, _, name = spec.name.rpartition(".")
        parent = sys.modules[package]
        if name in vars(parent).get("__all__", ()):
            return _InPlaceOfAFunction(spec.name, getattr(parent, name))
        return None

    def exec_module(self, module: ModuleType) -> None:
        if self._real and module.__spec__:
            module.__loader__ = module.__spec__.loader = self._real
            self._real.exec_module(module)
        vars(module)["__getattr__"] = _OldNames(module.__name__, vars(module).get("__path__"))


class _InPlaceOfAFunction(ModuleType):
    """An import binds a module in its package, over any function of that name in the face."""

    def __init__(self, name: str, function: Any) -> None:
        super().__init__(name)
        self._function = function

    def __call__(self, *args: object, **kwargs: object) -> Any:
        return self._function(*args, **kwargs)


class _OldNames:
    """`path` is None for a module with names of its own. One that is gone counts as a package."""

    def __init__(self, old: str, path: Sequence[str] | None) -> None:
        self._old, self._path = old, path

    def __call__(self, name: str) -> object:
        if name == "__all__" and self._path is not None:
            return sorted({each for home in self._homes() for each in dir(home) if each[0] != "_"})
        if not name.startswith("__") and not self._is_submodule(name):
            for home in self._homes():
                if name in vars(home) or name in getattr(home, "__all__", ()):
                    # `from package import name` looks for the name before it takes it.
                    if sys._getframe(1).f_code.co_name != "_handle_fromlist":
                        text = f"{self._old}.{name} has moved; import it from {_public(name, home)}"
                        warnings.warn(text, DeprecationWarning, stacklevel=2)
                    return getattr(home, name)
        raise AttributeError(f"module {self._old!r} has no attribute {name!r}")

    def _homes(self) -> list[ModuleType]:
        homes = MOVED[self._old.removeprefix("tollbook.")].split()
        return [import_module(f"tollbook.{home}".rstrip(".")) for home in homes]

    def _is_submodule(self, name: str) -> bool:
        """`from package import module` asks for an attribute first, and must load nothing else."""
        return bool(self._path and PathFinder.find_spec(f"{self._old}.{name}", self._path))


def _public(name: str, home: ModuleType) -> str:
    """The module in which a name will stay, if it is public."""
    for module in map(import_module, _PUBLIC):
        if name in module.__all__ and getattr(module, name) is getattr(home, name):
            return module.__name__
    return home.__name__
