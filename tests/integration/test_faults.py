"""Kills, restarts, full disks and read-only places."""

import os
import resource
import shutil
import signal
import sqlite3
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing, suppress
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from uuid import uuid4

import pytest
from sqlalchemy import event

from benchmarks.soak import kills
from benchmarks.soak.__main__ import scratch_file
from tests.integration.postgres import Server, run_sql, scratch_schema
from tests.support import balance
from tollbook.api.book import Book
from tollbook.domain.core.errors import Conflict, StoreError


def in_child(job, *arguments):
    with ProcessPoolExecutor(1, get_context("fork")) as pool:
        return pool.submit(job, *arguments).result()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_kills_lose_nothing_on_sqlite():
    assert sum(kills.run(scratch_file, kills=6, accounts=40).values()) == 6


def test_kills_lose_nothing_on_postgresql(server_url):
    place = partial(scratch_schema, server_url)
    assert sum(kills.run(place, kills=3, accounts=40).values()) == 3


def test_a_restart_of_postgresql_under_load_loses_nothing(fill):
    acknowledged, failures, under_way = {}, [], threading.Event()

    def send(thread):
        for key in (f"{thread}/{n}" for n in range(25)):
            for _ in range(1200):
                try:
                    acknowledged[key] = account.credit("1.00", on="2024-04-01", key=key).position
                    break
                except StoreError as error:
                    failures.append(error)
                    time.sleep(0.05)
            if len(acknowledged) >= 10:
                under_way.set()

    with Server() as server, Book.open(server.url) as book, Book.open(server.url) as idle:
        account = fill(book).account("a0")
        with ThreadPoolExecutor(4) as pool:
            senders = pool.map(send, range(4))
            assert under_way.wait(60)
            server.crash()
            server.start()
            list(senders)
        assert failures
        assert idle.verify().intact
        assert {each.key: each.position for each in idle.follow() if each.key} == acknowledged
        assert balance(idle, "2024-04-01", "a0") == "-100.00"


def import_within(limit, url):
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
    with Book.open(url) as book:
        book.import_file(kills.activity(400))


def test_an_import_that_fills_the_disk_is_wholly_absent(sqlite_url, fill):
    with Book.open(sqlite_url) as book:
        seal = fill(book).seal()
    with pytest.raises(StoreError, match="disk"):
        in_child(import_within, 200_000, sqlite_url)
    with Book.open(sqlite_url) as book:
        assert book.verify().seal == seal
        assert book.import_file(kills.activity(400)).recorded == 3 * 400


def test_a_transaction_that_met_a_full_disk_is_never_half_recorded(sqlite_url, engines, fill):
    with Book.open(sqlite_url) as book:
        fill(book)
    engine = engines(sqlite_url)
    event.listen(engine, "connect", lambda raw, _: raw.execute("PRAGMA max_page_count=60"))
    with Book.open(engine) as book:
        account, committed = book.account("a0"), False
        with suppress(StoreError), book.transaction():
            account.credit("1.00", on="2024-04-01")
            with pytest.raises(StoreError, match="full"):
                book.import_file(kills.activity(400))
            account.credit("2.00", on="2024-04-01")
            committed = True
        assert balance(book, "2024-04-01", "a0") == ("-3.00" if committed else "0.00")
        assert book.verify().intact


def ask(target):
    with Book.open(target, read_only=True) as book:
        with pytest.raises(StoreError, match="read-only"):
            book.close_day()
        return book.verify().seal, balance(book, "2024-03-31"), book.as_of().balances().total


def unprivileged(job, *arguments):
    """File modes do not bind root. The caller has run the job once, so its modules are loaded."""
    if os.geteuid() == 0:
        os.setgroups([])
        os.setgid(65534)
        os.setuid(65534)
    return job(*arguments)


@pytest.fixture
def path(fill):
    """A book in a folder that any user can reach."""
    folder = Path(tempfile.mkdtemp(prefix="tollbook-"))
    with Book.open(folder / "book.db") as book:
        fill(book)
    yield folder / "book.db"
    folder.chmod(0o700)
    shutil.rmtree(folder)


@pytest.mark.parametrize(
    ("file_mode", "folder_mode"), [(0o444, 0o555), (0o444, 0o777), (0o666, 0o555)]
)
def test_a_read_only_book_answers_and_is_left_as_it_was(path, file_mode, folder_mode):
    before = contents(path.parent)
    expected = ask(path)
    path.chmod(file_mode)
    path.parent.chmod(folder_mode)
    assert in_child(unprivileged, ask, path) == expected
    with pytest.raises(StoreError, match="read-only"):
        in_child(unprivileged, Book.open, path)
    assert contents(path.parent) == before


def credit_and_die(path):
    book = Book.open(path)
    book.account("A1").credit("1.00", on="2024-03-01")
    os._exit(0)


def test_a_question_after_a_crash_sees_what_was_acknowledged_and_writes_nothing(path):
    total = ask(path)[2]
    (child := get_context("fork").Process(target=credit_and_die, args=[path])).start()
    child.join()
    before = contents(path.parent)
    assert ask(path)[2] == total - 1
    after = contents(path.parent)
    assert after.keys() == before.keys()
    assert all(after[name] == before[name] for name in ("book.db", "book.db-wal"))


def test_a_read_without_locks_notices_a_writer(path, monkeypatch):
    with monkeypatch.context() as no_rights:
        no_rights.setattr(os, "access", lambda *_, **__: False)
        reader = Book.open(path, read_only=True)
    with reader:
        total = reader.as_of().balances().total
        with (
            pytest.raises(Conflict, match="ask again"),
            reader._office.reading(),
            Book.open(path) as writer,
        ):
            writer.account("A1").credit("1.00")
        assert reader.as_of().balances().total == total - 1


def test_an_edited_index_is_caught(path):
    with closing(sqlite3.connect(path, isolation_level=None)) as raw:
        raw.executescript("""
            DROP INDEX tollbook_events_by_subject;
            CREATE INDEX tollbook_events_by_subject
                ON tollbook_events (shelf, subject, position) WHERE position <> 5;
            PRAGMA writable_schema=ON;
            UPDATE sqlite_master SET sql = replace(sql, 'WHERE position <> 5', '');
        """)
    with Book.open(path, read_only=True) as book:
        assert "damaged" in book.verify().problems[0].text


def test_a_role_that_may_only_select_can_ask_and_verify(postgres_url, fill):
    with Book.open(postgres_url) as book:
        fill(book)
    role, schema = f"analyst_{uuid4().hex}", run_sql(postgres_url, "SELECT current_schema()")[0][0]
    run_sql(
        postgres_url,
        f"CREATE ROLE {role}",
        f"GRANT USAGE ON SCHEMA {schema} TO {role}",
        f"GRANT SELECT ON ALL TABLES IN SCHEMA {schema} TO {role}",
    )
    as_analyst = postgres_url.replace("-csearch_path", f"-crole%3D{role}+-csearch_path")
    try:
        assert ask(as_analyst) == ask(postgres_url)
        with Book.open(as_analyst) as book, pytest.raises(StoreError, match="permission denied"):
            book.account("A1").credit("1.00")
    finally:
        run_sql(postgres_url, f"DROP OWNED BY {role}", f"DROP ROLE {role}")
