"""Sorts more than memory holds."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import cached_property
from heapq import merge
from tempfile import TemporaryFile
from typing import IO, Any, Generic, TypeVar

from tollbook.application.view import batches

T = TypeVar("T")

RUN = 100_000
_PAGE = 500


class Sorter(ExitStack, Generic[T]):
    """Takes everything, and then gives it back in order."""

    def __init__(self, key: Callable[[T], Any]) -> None:
        super().__init__()
        self._key = key
        self._held: list[T] = []
        self._runs: list[list[int]] = []

    def extend(self, items: Iterable[T]) -> None:
        for item in items:
            self._held.append(item)
            if len(self._held) >= RUN:
                pages = batches(sorted(self._held, key=self._key), _PAGE)
                self._runs.append(list(map(self._write, pages)))
                self._held = []

    def __iter__(self) -> Iterator[T]:
        self._held.sort(key=self._key)
        return iter(merge(*map(self._read, self._runs), self._held, key=self._key))

    @cached_property
    def _scratch(self) -> IO[bytes]:
        return self.enter_context(TemporaryFile())

    def _write(self, page: list[T]) -> int:
        offset = self._scratch.tell()
        pickle.dump(page, self._scratch, pickle.HIGHEST_PROTOCOL)
        return offset

    def _read(self, offsets: list[int]) -> Iterator[T]:
        for offset in offsets:
            self._scratch.seek(offset)
            yield from pickle.load(self._scratch)
