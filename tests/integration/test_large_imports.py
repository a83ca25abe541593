"""An activity file that is larger than what an import keeps in memory."""

import tracemalloc
from random import Random

import pytest
from freezegun import freeze_time

from benchmarks import generate
from tests.integration.postgres import run_sql
from tollbook import BadInput, Book


@pytest.fixture
def little_memory(monkeypatch):
    monkeypatch.setattr("tollbook.adapters.files.sorting.RUN", 50)
    monkeypatch.setattr("tollbook.adapters.files.sorting._PAGE", 5)


def shuffled(path, accounts, months=3, more=()):
    generate.write_activity(path, accounts, months)
    heading, *rows = path.read_text().splitlines(keepends=True)
    Random(1).shuffle(rows)
    path.write_text("".join([heading, *rows, *more]))
    return path


def log_of(*files):
    with Book.open() as book:
        imported = book.import_file(*files)
        return imported, [(event, event.source) for event in book.follow()]


@freeze_time("2025-01-15")
def test_rows_that_waited_on_disk_are_recorded_as_those_that_did_not(tmp_path, request):
    files = shuffled(tmp_path / "first.csv", 30), shuffled(tmp_path / "second.csv", 40)
    in_memory = log_of(*files)
    request.getfixturevalue("little_memory")

    assert log_of(*files) == in_memory
    assert in_memory[0].recorded == len(list(generate.activity(40, 3)))
    assert in_memory[0].duplicates == len(list(generate.activity(30, 3)))


@pytest.mark.usefixtures("little_memory")
def test_a_number_that_two_distant_accounts_claim_names_both_rows_and_records_nothing(
    book, tmp_path
):
    twin = f"2024-12-01,open,Z9,,,,,,,mettel-ok,,business,,{generate.line_of(1)},,\n"
    file = shuffled(tmp_path / "activity.csv", 210, 1, [twin])
    rows = enumerate(file.read_text().splitlines(), 1)

    with pytest.raises(BadInput) as refusal:
        book.import_file(file)

    claiming = [number for number, row in rows if generate.line_of(1) in row]
    assert [fault.row for fault in refusal.value.faults] == claiming
    assert list(book.follow()) == []


@pytest.mark.usefixtures("little_memory")
def test_memory_does_not_grow_with_the_file(tmp_path):
    def peak(accounts):
        file = shuffled(tmp_path / f"{accounts}.csv", accounts)
        with Book.open(tmp_path / f"{accounts}.db") as book:
            tracemalloc.start()
            try:
                book.import_file(file)
                return tracemalloc.get_traced_memory()[1]
            finally:
                tracemalloc.stop()

    peak(5)  # loads the code
    assert peak(1600) < 2 * peak(400)


def test_postgresql_has_statistics_of_the_log_that_an_import_began(postgres_url, tmp_path):
    with Book.open(postgres_url) as book:
        book.import_file(shuffled(tmp_path / "activity.csv", 250))

    query = "SELECT tablename::text, attname::text FROM pg_stats WHERE schemaname = current_schema"
    searched = {("tollbook_events", "subject"), ("tollbook_lookups", "value")}
    assert searched <= set(run_sql(postgres_url, query))
