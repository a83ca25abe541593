"""Common set-ups of a host, under which an acknowledged command must never be lost."""

import shutil
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextvars import copy_context
from multiprocessing import get_context

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import MetaData, SingletonThreadPool, StaticPool, event, text
from sqlalchemy.orm import Session, scoped_session, sessionmaker

from tests.integration.postgres import run_sql
from tests.integration.test_embedding import paid, pay
from tollbook import Book, Conflict, InvalidValue, StoreError
from tollbook.adapters.store import sqlite_file
from tollbook.alembic import include_name


class TestATranslatedSchema:
    @pytest.fixture
    def engine(self, url, engines, tmp_path, stored):
        engine = engines(url)
        if engine.dialect.name == "sqlite":
            attach = f"ATTACH '{tmp_path / 'tenant.db'}' AS tenant"
            event.listen(engine, "connect", lambda raw, _: raw.execute(attach))
            yield engine, "tenant"
        else:
            name = run_sql(url, "SELECT current_schema()")[0][0] + "_Tenant"
            yield engine, name
            run_sql(url, f'DROP SCHEMA IF EXISTS "{name}" CASCADE')

    def test_a_tenants_book_is_its_own_from_start_to_end(self, engine, stored, fill):
        engine, name = engine
        seal = stored.seal()
        with Book.open(engine.execution_options(schema_translate_map={None: name})) as tenant:
            pay(fill(tenant), "P2")
            assert (paid(tenant), tenant.rebuild().events) == (1, tenant.verify().events)
            assert tenant.verify().intact
        assert (paid(stored), stored.verify().seal) == (0, seal)

    def test_a_session_of_another_tenant_is_refused(self, engine):
        engine, name = engine
        with (
            Session(engine.execution_options(schema_translate_map={None: name})) as session,
            pytest.raises(InvalidValue, match="schema_translate_map"),
            Book.open(engine).transaction(session),
        ):
            pass


class TestADependencyThatYields:
    """Its two halves and its endpoint each run on a pool's thread, in a context of their own."""

    @pytest.fixture
    def request_one(self, stored, url, engines):
        with Book.open(url, lock_wait=0.02) as book, Session(engines(url)) as session:
            block = book.transaction(session)
            yield book, copy_context().run(block.__enter__), session
            copy_context().run(block.__exit__, None, None, None)

    def test_another_request_on_its_thread_does_not_join_it(self, request_one):
        book, _, session = request_one
        with pytest.raises(Conflict):
            copy_context().run(pay, book, "P2")
        session.rollback()

    def test_the_book_that_it_yields_joins_it_from_any_thread(self, request_one, stored):
        _, joined, session = request_one
        with ThreadPoolExecutor(1) as pool:
            for ref, end in (("P2", session.rollback), ("P3", session.commit)):
                pool.submit(pay, joined, ref).result()
                end()
        assert paid(stored) == 1


def test_a_scoped_session_means_that_of_the_thread_that_joined_it(stored, url, engines):
    sessions = scoped_session(sessionmaker(engines(url)))
    with stored.transaction(sessions) as joined, ThreadPoolExecutor(1) as pool:
        pool.submit(pay, joined, "P2").result()
    sessions.commit()
    assert paid(stored) == 1


@pytest.mark.parametrize("pool", [StaticPool, SingletonThreadPool])
class TestAnEngineWithOneConnection:
    @pytest.fixture
    def host(self, pool, engines, fill):
        engine = engines("sqlite://", poolclass=pool)
        with Book.open(engine) as book, Session(engine) as session:
            fill(book)
            session.execute(text("CREATE TABLE orders (id integer)"))
            session.commit()
            yield book, session

    def orders(self, session):
        session.commit()
        return session.scalar(text("SELECT count(*) FROM orders"))

    def test_no_question_ends_the_hosts_transaction(self, host):
        book, session = host
        session.execute(text("INSERT INTO orders VALUES (1)"))
        with book.transaction(session):
            pay(book, "P2")
        assert (paid(book), book.verify().intact) == (1, True)
        assert (self.orders(session), paid(book)) == (1, 1)

    def test_nor_does_one_that_streams(self, host):
        book, session = host
        for _ in book.as_of().owed_by_all():
            session.execute(text("INSERT INTO orders VALUES (1)"))
        assert self.orders(session) == 2

    def test_a_command_beside_it_is_refused(self, host):
        book, session = host
        session.execute(text("INSERT INTO orders VALUES (1)"))
        with pytest.raises(StoreError, match="one connection"):
            pay(book, "P2")
        assert self.orders(session) == 1
        pay(book, "P2")


@pytest.mark.parametrize("way", ["transaction", "open"])
def test_a_savepoint_that_comes_first_still_falls_with_its_transaction(stored, url, engines, way):
    with Session(engines(url)) as session:
        for ref, end, expected in (("P2", session.rollback, 0), ("P3", session.commit, 1)):
            with (
                session.begin_nested(),
                stored.transaction(session) if way == "transaction" else Book.open(session) as book,
            ):
                pay(book, ref)
            assert paid(stored) == 0
            end()
            assert paid(stored) == expected


