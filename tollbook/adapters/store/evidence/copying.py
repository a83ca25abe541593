"""Making the derived tables, or a whole book, from a log."""

from collections.abc import Iterable

from sqlalchemy import Connection

from tollbook.adapters.store.bulk import insert
from tollbook.adapters.store.chain import Link
from tollbook.adapters.store.database import Database
from tollbook.adapters.store.derived import derive
from tollbook.adapters.store.evidence.beside import WITHHELD, Bindings
from tollbook.adapters.store.evidence.replay import Accompanied, Broken, replayed, stored_links
from tollbook.adapters.store.evidence.verifying import has_its_shape
from tollbook.adapters.store.schema import Schema
from tollbook.application.codec import Codec
from tollbook.application.log import Entry
from tollbook.application.view import batches
from tollbook.domain.core.errors import StoreError

_BATCH = 2000


def rebuild(database: Database, codec: Codec) -> int:
    """Returns how many events were replayed."""
    schema, events = database.schema, 0
    with database.writing(), database.connection() as connection:
        _empty_derived_tables(connection, schema)
        with stored_links(connection, schema) as links:
            try:
                for batch in batches(replayed(links, codec), _BATCH):
                    events += _derive(connection, schema, batch)
            except Broken as broken:
                raise StoreError(f"{database.name} was not rebuilt: {broken}") from None
    return events


def restore(database: Database, codec: Codec, links: Iterable[Link], withheld: int) -> None:
    """All or nothing. Raises Broken if the rows are no unbroken chain."""
    schema = database.schema
    with database.writing(), database.connection() as connection:
        if connection.execute(schema.events.select().limit(1)).first():
            raise StoreError(f"{database.name} already holds events; restore into a new book")
        _empty_derived_tables(connection, schema)
        bindings = Bindings(withheld)
        for batch in batches(replayed(links, codec), _BATCH):
            rows = [row for row, _ in batch]
            for row in rows:
                bindings.see(row)
            bindings.require_sound()
            beside = [(r.position, r.salt, r.personal) for r in rows if isinstance(r, Accompanied)]
            insert(connection, schema.events, list(map(tuple, rows)))
            insert(connection, schema.personal, beside)
            _derive(connection, schema, batch)
        bindings.require_whole()
        insert(connection, schema.personal, [(WITHHELD, "", str(withheld))] if withheld else [])


def _derive(connection: Connection, schema: Schema, batch: list[tuple[Link, Entry]]) -> int:
    derive(connection, schema, [(row.position, entry) for row, entry in batch])
    return len(batch)


def _empty_derived_tables(connection: Connection, schema: Schema) -> None:
    """A sound table is kept, and with it the users' own grants, indexes and views."""
    for table in (schema.postings, schema.lookups, schema.agenda, schema.checkpoints):
        if has_its_shape(connection, table):
            connection.execute(table.delete())
        else:
            table.drop(connection, checkfirst=True)
            table.create(connection)
