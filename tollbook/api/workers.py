"""Handing a book to an executor's workers."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from functools import partial

from sqlalchemy import URL

from tollbook.adapters.store.database import Database
from tollbook.adapters.store.recorder import SqlLog
from tollbook.adapters.store.schema import Schema
from tollbook.application.office import Office
from tollbook.application.spreading import Workers


def workers_for(office: Office, executor: Executor | None) -> Workers | None:
    if executor is None:
        return None
    log = office.recorder
    assert isinstance(log, SqlLog)
    schema = log.schema
    return Workers(
        executor, partial(_reopen, log.database.engine.url, schema.prefix, schema.metadata.schema)
    )


@contextmanager
def _reopen(url: URL, prefix: str, schema: str | None) -> Iterator[Office]:
    database = Database(url, Schema(prefix, schema), read_only=True)
    try:
        yield Office(SqlLog(database))
    finally:
        database.close()
