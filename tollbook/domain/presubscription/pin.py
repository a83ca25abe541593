"""The PIN that lifts a freeze. It is kept only as a salted, slow hash, and is in no message."""

import os
from typing import Annotated, Self

from attrs import frozen

from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.values import Kind

SHORTEST, LONGEST = 4, 64
COST = 2**15


def pin(value: object) -> str:
    word = value.strip() if isinstance(value, str) else ""
    if not (SHORTEST <= len(word) <= LONGEST and word.isprintable()):
        raise InvalidValue(f"a PIN is text of {SHORTEST} to {LONGEST} printable characters")
    return word


Pin = Annotated[str, Kind("text", pin)]


@frozen(repr=False)
class PinHash:
    cost: int
    salt: str
    digest: str

    @classmethod
    def of(cls, pin: str) -> Self:
        salt = os.urandom(16).hex()
        return cls(COST, salt, _scrypt(pin, salt, COST))

    def matches(self, pin: str) -> bool:
        from hmac import compare_digest

        return compare_digest(self.digest, _scrypt(pin, self.salt, self.cost))


def _scrypt(pin: str, salt: str, cost: int) -> str:
    from hashlib import scrypt

    return scrypt(pin.encode(), salt=bytes.fromhex(salt), n=cost, r=8, p=1, maxmem=2**28).hex()