def test_alembic_leaves_the_book_alone_and_keeps_the_hosts_filter(stored, url, engines):
    Book.open(url, prefix="east_").close()
    run_sql(url, "CREATE TABLE stale (n integer)", "CREATE TABLE kept (n integer)")
    only = include_name("tollbook_", "east_", also=lambda name, *_: name != "kept")
    with engines(url).connect() as connection:
        context = MigrationContext.configure(connection, opts={"include_name": only})
        changes = compare_metadata(context, MetaData())
    assert [(change, table.name) for change, table in changes] == [("remove_table", "stale")]


def test_writers_that_wait_leave_the_pool_to_a_reader(stored, url, engines):
    book = Book.open(engines(url, pool_size=2, max_overflow=0, pool_timeout=2))
    account, started = book.account("a0"), threading.Barrier(7)

    def write(n):
        started.wait()
        account.credit("1.00", on="2024-04-01", key=str(n))

    with ThreadPoolExecutor(6) as pool, stored.transaction():
        writers = [pool.submit(write, n) for n in range(6)]
        started.wait()
        with pytest.raises(TimeoutError):
            writers[0].result(0.2)
        assert paid(book) == 0
    assert ([each.exception() for each in writers], paid(book)) == ([None] * 6, 6)


@pytest.mark.parametrize("level", ["REPEATABLE READ", "SERIALIZABLE"])
def test_a_host_with_one_snapshot_waits_for_the_chain_before_it_takes_that(
    postgres_url, engines, fill, level
):
    def in_a_host():
        with engines(postgres_url, isolation_level=level).begin() as host, book.transaction(host):
            pay(book, "P3")

    with Book.open(postgres_url) as book, ThreadPoolExecutor(1) as pool:
        with fill(book).transaction():
            pay(book, "P2")
            waiting = pool.submit(in_a_host)
            with pytest.raises(TimeoutError):
                waiting.result(0.2)
        waiting.result()
        assert paid(book) == 2


def test_verifying_on_a_session_stops_no_writer(stored, url, engines):
    with Session(engines(url)) as session, Book.open(url, lock_wait=0.02) as writer:
        book = Book.open(session)
        assert book.verify().intact
        pay(writer, "P2")
        assert book.verify().seal == writer.seal()


def test_a_key_whose_first_use_was_a_duplicate_is_spent(stored, tmp_path):
    first = pay(stored, "P2")
    stored.account("a0").receive_payment("P2", "1.00", on="2024-04-01", key="k")
    stored.export(tmp_path / "book.jsonl")
    with Book.restore(tmp_path / "book.jsonl") as copy:
        for account in (stored.account("a0"), copy.account("a0")):
            again = account.receive_payment("P2", "1.00", on="2024-04-01", key="k")
            assert again.position == first.position
            with pytest.raises(InvalidValue, match="another command"):
                account.receive_payment("P3", "1.00", on="2024-04-01", key="k")


def test_a_copy_with_its_wal_file_is_read_in_a_read_only_folder(tmp_path, fill, monkeypatch):
    (folder := tmp_path / "copy").mkdir()
    with Book.open(tmp_path / "live.db") as live:
        pay(fill(live), "P2")
        for suffix in ("", "-wal"):
            shutil.copy(tmp_path / f"live.db{suffix}", folder / f"book.db{suffix}")
    before = {file.name: file.read_bytes() for file in folder.iterdir()}
    monkeypatch.setattr(sqlite_file, "_writable", lambda _: False)  # root may write anywhere
    with Book.open(folder / "book.db", read_only=True) as book:
        assert (paid(book), book.verify().intact) == (1, True)
    assert {file.name: file.read_bytes() for file in folder.iterdir()} == before


def test_a_backup_is_one_file_and_a_book(stored, url, cli, tmp_path):
    (tmp_path / "safe").mkdir()
    assert cli(f"backup safe/copy.db --json --book '{url}'").json["seal"] == stored.seal()
    assert [file.name for file in (tmp_path / "safe").iterdir()] == ["copy.db"]
    assert cli("verify --json --book safe/copy.db").json["seal"] == stored.seal()
    again = cli(f"backup safe/copy.db --book '{url}'")
    assert (again.status, "never replaces" in again.err) == (1, True)


_inherited = []


def _pay_in_a_child(ref):
    return pay(_inherited[0], ref).position


def test_a_book_with_its_own_pool_goes_on_after_a_fork(stored):
    _inherited[:] = [stored]
    with ProcessPoolExecutor(2, get_context("fork")) as pool:
        assert len(set(pool.map(_pay_in_a_child, ["P2", "P3", "P4"]))) == 3
    pay(_inherited.pop(), "P5")
    assert (paid(stored), stored.verify().intact) == (4, True)


@pytest.mark.parametrize("options", [{"stream_results": True}, {"yield_per": 2}])
def test_an_engine_that_streams_its_results_loses_no_row(stored, url, engines, options):
    with Book.open(engines(url, execution_options=options), read_only=True) as book:
        assert list(book.follow()) == list(stored.follow())
        assert book.as_of("2024-02-10").owed("A1") == stored.as_of("2024-02-10").owed("A1")
