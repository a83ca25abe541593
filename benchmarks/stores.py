"""Scratch databases, by URL. None outlives the run, so each is the work of today's code."""

import os
import shutil
import sqlite3
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from sqlalchemy import NullPool, make_url

from tests.integration.postgres import any_server, engine_for, run_sql


class SqliteFiles:
    def __init__(self, folder):
        self._folder = folder
        self.version = f"SQLite {sqlite3.sqlite_version}"

    def new(self, like=None):
        path = self._folder / f"{uuid4().hex}.db"
        if like:
            shutil.copy(make_url(like).database, path)
            with path.open("rb") as file:  # Or the timed command would wait for the copy's pages.
                os.fsync(file.fileno())
        return f"sqlite:///{path}"

    def settle(self, url):
        """A file needs nothing after a bulk load."""

    def drop(self, url):
        for path in self._folder.glob(f"{Path(make_url(url).database).name}*"):
            path.unlink()


class PostgresDatabases:
    def __init__(self, server):
        self._server = make_url(server).set(drivername="postgresql+psycopg")
        self.urls = set()
        self.version = f"PostgreSQL {run_sql(server, 'SHOW server_version')[0][0]}"

    def new(self, like=None):
        name = f"bench_{uuid4().hex}"
        template = f" TEMPLATE {make_url(like).database}" if like else ""
        _execute(self._server, f"CREATE DATABASE {name}{template}", "CHECKPOINT")
        url = self._server.set(database=name).render_as_string(hide_password=False)
        self.urls.add(url)
        return url

    def settle(self, url):
        """What autovacuum would otherwise do in the middle of the next measurement."""
        _execute(url, "VACUUM ANALYZE")

    def drop(self, url):
        _execute(self._server, f"DROP DATABASE {make_url(url).database} WITH (FORCE)")
        self.urls.remove(url)


def _execute(url, *statements):
    with engine_for(url, poolclass=NullPool, isolation_level="AUTOCOMMIT").connect() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


@contextmanager
def open_store(database, folder):
    if database == "sqlite":
        yield SqliteFiles(folder)
        return
    with any_server(durable=True) as server:
        store = PostgresDatabases(server)
        try:
            yield store
        finally:
            for url in list(store.urls):
                store.drop(url)
