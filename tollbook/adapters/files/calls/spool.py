"""Sorts more calls than memory holds into parts, so that each account's calls lie together."""

from collections.abc import Iterable, Iterator, Sequence
from typing import IO
from zlib import crc32

from msgspec import msgpack

from tollbook.application.imports.call_duplicates import Offered

BUCKETS = 512
HELD_IN_MEMORY = 100_000
PART = 40_000

_decode = msgpack.Decoder(list[Offered]).decode


class Spool:
    """It can be read more than once, as a transaction that is tried again needs."""

    def __init__(self, scratch: IO[bytes]) -> None:
        self._scratch = scratch
        self._buckets: list[list[Offered]] = [[] for _ in range(BUCKETS)]
        self._blocks: list[list[tuple[int, int]]] = [[] for _ in range(BUCKETS)]
        self._held = 0

    def extend(self, keys: Iterable[str], calls: Sequence[Offered]) -> None:
        for key, offered in zip(keys, calls, strict=True):
            self._buckets[crc32(key.encode()) % BUCKETS].append(offered)
        self._held += len(calls)
        if self._held >= HELD_IN_MEMORY:
            self._flush()

    def _flush(self) -> None:
        for bucket, blocks in zip(self._buckets, self._blocks, strict=True):
            if bucket:
                blocks.append((self._scratch.tell(), self._scratch.write(msgpack.encode(bucket))))
                bucket.clear()
        self._held = 0

    def __iter__(self) -> Iterator[list[Offered]]:
        part: list[Offered] = []
        for bucket, blocks in zip(self._buckets, self._blocks, strict=True):
            for offset, size in blocks:
                self._scratch.seek(offset)
                part += _decode(self._scratch.read(size))
                if len(part) >= 2 * PART:
                    yield part
                    part = []
            part += bucket
            if len(part) >= PART:
                yield part
                part = []
        if part:
            yield part
