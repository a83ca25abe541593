"""A book inside a host's transaction."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import copy_context
from decimal import Decimal

import pytest
from sqlalchemy import event, exc, text
from sqlalchemy.orm import Session

from tests.integration.postgres import run_sql
from tollbook.api.book import Book
from tollbook.domain.core.errors import (
    CannotHaveHappened,
    Conflict,
    Forbidden,
    InvalidValue,
    StoreError,
)

ADD_ORDER = text("INSERT INTO orders VALUES (1)")


@pytest.fixture
def engine(url, engines, stored):
    run_sql(url, "CREATE TABLE orders (id integer PRIMARY KEY)")
    return engines(url)


def pay(book, ref):
    return book.account("a0").receive_payment(ref, "1.00", on="2024-04-01")


def paid(book):
    return -book.as_of().owed("a0").balance


def orders(url):
    return run_sql(url, "SELECT count(*) FROM orders")[0][0]


@contextmanager
def through(way, book, host):
    with book.transaction(host) if way == "transaction" else Book.open(host) as joined:
        yield joined


@pytest.mark.parametrize("way", ["transaction", "open"])
@pytest.mark.parametrize("kind", ["connection", "session"])
@pytest.mark.parametrize("host_writes_first", [True, False])
def test_the_hosts_rows_and_our_events_stand_or_fall_together(
    stored, url, engine, way, kind, host_writes_first
):
    with engine.connect() if kind == "connection" else Session(engine) as host:
        for end, expected in ((host.rollback, (0, 0)), (host.commit, (1, 2))):
            if host_writes_first:
                host.execute(ADD_ORDER)
            with through(way, stored, host) as book:
                pay(book, "P2"), pay(book, "P3")
                assert paid(book) == 2
            if not host_writes_first:
                host.execute(ADD_ORDER)
            assert paid(stored) == 0
            end()
            assert (orders(url), paid(stored)) == expected
    assert stored.verify().intact


def test_a_book_on_a_session_follows_it_from_one_transaction_to_the_next(stored, engine):
    with Session(engine) as session, Book.open(session) as book:
        for ref, end in (("P2", session.commit), ("P3", session.rollback), ("P4", session.commit)):
            pay(book, ref)
            end()
    assert paid(stored) == 2


@pytest.mark.parametrize("joined", [True, False])
def test_a_failed_command_leaves_the_rest_of_the_transaction_usable(stored, engine, joined):
    with engine.begin() as host, stored.transaction(host if joined else None):
        pay(stored, "P2")
        with pytest.raises(Forbidden):
            stored.account("a0").disconnect(on="2024-04-01")
        with pytest.raises(CannotHaveHappened):  # After it has recorded the tariff.
            stored.open_account("A1", tariff="fidelity-mo", service_class="business")
        with suppress(KeyError), stored.transaction():
            pay(stored, "P3")
            raise KeyError
        pay(stored, "P4")
        assert stored.verify().intact
    assert (paid(stored), stored.tariffs.ids()) == (2, ["mettel-ok"])


def test_the_hosts_own_errors_reach_it_unchanged(stored, engine):
    with pytest.raises(exc.IntegrityError), engine.begin() as host, stored.transaction(host):
        pay(stored, "P2")
        host.execute(ADD_ORDER), host.execute(ADD_ORDER)
    assert paid(stored) == 0


@pytest.mark.parametrize("level", [None, "AUTOCOMMIT", "SERIALIZABLE"])
def test_a_transaction_is_all_or_nothing_on_any_engine(stored, url, engines, level):
    with Book.open(engines(url, isolation_level=level)) as book:
        with suppress(KeyError), book.transaction():
            pay(book, "P2")
            raise KeyError
        pay(book, "P3")
        assert book.verify().intact
    assert paid(stored) == 1


def test_an_autocommit_connection_has_no_transaction_to_join(stored, url, engines):
    with (
        engines(url, isolation_level="AUTOCOMMIT").connect() as host,
        pytest.raises(StoreError, match="autocommit"),
        stored.transaction(host),
    ):
        pass


def test_a_host_that_emits_its_own_begin_on_sqlite_is_joined(sqlite_url, engines, fill):
    engine = engines(sqlite_url, connect_args={"isolation_level": None})
    event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))
    with Book.open(engine) as book, engine.connect() as host:
        with fill(book).transaction(host):
            pay(book, "P2")
        host.rollback()
        assert paid(book) == 0


def test_an_old_snapshot_is_a_conflict_and_the_hosts_transaction_survives(
    postgres_url, engines, fill
):
    engine = engines(postgres_url, isolation_level="REPEATABLE READ")
    with Book.open(engine) as book, engine.connect() as host:
        fill(book)
        host.execute(text("SET lock_timeout = '7s'"))
        host.execute(text("SELECT count(*) FROM tollbook_events"))
        pay(book, "P2")
        with pytest.raises(Conflict), book.transaction(host):
            pass
        host.commit()
        with book.transaction(host):
            pay(book, "P3")
        assert host.scalar(text("SHOW lock_timeout")) == "7s"
        host.commit()
        assert paid(book) == 2


def test_a_hosts_open_transaction_holds_the_lock_but_stops_no_reader(stored, url, engine):
    with Book.open(url, lock_wait=0.02) as other, engine.connect() as host:
        with stored.transaction(host):
            pay(stored, "P2")
        assert paid(other) == 0
        with pytest.raises(Conflict, match="another writer"):
            pay(other, "P3")
        host.commit()
        pay(other, "P3")
    assert paid(stored) == 2


def test_a_connection_to_another_database_is_refused(stored, engines, tmp_path):
    Book.open(tmp_path / "other.db").close()
    with (
        engines(f"sqlite:///{tmp_path}/other.db").connect() as host,
        pytest.raises(InvalidValue, match="another database"),
        stored.transaction(host),
    ):
        pass


def test_two_books_never_touch(stored, tmp_path, fill):
    with Book.open(tmp_path / "second.db") as second:
        fill(second)
        with suppress(KeyError), stored.transaction():
            pay(stored, "P2"), pay(second, "P2")
            raise KeyError
        assert (paid(stored), paid(second)) == (0, 1)


def test_books_share_a_database_under_their_own_prefixes(stored, url, cli, monkeypatch):
    with Book.open(url, prefix="east_") as east:
        east.open_account("E1", tariff="mettel-ok", service_class="business", on="2024-01-01")
        assert [each.account for each in east.as_of().balances().accounts] == ["E1"]
    assert [each.account for each in stored.as_of().balances().accounts] == ["A1", "a0"]
    monkeypatch.setenv("TOLLBOOK_PREFIX", "east_")
    assert cli(f"owed E1 --json --book '{url}'").json["balance"] == "0.00"


def test_a_book_lives_in_the_schema_that_it_is_given(postgres_url, fill):
    name = run_sql(postgres_url, "SELECT current_schema()")[0][0] + "_billing"
    try:
        with Book.open(postgres_url, schema=name) as book:
            events = fill(book).rebuild().events
            assert book.verify().intact
        assert run_sql(postgres_url, f"SELECT count(*) FROM {name}.tollbook_events") == [(events,)]
        with pytest.raises(StoreError, match="holds no book"):
            Book.open(postgres_url, read_only=True)
    finally:
        run_sql(postgres_url, f"DROP SCHEMA IF EXISTS {name} CASCADE")


def test_a_transaction_does_not_leak_into_another_thread_or_task(stored):
    async def look():
        return paid(stored)

    with stored.transaction(), ThreadPoolExecutor(1) as pool:
        pay(stored, "P2")
        assert pool.submit(copy_context().run, paid, stored).result() == 0
        assert asyncio.run(look()) == 0
        assert paid(stored) == 1


def test_users_can_query_the_postings(stored, url):
    query = "SELECT sum(receivable_cents) FROM tollbook_postings WHERE account = 'A1' AND day <= "
    ((cents,),) = run_sql(url, query + "'2024-02-29'")
    assert Decimal(cents) / 100 == stored.as_of("2024-02-29").owed("A1").balance
