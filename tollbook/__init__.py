"""Tollbook: a telephone carrier's back office. Start from `Book.open()`.

The names in `__init__.pyi` load on first use, so importing the package costs nothing. The types
that a book hands out are in `tollbook.events`, `tollbook.aggregates` and `tollbook.answers`.
"""

import sys

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

_LAYERS_OF_1_0 = tuple(
    f"{__name__}.{layer}."
    for layer in ("adapters", "api", "application", "domain", "projections", "tariffs")
)


class _OldPaths:
    """Finds the modules of release 1.0.0 that have since moved."""

    @staticmethod
    def find_spec(name: str, path: "list[str] | None", _target: object = None) -> object:
        if not name.startswith(_LAYERS_OF_1_0):
            return None
        from tollbook._moved import find_spec

        return find_spec(name, path)


sys.meta_path.insert(0, _OldPaths)
