"""The hash chain."""

from hashlib import sha256

GENESIS = "0" * 64


def link(previous: str, columns: tuple[object, ...]) -> str:
    """The hash of a row, from the hash before it and all its other columns in table order."""
    return sha256("\n".join(map(str, (previous, *columns))).encode()).hexdigest()
