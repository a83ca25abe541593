import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import exc, make_url

from tests.integration.postgres import run_sql
from tollbook.adapters.store.chain import GENESIS, Link, link
from tollbook.api.book import Book
from tollbook.domain.core.errors import InvalidValue, StoreError

LOG = "tollbook_events"


def tamper(url, *statements):
    """As the database's owner could: the triggers go first."""
    if url.startswith("sqlite"):
        drops = [f"DROP TRIGGER IF EXISTS {LOG}_guard_{a}" for a in ("update", "delete", "insert")]
    else:
        drops = [f"DROP TRIGGER IF EXISTS {LOG}_append_only ON {LOG}"]
    run_sql(url, *drops, *statements)


def move(*pairs):
    parked = [f"UPDATE {LOG} SET position = {-new} WHERE position = {old}" for old, new in pairs]
    return [*parked, f"UPDATE {LOG} SET position = -position WHERE position < 0"]


def shift(first, by):
    return move(*((n, n + by) for n in range(first, 30)))


def copy(source, position, digest="hash"):
    kept = "stream_version, topic, version, shelf, subject, day, recorded_at, recorded_on, state"
    row = f"SELECT {position}, 'forged', {kept}, {digest} FROM {LOG} WHERE position = {source}"
    return f"INSERT INTO {LOG} {row}"


def rehash(url):
    previous, updates = GENESIS, []
    for row in run_sql(url, f"SELECT * FROM {LOG} ORDER BY position"):
        previous = link(previous, row[:-1])
        updates.append(f"UPDATE {LOG} SET hash = '{previous}' WHERE position = {row[0]}")
    tamper(url, *updates)


def first(result):
    assert not result.intact and result.seal is None
    return result.problems[0].kind, result.problems[0].position


def test_the_database_refuses_to_change_the_log(stored, url):
    seal = stored.seal()
    attempts = [f"UPDATE {LOG} SET state = '{{}}'", f"DELETE FROM {LOG}"]
    if url.startswith("sqlite"):
        rest = ", ".join(Link._fields[1:])
        attempts += [
            f"INSERT OR REPLACE INTO {LOG} SELECT {at}, {rest} FROM {LOG} WHERE position = 3"
            for at in (3, 99)
        ]
    else:
        attempts.append(f"TRUNCATE {LOG}")
    for attempt in attempts:
        with pytest.raises(exc.DBAPIError, match="append-only"):
            run_sql(url, attempt)
    assert stored.verify(seal).intact


def test_a_change_to_any_column_is_named(stored, url):
    for at, column in zip(range(8, 0, -1), Link._fields[1:9], strict=True):
        value = "99" if "version" in column else f"{column} || 'x'"
        tamper(url, f"UPDATE {LOG} SET {column} = {value} WHERE position = {at}")
        assert first(stored.verify()) == ("changed", at), column


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ([f"UPDATE {LOG} SET state = replace(state, '100.00', '10.00')"], ("changed", 6)),
        ([f"UPDATE {LOG} SET recorded_on = '2020-01-01' WHERE position = 2"], ("changed", 2)),
        ([f"UPDATE {LOG} SET hash = '{GENESIS}' WHERE position = 5"], ("changed", 5)),
        ([f"DELETE FROM {LOG} WHERE position = 1"], ("removed", 1)),
        ([f"DELETE FROM {LOG} WHERE position = 4"], ("removed", 4)),
        ([f"DELETE FROM {LOG} WHERE position IN (4, 5)", *shift(6, -2)], ("removed", 4)),
        ([*shift(5, 1), copy(3, 5, "'f00'")], ("inserted", 5)),
        ([*shift(5, 1), copy(4, 5, "'f00'")], ("inserted", 5)),
        ([copy(3, 0)], ("inserted", 1)),
        (move((4, 5), (5, 4)), ("reordered", 4)),
        (move((3, 7), (7, 3)), ("reordered", 3)),
        (move((3, 99)), ("reordered", 3)),
        (move((6, 3), (3, 4), (4, 5), (5, 6)), ("reordered", 3)),
    ],
)
def test_verify_names_the_first_event_and_what_was_done(stored, url, statements, expected):
    tamper(url, *statements)
    assert first(stored.verify()) == expected


def test_only_a_seal_catches_a_shortened_log(stored, url):
    seal = stored.seal()
    tamper(url, f"DELETE FROM {LOG} WHERE position > 6")
    assert first(stored.verify()) == ("derived", 7)
    stored.rebuild()
    assert stored.verify().intact
    assert first(stored.verify(seal)) == ("shortened", 7)


