"""The rows that follow from each event."""

from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from sqlalchemy import Connection

from tollbook import domain
from tollbook.adapters.store.bulk import insert
from tollbook.adapters.store.schema import Schema
from tollbook.application.log import Entry

Numbered = Iterable[tuple[int, Entry]]


def postings(entries: Numbered) -> list[tuple[Any, ...]]:
    return [
        (e.subject, e.day, n, e.recorded_at, e.topic, e.receivable_cents, e.deposit_cents, e.opened)
        for n, e in entries
        if e.receivable_cents or e.deposit_cents or e.opened
    ]


def lookups(entries: Numbered) -> list[tuple[Any, ...]]:
    return [
        (kind, value, position, e.subject)
        for position, e in entries
        if e.lookups
        for kind, value in dict.fromkeys(e.lookups)
    ]


def derive(connection: Connection, schema: Schema, entries: list[tuple[int, Entry]]) -> None:
    insert(connection, schema.postings, postings(entries))
    insert(connection, schema.lookups, sorted(lookups(entries)))  # in the index's order


@cache
def rules_digest() -> str:
    """Names the code that wrote an agenda entry: other rules or holidays may find work sooner."""
    from importlib.metadata import version

    digest, package = sha256(version("holidays").encode()), Path(domain.__file__).parent.parent
    for layer in ("domain", "tariffs", "ledger", "projections", "application"):
        for file in sorted((package / layer).rglob("*.py")):
            digest.update(file.read_bytes())
    return digest.hexdigest()[:12]
