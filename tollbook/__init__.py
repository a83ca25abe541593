"""Tollbook: a telephone carrier's back office. Start from `Book.open()`.

The names load on first use, so importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tollbook.api.public import *  # noqa: F403


def __getattr__(name: str) -> object:
    if name.startswith("_") and name != "__all__":
        raise AttributeError(f"module 'tollbook' has no attribute {name!r}")
    module = "tollbook.api.book" if name == "Book" else "tollbook.api.public"
    return getattr(import_module(module), name)


def __dir__() -> list[str]:
    own = (name for name in globals() if name.startswith("__"))
    return [*own, *import_module("tollbook.api.public").__all__]
