from collections import Counter
from itertools import permutations

import pytest

from tests.switches import (
    ADA,
    ASTERISK,
    BEN,
    NY,
    STORIES,
    TEN,
    cells,
    every_row,
    load_rows,
    row,
    written,
)
from tests.unit.files.samples import calls_in, stream
from tollbook import CallFile
from tollbook.answers import RowCounts
from tollbook.domain.core.errors import BadInput

CASES = [
    *((layout, name) for layout, stories in STORIES.items() for name in stories),
    *((layout, name) for layout in ("cdr_custom", "freepbx") for name in ASTERISK),
]
EVERY = pytest.mark.parametrize(("layout", "name"), CASES)
PLAIN = ASTERISK["a plain call"][0]


def story(layout, name):
    return STORIES.get(layout, ASTERISK)[name]


def told(calls):
    said = ((call.origin, call.to, call.seconds, call.forwarded_by) for call in calls)
    return Counter(each if each[3] else each[:3] for each in said)


def rate(content):
    calls = CallFile(stream(content), "sebastian-interstate", "residential")
    return list(calls), calls


@EVERY
def test_rows_in_any_order_give_the_calls_that_were_made(layout, name):
    rows, made = story(layout, name)
    found = [calls_in(written(each, layout)) for each in permutations(rows)]
    assert told(found[0]) == Counter(made)
    assert (
        len({frozenset((c.ref, c.start, c.seconds, c.account) for c in each) for each in found})
        == 1
    )


@pytest.mark.parametrize("layout", STORIES)
def test_rate_and_import_agree_and_account_for_every_row(book, layout):
    rows = every_row(layout)
    rated, file = rate(written(rows, layout))
    result = load_rows(book, rows, layout)
    assert file.rows == result.rows
    calls = sum(len(made) for _, made in STORIES[layout].values())
    assert (len(rated), result.recorded, result.rows.read) == (calls, calls, len(rows))


def test_the_rest_are_counted_by_their_fate(book):
    names = ("a second trunk, and a goodbye after the call", "a Local half marked OMIT")
    names += ("three Local channels in a row",)
    rows = [cells(each, nth) for nth, name in enumerate(names) for each in ASTERISK[name][0]]
    assert load_rows(book, [*rows, rows[1]]).rows == RowCounts(
        read=11, calls=3, legs=3, attempts=1, announcements=2, omitted=1, repeated=1
    )


def test_more_rows_than_memory_holds_give_the_same_calls_in_the_files_order(monkeypatch):
    content = written(every_row("cdr_csv")[::-1])
    at_once = calls_in(content, time_zone="America/Chicago")
    monkeypatch.setattr("tollbook.adapters.files.sorting.RUN", 7)
    assert calls_in(content, time_zone="America/Chicago") == at_once
    assert [call.row for call in at_once] == sorted(call.row for call in at_once)


def test_the_legs_of_a_call_may_lie_in_two_files_of_one_import(book):
    rows = ASTERISK["three Local channels in a row"][0]
    files = (stream(written(part)) for part in (rows[:2], rows[2:]))
    assert book.calls.import_file(*files).recorded == 1


@EVERY
def test_no_row_of_a_recorded_call_comes_back_as_a_call_of_its_own(book, layout, name):
    rows = [each for each in story(layout, name)[0] if cells(each)["billsec"] > 1]
    load_rows(book, story(layout, name)[0], layout, switch="east")
    assert [load_rows(book, [each], layout, switch="east").recorded for each in rows] == [0] * len(
        rows
    )


def test_a_file_that_was_imported_during_a_call_does_not_lose_it(book):
    rows = ASTERISK["a Local channel that steps out"][0]
    load_rows(book, rows[1:2])
    load_rows(book, rows)
    assert [call.seconds for call in book.as_of().held_calls()] == [300]


def test_an_export_is_timed_from_the_answer():
    assert [call.start for call in calls_in(written(PLAIN, "freepbx"))] == [
        TEN.replace(minute=1, second=10)
    ]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "export",
    [{}, {"duration": 609}, {"calldate": "3/12/2024 10:00"}],
    ids=["as it is", "rounded into the minute before", "saved by a spreadsheet"],
)
def test_a_call_is_the_same_in_the_master_file_and_in_an_export(book, export, order):
    call = row("ada", "trunk", ADA, NY, 50, 60, 660)
    both = [([call], "cdr_csv"), ([cells(call) | export], "freepbx")][::order]
    assert [load_rows(book, *each).recorded for each in both] == [1, 0]


