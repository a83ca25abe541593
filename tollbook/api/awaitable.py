"""The book for asyncio.

It is the one `Book`, run in a greenlet on an async engine, as SQLAlchemy's own AsyncSession runs a
Session. Whatever would wait for the database awaits instead.
"""

import warnings
from collections.abc import AsyncIterator, Callable, Coroutine, Generator, Iterator
from contextlib import AbstractContextManager
from functools import cached_property, partial
from typing import Any, Self

from sqlalchemy.util import greenlet_spawn

from tollbook.api.book import Book
from tollbook.api.commands.part import BookPart
from tollbook.api.questions.moment import Moment
from tollbook.domain.core.errors import InvalidValue

_ASYNCIO = "sqlalchemy.ext.asyncio"
_END = object()


class _Front:
    """For anything that reaches the book. Its methods give something to await."""

    def __init__(self, plain: object) -> None:
        self._plain = plain

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        found = getattr(self._plain, name)
        return partial(_call, name, lambda: found) if callable(found) else _fronted(found)

    def __dir__(self) -> list[str]:
        return [name for name in dir(self._plain) if not name.startswith("_")]


class AsyncBook(_Front):
    """`Book` for asyncio. It has every method, and so have the objects that it hands out.

    Await a call, or a chain of them. Use `async with` and `async for` where `Book` has the others.
    A plain `Book` also works inside `AsyncSession.run_sync`.
    """

    @classmethod
    def open(cls, target: object, **options: Any) -> "Awaited":
        """On an AsyncEngine, AsyncConnection or AsyncSession, with `Book.open`'s options."""
        if _plain(target) is target:
            kind = type(target).__name__
            raise InvalidValue(f"a {kind} is not an AsyncEngine, AsyncConnection or AsyncSession")
        return _call("open", lambda: Book.open, target, **options)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_exception: object) -> None:
        await self.close()


class Awaited(Coroutine[Any, Any, Any]):
    """A call that has yet to run. An attribute of it is that of its result."""

    def __init__(self, name: str, run: Callable[[], Any]) -> None:
        self._name, self._run, self._is_used = name, run, False

    def __getattr__(self, name: str) -> "Awaited":
        if name.startswith(("_", "cr_", "gi_")):
            raise AttributeError(name)
        run = self._use()
        return Awaited(name, lambda: getattr(run(), name))

    def __call__(self, *args: object, **options: object) -> "Awaited":
        return _call(self._name, self._use(), *args, **options)

    def __await__(self) -> Generator[Any, None, Any]:
        return self._coroutine.__await__()

    def send(self, *args: Any, **options: Any) -> Any:
        """As a coroutine's, so that it can be a task. With any value, it is the result's own."""
        if args == (None,):
            return self._coroutine.send(None)
        return self.__getattr__("send")(*args, **options)

    def throw(self, *error: Any) -> Any:
        """As a coroutine's."""
        return self._coroutine.throw(*error)

    def close(self) -> None:
        """As a coroutine's. To close a book, await it first."""
        self._coroutine.close()

    async def __aenter__(self) -> Any:
        self._block: AbstractContextManager[Any] = await greenlet_spawn(self._use())
        return _fronted(await greenlet_spawn(self._block.__enter__))

    async def __aexit__(self, *exception: Any) -> Any:
        return await greenlet_spawn(self._block.__exit__, *exception)

    async def __aiter__(self) -> AsyncIterator[Any]:
        async for each in _streamed(iter(await greenlet_spawn(self._use()))):
            yield each

    def __del__(self) -> None:
        if not self._is_used:
            warnings.warn(f"{self._name}() was never awaited", RuntimeWarning, stacklevel=2)

    def _use(self) -> Callable[[], Any]:
        self._is_used = True
        return self._run

    @cached_property
    def _coroutine(self) -> Coroutine[Any, Any, Any]:
        async def result(run: Callable[[], Any]) -> Any:
            return _fronted(await greenlet_spawn(run))

        return result(self._use())


def _call(name: str, method: Callable[[], Any], /, *args: object, **options: object) -> Awaited:
    given = {key: _plain(value) for key, value in options.items()}
    return Awaited(name, lambda: method()(*map(_plain, args), **given))


async def _streamed(items: Iterator[Any]) -> AsyncIterator[Any]:
    try:
        while (each := await greenlet_spawn(next, items, _END)) is not _END:
            yield each
    finally:
        if isinstance(items, Generator):
            await greenlet_spawn(items.close)


def _fronted(value: object) -> Any:
    if isinstance(value, Book):
        return AsyncBook(value)
    if isinstance(value, Iterator):
        return _streamed(value)
    return _Front(value) if isinstance(value, BookPart | Moment) else value


def _plain(value: object) -> object:
    """It imports nothing of SQLAlchemy's asyncio, which needs an extra that `Book` does not."""
    if not any(kind.__module__.startswith(_ASYNCIO) for kind in type(value).__mro__):
        return value
    inner = value() if callable(value) else value  # a scoped session gives this task's own
    names = ("sync_session", "sync_connection", "sync_engine")
    return next((getattr(inner, name) for name in names if hasattr(inner, name)), value)
