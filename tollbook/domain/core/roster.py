"""A sequence of which each version shares all but its changes with the one before.

An account of many lines has a version for each order. To make one, to count it, to group it and
to compare it with a neighbour all take time in proportion to what changed, not to its length.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, TypeVar, overload

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)

_BITS = 3
"""A roster is a radix tree of its members' places, with up to eight branches at a node."""
_NAMES = ("number", "line", "key")
_FEW = 32

_Index = dict[tuple[str, object], set[int]]
"""The places at which any version has had a name. It only grows, and each use checks it."""


class Roster(Sequence[T]):
    """Immutable, and equal to the tuple of its members.

    A member keeps its place in every version and in every selection, and so a selection says
    what to change or remove.
    """

    __slots__ = ("_branches", "_index", "_known", "_level", "_member", "_place", "_size")

    _member: T
    _known: dict[object, Any]

    def __init__(self, place: int = 0, level: int = 0, size: int = 0) -> None:
        self._place, self._level, self._size = place, level, size
        self._branches: dict[int, Roster[T]] = _NOTHING
        self._index: _Index = _NOTHING

    @staticmethod
    def of(members: Iterable[T]) -> "Roster[T]":
        return members if type(members) is Roster else NOBODY.plus(members)

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[T]:
        return (leaf._member for leaf in self._leaves(iter))

    def __reversed__(self) -> Iterator[T]:
        return (leaf._member for leaf in self._leaves(reversed))

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[T, ...]: ...
    def __getitem__(self, index: int | slice) -> T | tuple[T, ...]:
        if isinstance(index, slice):
            return tuple(self)[index]
        node, index = self, range(self._size)[index]
        while node._level:
            for node in node._branches.values():  # noqa: B020
                if index < node._size:
                    break
                index -= node._size
        return node._member

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Roster | tuple) and (*self,) == (*other,))

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return repr(tuple(self))

    def __add__(self, other: Iterable[T]) -> tuple[T, ...]:
        return *self, *other

    def __radd__(self, other: Iterable[T]) -> tuple[T, ...]:
        return *other, *self

    def __reduce__(self) -> tuple[object, ...]:
        return Roster.of, (tuple(self),)

    @property
    def start(self) -> int:
        """The place of its first member, by which the selections of one roster sort."""
        return self._place

    def plus(self, members: Iterable[T]) -> "Roster[T]":
        last = self
        while last._level:
            last = next(reversed(last._branches.values()))
        return self._with([_leaf(n, x) for n, x in enumerate(members, last._place + last._size)])

    def without(self, selection: "Roster[T]") -> "Roster[T]":
        return self._with([Roster(leaf._place) for leaf in selection._leaves(iter)])

    def joined(self, selection: "Roster[T]") -> "Roster[T]":
        """With the members of a selection, each at its own place."""
        return self._with(list(selection._leaves(iter)))

    def changed(self, selection: "Roster[T]", change: Callable[[T], T]) -> "Roster[T]":
        """As `joined`, with each of them changed, in order."""
        return self._with([_leaf(x._place, change(x._member)) for x in selection._leaves(iter)])

    def newest(self, count: int) -> "Roster[T]":
        return NOBODY._with(list(islice(self._leaves(reversed), count))[::-1])

    def beyond(self, other: "Roster[T]") -> "Roster[T]":
        """The members that another version lacks, or has changed."""
        if self is other:
            return NOBODY
        if not (self._size and other._size):
            return self
        level = max(self._level, other._level, _level(self._place, other._place))
        if not level:
            return NOBODY if self._member is other._member else self
        ours, theirs = self._spread(level), other._spread(level)
        rest = ((n, x.beyond(theirs.get(n, NOBODY))) for n, x in ours.items())
        return _node({n: x for n, x in rest if x._size}, level, self._index)

    def by(self, kind: Callable[..., K], *given: object) -> Mapping[K, "Roster[T]"]:
        """Grouped by `kind(member, *given)`, in the order of each group's first member.

        The versions share the work, so `kind` must be pure, and the same object every time.
        """
        if not self._level:
            return {kind(self._member, *given): self} if self._size else {}
        if (known := self._known.get((kind, given))) is None:
            known, shared = {}, dict[K, list[Roster[T]]]()
            for branch in self._branches.values():
                for name, group in branch.by(kind, *given).items():
                    if (first := known.setdefault(name, group)) is not group:
                        shared.setdefault(name, [first]).append(group)
            shift = _BITS * (self._level - 1)
            for name, groups in shared.items():
                branches = {group._place >> shift: group for group in groups}
                known[name] = _node(branches, self._level, self._index)
            self._known[kind, given] = known
        return known

    def where(self, test: Callable[..., bool], *given: object) -> "Roster[T]":
        """`test` is like the `kind` of `by`."""
        return self.by(test, *given).get(True, NOBODY)

    def mapped(self, change: Callable[[T], T]) -> "Roster[T]":
        """`change` is like the `kind` of `by`, and leaves a member's names as they are."""
        if not self._level:
            return _leaf(self._place, change(self._member)) if self._size else self
        if (known := self._known.get(change)) is None:
            branches = {n: branch.mapped(change) for n, branch in self._branches.items()}
            known = self._known[change] = _node(branches, self._level, self._index)
        return known

    def having(self, name: str, value: Hashable) -> "Roster[T]":
        """Those with this `number`, `line` or `key`."""
        if not self._level:
            return self if self._size and _has(self._member, name, value) else NOBODY
        if len(places := self._index.get((name, value), ())) > _FEW:
            return self.where(_has, name, value)
        found = [x for place in sorted(places) if (x := self._at(place).having(name, value))._size]
        return found[0] if len(found) == 1 else _edited(NOBODY, found, self._index)

    def _at(self, place: int) -> "Roster[T]":
        node = self
        while node._level:
            node = node._branches.get(place >> _BITS * (node._level - 1), NOBODY)
        return node if node._place == place else NOBODY

    def _leaves(self, order: Callable[[Any], Iterator["Roster[T]"]]) -> Iterator["Roster[T]"]:
        if self._level == 1:
            yield from order(self._branches.values())
        elif self._level:
            for branch in order(self._branches.values()):
                yield from branch._leaves(order)
        elif self._size:
            yield self

    def _spread(self, level: int) -> Mapping[int, "Roster[T]"]:
        """The branches of a node at this level that held nothing else."""
        if level == self._level:
            return self._branches
        return {self._place >> _BITS * (level - 1): self} if self._size else {}

    def _with(self, leaves: list["Roster[T]"]) -> "Roster[T]":
        """They are in order. An empty one clears its place."""
        if len(leaves) + self._size < 2:
            return (leaves[0] if leaves[0]._size else NOBODY) if leaves else self
        index, new = (self._index, leaves) if self._level else ({}, [self, *leaves])
        for leaf in new:
            for name in _NAMES if leaf._size else ():
                if (value := getattr(leaf._member, name, None)) is not None:
                    index.setdefault((name, value), set()).add(leaf._place)
        return _edited(self, leaves, index)


