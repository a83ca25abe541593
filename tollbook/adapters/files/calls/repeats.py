"""Knows a row that it has seen before, among more rows than a set could hold."""

from array import array
from collections.abc import Iterable
from functools import cached_property
from itertools import islice, repeat
from operator import lt

_SLOTS = 1 << 21
_WIDTH = 20


class Repeats:
    """A chained hash table in flat arrays, which takes 20 bytes a row."""

    def __init__(self) -> None:
        self._refs, self._contents = array("q", [0]), array("q", [0])
        self._earlier = array("I", [0])
        """For each row that is in the table, the one before it in its slot."""
        self._highest: str | None = ""
        self.namesakes: set[int] = set()
        """The rows that have an earlier row's ref, and other content."""

    @cached_property
    def _latest(self) -> "array[int]":
        return array("I", [0]) * _SLOTS

    def among(self, refs: Iterable[str], contents: Iterable[object]) -> set[int]:
        """Takes note of some rows, and gives the places of those that are repeats."""
        first = len(self._refs)
        self._refs.fromlist(list(map(hash, refs)))
        self._contents.fromlist(list(map(hash, contents)))
        return set() if self._still_rise(refs) else {row - first for row in self._enter()}

    def _still_rise(self, refs: Iterable[str]) -> bool:
        """While the refs are numbered in order, none is a repeat and the table can wait."""
        if self._highest is not None:
            padded = [self._highest, *map(str.rjust, refs, repeat(_WIDTH))]
            self._highest = padded[-1] if all(map(lt, padded, islice(padded, 1, None))) else None
        return self._highest is not None

    def _enter(self) -> list[int]:
        latest, earlier, refs, contents = self._latest, self._earlier, self._refs, self._contents
        repeated = []
        for row, ref in enumerate(refs[len(earlier) :], len(earlier)):
            earlier.append(other := latest[slot := ref & (_SLOTS - 1)])
            while other and refs[other] != ref:
                other = earlier[other]
            if not other:
                latest[slot] = row
            elif contents[row] == contents[other] or contents[row] in self.namesakes:
                repeated.append(row)
            else:
                self.namesakes.add(contents[row])
        return repeated
