"""Serves the import paths of release 1.0.0 from the table in `paths`, with a warning."""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from tollbook._moved.paths import MOVED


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

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if self._real and module.__spec__:
            module.__loader__ = module.__spec__.loader = self._real
            self._real.exec_module(module)
        vars(module)["__getattr__"] = _OldNames(module.__name__, is_gone=not self._real)


class _OldNames:
    def __init__(self, old: str, is_gone: bool) -> None:
        self._old, self._is_gone = old, is_gone

    def __call__(self, name: str) -> object:
        if name == "__all__" and self._is_gone:
            return sorted({each for home in self._homes() for each in dir(home) if each[0] != "_"})
        if not name.startswith("__") and not self._is_submodule(name):
            for home in self._homes():
                if name in vars(home) or name in getattr(home, "__all__", ()):
                    text = f"{self._old}.{name} has moved; import it from {_public(name, home)}"
                    warnings.warn(text, DeprecationWarning, stacklevel=2)
                    return getattr(home, name)
        raise AttributeError(f"module {self._old!r} has no attribute {name!r}")

    def _homes(self) -> list[ModuleType]:
        homes = MOVED[self._old.removeprefix("tollbook.")].split()
        return [import_module(f"tollbook.{home}".rstrip(".")) for home in homes]

    def _is_submodule(self, name: str) -> bool:
        """`from package import module` asks for an attribute first, and must load nothing else."""
        full = f"{self._old}.{name}"
        path = sys.modules[self._old].__dict__.get("__path__")
        return bool(path and PathFinder.find_spec(full, path))


def _public(name: str, home: ModuleType) -> str:
    """The module in which a name will stay, if it is public."""
    for module in map(
        import_module, ("tollbook.events", "tollbook.aggregates", "tollbook.answers")
    ):
        if getattr(module, name, None) is getattr(home, name):
            return module.__name__
    return home.__name__
