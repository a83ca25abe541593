"""The hash chain, and the seal that names a point on it."""

import re
from collections.abc import Sequence
from hashlib import sha256
from typing import NamedTuple

from tollbook.domain.core.errors import InvalidValue

GENESIS = "0" * 64
SEAL_DIGITS = 40
"""160 bits: out of reach even for someone who may choose both of two colliding histories."""


class Link(NamedTuple):
    """A row of the log."""

    position: int
    stream: str
    stream_version: int
    topic: str
    version: int
    shelf: str
    subject: str
    day: str
    recorded_at: str
    recorded_on: str
    state: str
    hash: str

    def follows(self, previous: object, position: int) -> bool:
        """Whether it was written at that position, after that hash. It may hold anything."""
        try:
            return link(str(previous), (position, *self[1:-1])) == self.hash
        except UnicodeError:
            return False

    @property
    def well_typed(self) -> bool:
        return tuple(map(type, self)) == _TYPES


_TYPES = tuple(Link.__annotations__.values())
_LINES = "\n".join(["%s"] * len(_TYPES))


def link(previous: str, columns: Sequence[object]) -> str:
    """The hash of a row, from the hash before it and all its other columns in table order."""
    return sha256((_LINES % (previous, *columns)).encode()).hexdigest()


class Seal(NamedTuple):
    position: int
    digits: str

    @classmethod
    def of(cls, position: int, row_hash: str) -> "Seal":
        return cls(position, (row_hash or GENESIS)[:SEAL_DIGITS])

    @classmethod
    def parse(cls, text: object) -> "Seal":
        pattern = rf"([0-9]{{1,18}})-([0-9a-f]{{{SEAL_DIGITS}}})"
        if not (found := re.fullmatch(pattern, str(text).strip().lower())):
            raise InvalidValue(
                f"{text!r} is not a seal: a position, a hyphen and {SEAL_DIGITS} hexadecimal digits"
            )
        return cls(int(found[1]), found[2])

    def __str__(self) -> str:
        return f"{self.position}-{self.digits}"
