"""The tables of a book."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import ClassVar

from sqlalchemy import (
    BigInteger,
    Column,
    Connection,
    Date,
    DateTime,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    Update,
)

from tollbook.adapters.store.migrations import add_beside, add_columns, make_again
from tollbook.domain.core.errors import InvalidValue

PREFIX = "tollbook_"

_POSITION = BigInteger().with_variant(Integer(), "sqlite")
_ID = Text().with_variant(Text(collation="C"), "postgresql")
_DAY = Text().with_variant(Date(), "postgresql")
_INSTANT = Text().with_variant(DateTime(timezone=True), "postgresql")


def _to_format_2(connection: Connection, schema: "Schema") -> None:
    add_beside(connection, schema.personal, schema.events, "SELECT", "INSERT")
    make_again(connection, schema.by_subject)
    add_columns(connection, schema.agenda)
    add_beside(connection, schema.checkpoints, schema.agenda, "SELECT", "INSERT", "DELETE")


class Schema:
    migrations: ClassVar[Sequence[Callable[[Connection, "Schema"], None]]] = (_to_format_2,)
    """The first takes the tables from format 1 to 2, and so on. None may rewrite an event."""

    def __init__(self, prefix: str = PREFIX, schema: str | None = None) -> None:
        _require_identifier("prefix", prefix, 40)
        if schema is not None:
            _require_identifier("schema", schema, 63)
        self.format = 1 + len(self.migrations)
        self.prefix = prefix
        self.metadata = metadata = MetaData(schema=schema)
        self.book = Table(f"{prefix}book", metadata, Column("format", Integer, nullable=False))
        """One row. A writer locks it, which is the chain's lock."""
        self.events = Table(
            f"{prefix}events",
            metadata,
            Column("position", _POSITION, primary_key=True, autoincrement=False),
            Column("stream", _ID, nullable=False),
            Column("stream_version", BigInteger, nullable=False),
            Column("topic", Text, nullable=False),
            Column("version", Integer, nullable=False),
            Column("shelf", _ID, nullable=False),
            Column("subject", _ID, nullable=False),
            Column("day", _ID, nullable=False),
            Column("recorded_at", _ID, nullable=False),
            Column("recorded_on", _ID, nullable=False),
            Column("state", Text, nullable=False),
            Column("hash", Text, nullable=False),
            Index(f"{prefix}events_by_stream", "stream", "stream_version", unique=True),
        )
        self.by_subject = Index(
            f"{prefix}events_by_subject",
            *(self.events.c[name] for name in ("shelf", "subject", "position", "topic", "day")),
        )
        """With the last two, an old routine event is passed over without reading its row."""
        self.personal = Table(
            f"{prefix}personal",
            metadata,
            Column("position", _POSITION, primary_key=True, autoincrement=False),
            Column("salt", Text, nullable=False),
            Column("fields", Text, nullable=False),
        )
        """The personal fields of each event that has any, until they are erased."""
        self.is_migrated = True
        """False for a book of format 1 that is read as it stands."""
        self.postings = Table(
            f"{prefix}postings",
            metadata,
            Column("account", _ID, primary_key=True),
            Column("day", _DAY, primary_key=True),
            Column("position", BigInteger, primary_key=True),
            Column("recorded_at", _INSTANT, nullable=False),
            Column("topic", Text, nullable=False),
            Column("receivable_cents", BigInteger, nullable=False),
            Column("deposit_cents", BigInteger, nullable=False),
            Column("opened", Integer, nullable=False),
            sqlite_with_rowid=False,
        )
        self.lookups = Table(
            f"{prefix}lookups",
            metadata,
            Column("kind", _ID, primary_key=True),
            Column("value", _ID, primary_key=True),
            Column("position", BigInteger, primary_key=True),
            Column("subject", _ID, nullable=False),
            sqlite_with_rowid=False,
        )
        self.agenda = Table(
            f"{prefix}agenda",
            metadata,
            Column("account", _ID, primary_key=True),
            Column("next_day", _ID, nullable=False),
            Column("rules", _ID, nullable=False),
            Column("last_day", _ID, nullable=False, server_default=""),
            Column("tariff", _ID, nullable=False, server_default=""),
            sqlite_with_rowid=False,
        )
        self.checkpoints = Table(
            f"{prefix}checkpoints",
            metadata,
            Column("account", _ID, primary_key=True),
            Column("rules", _ID, nullable=False),
            Column("state", Text, nullable=False),
        )
        """These two are for `close-day` alone, and may always be emptied."""

    def read_unmigrated(self, found: int) -> bool:
        """Adapts to an older format, if a reader needs nothing that it lacks."""
        self.is_migrated = tuple(self.migrations[found - 1 :]) != (_to_format_2,)
        return not self.is_migrated

    @cached_property
    def lock(self) -> Update:
        column = self.book.c.format
        return self.book.update().where(column == self.format).values(format=column)


def _require_identifier(what: str, name: object, longest: int) -> None:
    pattern = rf"(?!pg_|sqlite_)[a-z_][a-z0-9_]{{0,{longest - 1}}}"
    if not isinstance(name, str) or not re.fullmatch(pattern, name):
        raise InvalidValue(
            f"{name!r} cannot be a {what}: use up to {longest} small letters, digits and "
            "underscores, not starting with a digit, pg_ or sqlite_"
        )
