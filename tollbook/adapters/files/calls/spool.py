"""Sorts more calls than memory holds into parts, so that each account's calls lie together."""

from collections.abc import Iterable, Iterator
from typing import IO
from zlib import crc32

from msgspec import msgpack

from tollbook.application.imports.call_duplicates import Offered

BUCKETS = 512
HELD_IN_MEMORY = 200_000
PART = 2_000
"""Enough for a part, which is quickest while it fits the processor's cache."""
LARGEST_PART = 80_000
"""Where a part ends although its accounts have more calls."""

_encode_into = msgpack.Encoder().encode_into
_decode = msgpack.Decoder(list[Offered]).decode
_LIST_OF = b"\xdd"
"""With a count of four bytes, it makes a list of the items that follow."""


class Spool:
    """It can be read more than once, as a transaction that is tried again needs."""

    def __init__(self, scratch: IO[bytes]) -> None:
        self._scratch = scratch
        self._buckets = [bytearray() for _ in range(BUCKETS)]
        self._counts = [0] * BUCKETS
        self._blocks: list[list[tuple[int, int]]] = [[] for _ in range(BUCKETS)]

    def extend(self, keys: Iterable[str], calls: Iterable[Offered]) -> None:
        """Each is encoded at once, since objects that linger slow down all that come after."""
        buckets, counts = self._buckets, self._counts
        for key, offered in zip(keys, calls, strict=True):
            at = crc32(key.encode()) % BUCKETS
            _encode_into(offered, buckets[at], -1)
            counts[at] += 1
        if sum(counts) >= HELD_IN_MEMORY:
            for at, blocks in enumerate(self._blocks):
                if counts[at]:
                    blocks.append((self._scratch.tell(), self._scratch.write(self._held(at))))
                    buckets[at], counts[at] = bytearray(), 0

    def _held(self, at: int) -> bytes:
        return _LIST_OF + self._counts[at].to_bytes(4) + self._buckets[at]

    def __iter__(self) -> Iterator[list[Offered]]:
        part: list[Offered] = []
        for at, blocks in enumerate(self._blocks):
            for offset, size in blocks:
                self._scratch.seek(offset)
                part += _decode(self._scratch.read(size))
                if len(part) >= LARGEST_PART:
                    yield part
                    part = []
            part += _decode(self._held(at))
            if len(part) >= PART:
                yield part
                part = []
        if part:
            yield part
