"""The book of release 1.0.0: read as it stands, migrated, and killed while it migrates."""

import gzip
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from uuid import uuid4

import pytest
from sqlalchemy import make_url

from tests.integration.postgres import run_sql
from tests.released.scenario import HERE
from tests.support import load
from tollbook import Book

RELEASE = HERE / "v1.0.0"
LOG = "SELECT * FROM tollbook_events ORDER BY position"
NEWCOMER = "2024-01-01 open N1 tariff=mettel-ok class=business name='Nia Newt'"
KILLED = """
import os, signal, sys
from sqlalchemy import Engine, event
from tollbook import Book

@event.listens_for(Engine, "after_cursor_execute")
def die(connection, cursor, statement, *_):
    if sys.argv[2] in statement:
        os.kill(os.getpid(), signal.SIGKILL)

Book.open(sys.argv[1])
"""


@pytest.fixture
def old(url):
    """No PostgreSQL book was kept, so there its export goes into the tables of format 1."""
    if url.startswith("sqlite"):
        book = gzip.decompress((RELEASE / "book.db.gz").read_bytes())
        Path(make_url(url).database).write_bytes(book)
    else:
        Book.restore(RELEASE / "export.jsonl.gz", url).close()
        run_sql(url, "ALTER TABLE tollbook_agenda DROP COLUMN last_day, DROP COLUMN tariff")
        run_sql(
            url,
            "DROP TABLE tollbook_personal, tollbook_checkpoints",
            "UPDATE tollbook_book SET format = 1",
        )
    return url


def format_of(url):
    return run_sql(url, "SELECT format FROM tollbook_book")[0][0]


def test_read_only_it_answers_without_migrating_also_in_workers(old, tmp_path):
    with Book.open(old, read_only=True) as book:
        then = book.as_of("2024-06-30")
        assert then.customer("LATE").name == "Ada Example" and then.find("ada").accounts
        with ProcessPoolExecutor(1, get_context("spawn")) as workers:
            assert then.audit(executor=workers).findings == then.audit().findings != ()
        assert book.verify().intact
        assert book.export(tmp_path / "out").seal == book.backup(tmp_path / "copy.db").seal
    assert format_of(old) == 1


def test_it_migrates_with_its_events_untouched_and_an_open_reader_keeps_up(old):
    before = run_sql(old, LOG)
    with Book.open(old, read_only=True) as reader, Book.open(old) as book:
        assert format_of(old) == 2 and run_sql(old, LOG) == before
        load(book, NEWCOMER)
        assert reader.verify().intact
        assert reader.as_of().customer("N1").name == "Nia Newt"


@pytest.mark.parametrize("after", ["SET format", "CREATE TABLE"])
def test_a_kill_during_the_migration_leaves_the_old_book(old, after):
    before = run_sql(old, LOG)
    killed = subprocess.run([sys.executable, "-c", KILLED, old, after], check=False)
    assert killed.returncode == -signal.SIGKILL
    assert format_of(old) == 1
    with Book.open(old) as book:
        assert book.verify().intact and format_of(old) == 2 and run_sql(old, LOG) == before


def test_an_erasure_says_what_the_old_release_put_in_the_log(old, monkeypatch):
    monkeypatch.setattr("tollbook.application.commands.erasing._grounds", lambda *_: ())
    with Book.open(old) as book:
        book.account("LATE").change_details(address="9 Quill Court")
        done = book.erase("LATE")
        assert (done.events, done.remaining) == (1, 3)  # the opening, the registration, a waiver
        assert "release 1.0.0" in done.warnings[0]
        assert book.as_of().customer("LATE").name == "Ada Example" and book.verify().intact


@pytest.mark.parametrize("url", ["postgres"], indirect=True)
def test_a_role_that_could_read_the_log_can_read_the_new_table(old):
    role, schema = f"analyst_{uuid4().hex}", run_sql(old, "SELECT current_schema()")[0][0]
    run_sql(
        old,
        f"CREATE ROLE {role}",
        f"GRANT USAGE ON SCHEMA {schema} TO {role}",
        f"GRANT SELECT ON ALL TABLES IN SCHEMA {schema} TO {role}",
    )
    try:
        with Book.open(old) as book:
            load(book, NEWCOMER)
        as_analyst = old.replace("-csearch_path", f"-crole%3D{role}+-csearch_path")
        with Book.open(as_analyst, read_only=True) as book:
            assert book.as_of().customer("N1").name == "Nia Newt"
    finally:
        run_sql(old, f"DROP OWNED BY {role}", f"DROP ROLE {role}")