def test_only_a_seal_catches_a_rewritten_chain(stored, url):
    seal = stored.seal()
    tamper(url, f"UPDATE {LOG} SET state = replace(state, '100.00', '10.00')")
    rehash(url)
    stored.rebuild()
    assert stored.verify().intact
    assert first(stored.verify(seal))[0] == "rewritten"


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        ("subject = 'a0'", "changed"),
        ("state = '[1]'", "unreadable"),
        ("topic = 'x'", "unreadable"),
        (f"stream_version = {2**63 - 1}", "unreadable"),
    ],
)
def test_a_forged_event_with_a_good_hash_must_still_make_sense(stored, url, change, kind):
    tamper(url, f"UPDATE {LOG} SET {change} WHERE position = 4")
    rehash(url)
    assert first(stored.verify()) == (kind, 4)


def test_an_older_seal_holds_as_the_log_grows(url, fill):
    with Book.open(url) as book:
        empty = book.seal()
        seal = fill(book).seal()
        book.account("A1").receive_payment("P2", "5.00")
        assert book.seal() != seal
        assert book.verify(empty).intact
        assert book.verify(f" {seal.upper()}\n").seal == book.seal()
        for wrong in ("", seal[:-1], "7"):
            with pytest.raises(InvalidValue, match="is not a seal"):
                book.verify(wrong)


def test_no_value_in_any_column_can_crash_verify(sqlite_url, fill):
    values = ["NULL", "x'ff00'", "1.5", "-1", "''", "CAST(x'ff' AS TEXT)", "CAST({} AS BLOB)"]
    with (
        Book.open(sqlite_url) as book,
        closing(sqlite3.connect(make_url(sqlite_url).database, isolation_level=None)) as raw,
    ):
        fill(book)
        raw.execute("PRAGMA synchronous=OFF")
        for table in (LOG, "tollbook_postings", "tollbook_lookups"):
            loose = f"DROP TABLE {table}; CREATE TABLE {table} AS SELECT * FROM good;"
            raw.executescript(
                f"DROP TABLE IF EXISTS good; CREATE TABLE good AS SELECT * FROM {table}"
            )
            for _, column, *_ in raw.execute("PRAGMA table_info(good)").fetchall():
                for value in values:
                    change = f"UPDATE {table} SET {column} = {value.format(column)}"
                    raw.executescript(f"{loose} {change} WHERE position = 2")
                    assert not book.verify().intact, (table, column, value)
            raw.executescript(loose)
            assert book.verify().intact
        raw.execute(f"DROP TABLE {LOG}")
        assert first(book.verify()) == ("unreadable", None)


def derived(url):
    return [sorted(run_sql(url, f"SELECT * FROM tollbook_{t}")) for t in ("postings", "lookups")]


@pytest.mark.parametrize(
    ("statement", "position"),
    [
        ("UPDATE tollbook_postings SET receivable_cents = 1 WHERE position = 6", 6),
        ("UPDATE tollbook_postings SET day = 'infinity' WHERE position = 6", 6),
        ("UPDATE tollbook_postings SET day = '2024-01-05 BC' WHERE position = 6", 6),
        ("UPDATE tollbook_postings SET recorded_at = '2020-01-01' WHERE position = 2", 2),
        ("DELETE FROM tollbook_postings WHERE position = 7", 7),
        ("INSERT INTO tollbook_lookups VALUES ('account', 'A9', 3, 'A9')", 3),
        ("DROP TABLE tollbook_lookups", None),
        ("ALTER TABLE tollbook_postings DROP COLUMN topic", None),
    ],
)
def test_rebuild_mends_a_derived_table_to_its_original(stored, url, statement, position):
    seal, original = stored.seal(), derived(url)
    run_sql(url, statement, "DROP TABLE tollbook_agenda")
    assert first(stored.verify()) == ("derived", position)
    assert stored.rebuild().seal == seal
    assert derived(url) == original
    assert stored.verify(seal).intact
    assert stored.close_day("2024-03-31").recorded == 0


def test_a_broken_log_is_neither_rebuilt_from_nor_exported(stored, url, tmp_path):
    original = derived(url)
    tamper(url, f"DELETE FROM {LOG} WHERE position = 4")
    with pytest.raises(StoreError, match="not rebuilt: event 4 was removed"):
        stored.rebuild()
    with pytest.raises(StoreError, match="not exported: event 4 was removed"):
        stored.export(tmp_path / "out.jsonl")
    assert derived(url) == original
    assert not list(tmp_path.glob("*out.jsonl*"))


def test_the_command_line_exits_with_3_on_tampering(cli, url, stored):
    seal = cli(f"seal --json --book '{url}'").json["seal"]
    verify = f"verify --seal {seal} --book '{url}'"
    assert cli(f"{verify} --json").json["intact"] is True
    tamper(url, f"DELETE FROM {LOG} WHERE position = 4")
    assert cli(verify)[:2] == (3, "NOT INTACT.\n  event 4 was removed\n")