def test_microseconds_are_dropped():
    rows = [cells(PLAIN[0]) | {"duration": "620.750000", "billsec": "600.912345"}]
    assert [call.seconds for call in calls_in(written(rows, "cdr_custom"))] == [600]


def test_two_calls_under_one_uuid_may_come_in_two_files(book):
    rows = STORIES["freeswitch"]["two calls under one uuid"][0]
    files = (rows[:1], rows[1:], rows)
    assert [load_rows(book, x, "freeswitch", switch="east").recorded for x in files] == [1, 1, 0]


def test_one_leg_with_two_lengths_is_refused():
    rows = [row("a", "b", ADA, NY, 0, 5, 65), row("a", "b", ADA, NY, 0, 5, 95)]
    with pytest.raises(BadInput, match=r"row 2.*also at .*:1, with other content"):
        rate(written(rows, "freeswitch"))


HEADER = "uniqueid,src,dst,calldate,duration,disposition\n"
ROW = f"1.1,{BEN},{NY},2024-03-12 10:00:00,30,"


@pytest.mark.parametrize(
    ("disposition", "seconds"),
    [("NO ANSWER", 0), ("no_answer", 0), ("Busy", 0), ("Answered", 30), ("", 30)],
)
def test_a_disposition_is_heeded_in_any_file(disposition, seconds):
    (rated,), file = rate(HEADER + ROW + disposition)
    assert rated.call.seconds == seconds
    assert "may include the ringing" in file.warnings[0]


def test_a_disposition_that_is_not_known_is_refused_until_it_is_mapped(tmp_path):
    with pytest.raises(BadInput, match=r"row 2, column disposition"):
        calls_in(HEADER + ROW + "NA")
    (mapping := tmp_path / "map.toml").write_text('[codes.disposition]\nNA = "NO ANSWER"')
    assert [call.seconds for call in calls_in(HEADER + ROW + "NA", mapping=mapping)] == [0]


def test_rate_leaves_out_a_repeated_row_of_a_call_file_and_warns_of_a_shared_ref():
    line = ROW + "ANSWERED\n"
    rated, file = rate(HEADER + line * 2 + line.replace(",30,", ",31,"))
    assert ([each.call.seconds for each in rated], file.rows.repeated) == ([30, 31], 1)
    assert "1 row with the ref of an earlier row" in file.warnings[-1]


@pytest.mark.parametrize(
    ("uniqueid", "src", "made"),
    [
        ("1710237600.1", ADA, [(ADA, NY, 600)]),
        ("1710237600.2", ADA, [(ADA, NY, 600), (ADA, NY, 500)]),
        ("1710237600.1", BEN, [(ADA, NY, 600), (BEN, NY, 500)]),
    ],
)
def test_an_export_without_channels_is_joined_by_its_uniqueid(uniqueid, src, made):
    content = (
        "calldate,src,dst,duration,billsec,disposition,uniqueid\n"
        f"2024-03-12 10:00:00,{ADA},{NY},600,600,ANSWERED,1710237600.1\n"
        f"2024-03-12 10:01:40,{src},{NY},500,500,ANSWERED,{uniqueid}\n"
    )
    assert told(calls_in(content)) == Counter(made)


def test_a_row_marked_omit_still_links_the_local_channels_on_each_side_of_it():
    rows = [
        row("ada", "a;1", ADA, NY, 0, 5, 65),
        row("a;2", "b;1", ADA, NY, 0, 5, 65, amaflags="OMIT"),
        row("b;2", "trunk", ADA, NY, 0, 5, 65),
    ]
    for each in permutations(rows):
        assert told(calls_in(written(each))) == Counter([(ADA, NY, 60)])


def test_a_b_leg_that_names_the_party_it_reached_as_its_caller_is_still_the_diallers():
    rows = [row("a", "b", "101", NY, 0, 5, 65), row("b", "", NY, NY, 0, 5, 65)]
    assert told(calls_in(written(rows, "freeswitch"))) == Counter([("101", NY, 60)])
