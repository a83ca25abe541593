"""Sealing, verifying, exporting, restoring and rebuilding."""

import os
import sys
from contextlib import AbstractContextManager, closing, nullcontext
from pathlib import Path
from typing import IO

from attrs import evolve

from tollbook.adapters.drafts import draft_of
from tollbook.adapters.files.source import FileLike, open_source
from tollbook.adapters.store.chain import Seal
from tollbook.adapters.store.database import Database
from tollbook.adapters.store.evidence import copying, verifying
from tollbook.adapters.store.evidence.beside import bound, withheld_through
from tollbook.adapters.store.evidence.export_file import export_target, read_export, write_export
from tollbook.adapters.store.evidence.replay import Broken, chained, stored_links
from tollbook.adapters.store.opening import open_database
from tollbook.adapters.store.schema import Schema
from tollbook.application.checkpoints import first_false
from tollbook.application.evidence import Extent, Verification
from tollbook.application.office import Office
from tollbook.application.recording.timing import clock_warnings
from tollbook.domain.core.errors import InvalidValue, StoreError


class Evidence:
    """The work behind the `Book` methods of the same names, loaded only when one is used."""

    def __init__(self, office: Office, database: Database) -> None:
        self._office = office
        self._database = database

    def seal(self) -> Seal:
        """The last position with its hash. It checks nothing."""
        head = self._office.recorder.head()
        return Seal.of(head.position, str(head.hash))

    def verify(self, seal: str | None) -> Verification:
        """Damage is reported, not raised. A malformed `seal` raises InvalidValue."""
        sealed = None if seal is None else Seal.parse(seal)
        found = verifying.verify(self._database, self._office.mapper, sealed)
        if not found.intact:
            return found
        with self._office.reading(found.events) as view:
            if problem := first_false(view):
                return evolve(found, intact=False, seal=None, problems=(problem,))
            return evolve(found, warnings=(*found.warnings, *clock_warnings(view)))

    def export(self, file: FileLike, *, personal: bool) -> Extent:
        """From one snapshot. A broken chain raises StoreError."""
        database = self._database
        with _writable(file) as stream, database.snapshot() as connection:
            seal, schema = self.seal(), database.schema
            withheld = withheld_through(connection, schema) if personal else seal.position
            with stored_links(connection, schema, seal.position, personal=personal) as links:
                try:
                    write_export(stream, seal, bound(chained(links), withheld), withheld)
                except Broken as broken:
                    raise StoreError(f"{database.name} was not exported: {broken}") from None
        return Extent(events=seal.position, seal=str(seal))

    def restore(self, file: FileLike) -> None:
        """Into an empty book. An export whose chain is broken raises BadInput."""
        with open_source(file) as source, source.path.open("rb") as stream:
            try:
                links, withheld = read_export(stream, source.name)
                copying.restore(self._database, self._office.mapper, links, withheld)
            except Broken as broken:
                raise source.refusal(str(broken)) from None

    def backup(self, file: str | os.PathLike[str]) -> Extent:
        """The chain is checked on the way. The file appears whole or not at all."""
        path, database = Path(file), self._database
        if path.exists():
            raise StoreError(f"{path} exists; a backup never replaces a file")
        with draft_of(path, StoreError) as draft, database.snapshot() as connection:
            seal = self.seal()
            withheld = withheld_through(connection, database.schema)
            rows = stored_links(connection, database.schema, seal.position, personal=True)
            copy, _ = open_database(draft, Schema())
            with closing(copy), rows as links:
                try:
                    copying.restore(copy, self._office.mapper, links, withheld)
                except Broken as broken:
                    raise StoreError(f"{database.name} was not copied: {broken}") from None
        return Extent(events=seal.position, seal=str(seal))

    def rebuild(self) -> Extent:
        """In one transaction, holding the chain's lock. The log is only read."""
        with self._database.writing():
            events = copying.rebuild(self._database, self._office.mapper)
            return Extent(events=events, seal=str(self.seal()))


def _writable(file: FileLike) -> AbstractContextManager[IO[bytes]]:
    if isinstance(file, str | os.PathLike):
        return nullcontext(sys.stdout.buffer) if file == "-" else export_target(Path(file))
    try:
        file.write(b"")
    except (AttributeError, TypeError, ValueError):
        raise InvalidValue("an export needs a path, or a stream open to write bytes") from None
    return nullcontext(file)