_NOTHING: dict[Any, Any] = {}
NOBODY: Roster[Any] = Roster()


def _leaf(place: int, member: T) -> Roster[T]:
    leaf: Roster[T] = Roster(place, 0, 1)
    leaf._member = member
    return leaf


def _node(branches: dict[int, Roster[T]], level: int, index: _Index, size: int = 0) -> Roster[T]:
    first = next(iter(branches.values()), NOBODY)
    if len(branches) < 2:
        return first
    node: Roster[T] = Roster(first._place, level, size or sum([x._size for x in branches.values()]))
    node._branches, node._index, node._known = branches, index, {}
    return node


def _edited(node: Roster[T], leaves: list[Roster[T]], index: _Index) -> Roster[T]:
    if not leaves:
        return node
    first = leaves[0]._place
    level = max(node._level, _level(first, leaves[-1]._place))
    if not (level := max(level, _level(first, node._place)) if node._size else level):
        return leaves[0] if leaves[0]._size else NOBODY
    branches, shift = dict(node._spread(level)), _BITS * (level - 1)
    size, last = node._size, next(reversed(branches), -1)
    groups: dict[int, list[Roster[T]]] = {}
    for leaf in leaves:
        groups.setdefault(leaf._place >> shift, []).append(leaf)
    for n, some in groups.items():
        old = branches.get(n, NOBODY)
        branches[n] = new = _edited(old, some, index)
        size += new._size - old._size
        if not new._size:
            del branches[n]
    if first >> shift < last:
        branches = dict(sorted(branches.items()))
    return _node(branches, level, index, size)


def _level(place: int, other: int) -> int:
    """That of the lowest node that can hold both."""
    return ((place ^ other).bit_length() + _BITS - 1) // _BITS


def _has(member: object, name: str, value: object) -> bool:
    return bool(getattr(member, name) == value)
