"""Work that is split by account gives what one process gives."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import pytest

from benchmarks.soak.kills import THROUGH, activity
from tests.support import load
from tollbook.api.book import Book
from tollbook.api.workers import workers_for
from tollbook.application.spreading import for_each, spread
from tollbook.application.view import BATCH
from tollbook.domain.core.errors import StoreError

ACCOUNTS = BATCH + 10


def outcome(book):
    assert book.verify().intact
    return list(book.follow()), book.as_of(THROUGH).balances()


@pytest.fixture(scope="module")
def alone():
    with Book.open() as book:
        book.import_file(activity(ACCOUNTS))
        assert book.close_day(THROUGH).recorded
        return outcome(book)


@pytest.fixture
def unclosed(url):
    with Book.open(url) as book:
        book.import_file(activity(ACCOUNTS))
        yield book


def forked():
    return ProcessPoolExecutor(2, get_context("fork"))


@pytest.mark.parametrize("executor", [forked, ThreadPoolExecutor])
def test_an_executor_closes_the_day_as_one_process_does(unclosed, alone, executor):
    with executor() as pool:
        unclosed.close_day(THROUGH, executor=pool)
    assert outcome(unclosed) == alone


def inquire(book, executor):
    """With a breach in each batch, so that there is something to agree on."""
    for account in ("A0001", f"A{ACCOUNTS - 1:04}"):
        load(book, f"2024-02-01 fee {account} kind=late of=B1 amount=90.00")
    then = book.as_of(THROUGH)
    audit = then.audit(executor=executor)
    assert len(audit.findings) == 2
    return audit, then.what_if("sebastian-interstate", executor=executor)


def test_processes_audit_and_replay_as_one_process_does(sqlite_url):
    with Book.open(sqlite_url) as book, forked() as pool:
        book.import_file(activity(ACCOUNTS))
        assert inquire(book, pool) == inquire(book, None)


def test_the_command_line_splits_over_processes(sqlite_url, alone, cli, tmp_path):
    with Book.open(sqlite_url) as book:
        book.import_file(activity(ACCOUNTS))
    assert cli(f"close-day --through {THROUGH} --workers 2 --book {sqlite_url}").status == 0
    assert [path.name for path in tmp_path.iterdir()] == ["book.db"]
    with Book.open(sqlite_url) as book:
        assert outcome(book) == alone


def test_what_no_worker_can_see_is_worked_through_here(book, sqlite_url, alone):
    with forked() as pool, Book.open(sqlite_url) as uncommitted, uncommitted.transaction():
        for each in (book, uncommitted):
            each.import_file(activity(ACCOUNTS))
            each.close_day(THROUGH, executor=pool)
            assert outcome(each) == alone


def die(_case):
    os._exit(1)


def test_a_dead_pool_is_a_clear_error(stored):
    office = stored._office
    with forked() as pool, pytest.raises(StoreError, match="workers died"):
        list(
            spread(office, office.position(None), ["A1"], for_each(die), workers_for(office, pool))
        )


def test_a_cluster_is_refused_for_sqlite(cli, sqlite_url):
    Book.open(sqlite_url).close()
    refused = cli(f"close-day --scheduler tcp://127.0.0.1:0 --book {sqlite_url}")
    assert refused.status == 1 and "needs a book in PostgreSQL" in refused.err


def die_once(mark, case):
    if case.id == "A0100" and not mark.exists():
        mark.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return case.id


WORKER = """
import asyncio, sys, distributed

async def serve():
    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with distributed.Worker(sys.argv[1], nthreads=1, **local) as worker:
        await worker.finished()

distributed.utils._get_ip = lambda *_, **__: "127.0.0.1"
asyncio.run(serve())
"""


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    """All on loopback. Left to itself, Dask looks up a route outward to learn its own address."""
    import dask
    from distributed import Client, LocalCluster

    monkeypatch.setattr("distributed.utils._get_ip", lambda *_, **__: "127.0.0.1")
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(tmp_path))
    headless = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        dask.config.set(temporary_directory=str(tmp_path)),
        LocalCluster(n_workers=0, host="127.0.0.1", scheduler_kwargs=headless) as scheduler,
        Client(scheduler, set_as_default=False) as client,
    ):
        command = [sys.executable, "-c", WORKER, scheduler.scheduler_address]
        workers = [subprocess.Popen(command, cwd=Path(__file__).parents[2]) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=120)
            yield client, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_dask_cluster_finishes_though_a_worker_dies(cluster, postgres_url, alone, cli, tmp_path):
    client, processes = cluster
    with Book.open(postgres_url) as book:
        book.import_file(activity(ACCOUNTS))
        office, names = book._office, [f"A{n:04}" for n in range(ACCOUNTS)]
        workers = workers_for(office, client.get_executor(pure=False))
        work = partial(die_once, tmp_path / "killed")
        batches = spread(office, office.position(None), names, for_each(work), workers)
        assert [name for batch in batches for name in batch] == names
        assert {each.poll() for each in processes} == {None, -signal.SIGKILL}
        line = f"close-day --through {THROUGH} --scheduler {client.scheduler.address}"
        assert cli(f"{line} --book '{postgres_url}'").status == 0
        assert outcome(book) == alone
        assert inquire(book, client.get_executor(pure=False)) == inquire(book, None)
