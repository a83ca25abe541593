"""A call is known again however far apart its two rows are."""

import pytest

from tests.billing import load_calls
from tests.unit.files.samples import stream
from tollbook import CallFile
from tollbook.domain.core.errors import BadInput

HEADER = "ref,from,to,start,seconds\n"


def row(ref, seconds=60):
    return f"{ref},4055550101,4055550150,2024-04-02 10:00:00,{seconds}\n"


@pytest.mark.parametrize("slots", [4, 1 << 16])
@pytest.mark.parametrize("refs", [range(600), range(599, -1, -1)], ids=["rising", "falling"])
def test_a_repeated_row_is_left_out_and_a_namesake_is_counted(refs, slots, monkeypatch):
    monkeypatch.setattr("tollbook.adapters.files.calls.repeats._SLOTS", slots)
    later = [row(3), row(599), row(7, 61), row(7, 62), row(7, 61), row(7), row(600)]
    text = HEADER + "".join([*map(row, refs), *later])
    file = CallFile(stream(text), "mettel-ok", "business", plan="station")
    found = [(each.call.ref, each.call.seconds) for each in file]
    assert found == [*((str(ref), 60) for ref in refs), ("7", 61), ("7", 62), ("600", 60)]
    assert file.rows.repeated == 4
    assert file.warnings[0].startswith("2 rows with the ref of an earlier row")


def test_two_rows_of_one_import_contradict_each_other_under_different_accounts(book, monkeypatch):
    monkeypatch.setattr("tollbook.adapters.files.calls.spool.PART", 1)
    call = "c1 4055550101 4055550150 2024-04-02T10:00 60"
    with pytest.raises(BadInput, match="other content"):
        load_calls(book, f"{call} account=A1\n{call} account=A2")


def test_a_file_that_overlaps_the_last_adds_only_its_new_calls(book, monkeypatch):
    monkeypatch.setattr("tollbook.adapters.files.calls.spool.PART", 1)
    calls = [f"c{n} 405555010{n % 7} 4055550150 2024-04-0{1 + n // 10}T23:00 60" for n in range(40)]
    load_calls(book, "\n".join(calls[:15]))
    result = load_calls(book, "\n".join(calls[5:]))
    assert (result.recorded, result.duplicates) == (25, 10)


@pytest.mark.parametrize("order", [1, -1])
def test_calls_of_voided_batches_of_any_age_come_in_again(book, monkeypatch, order):
    monkeypatch.setattr("tollbook.adapters.files.calls.spool.PART", 1)
    calls = [f"c{n} 405555010{n} 4055550150 2024-04-02T10:00 60" for n in range(4)][::order]
    for call in calls[:3]:
        load_calls(book, call)
        book.void(book.as_of().held_calls()[0].position, "the wrong file")
    load_calls(book, calls[3])
    result = load_calls(book, "\n".join(calls))
    assert (result.recorded, result.duplicates) == (3, 1)
