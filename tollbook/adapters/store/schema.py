"""The tables of a book."""

from sqlalchemy import (
    BigInteger,
    Column,
    Date,
    DateTime,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
)

FORMAT = 1
PREFIX = "tollbook_"

_POSITION = BigInteger().with_variant(Integer(), "sqlite")
_ID = Text().with_variant(Text(collation="C"), "postgresql")
_DAY = Text().with_variant(Date(), "postgresql")
_INSTANT = Text().with_variant(DateTime(timezone=True), "postgresql")


class Schema:
    def __init__(self, prefix: str = PREFIX, schema: str | None = None) -> None:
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
            Index(f"{prefix}events_by_subject", "shelf", "subject", "position"),
        )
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
            sqlite_with_rowid=False,
        )
        """A hint for `close-day` alone: it may always be emptied."""
