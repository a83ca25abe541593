from benchmarks import generate
from benchmarks.generate import END


def test_a_seed_fixes_the_generated_rows():
    assert list(generate.activity(20, 3, seed=1)) == list(generate.activity(20, 3, seed=1))
    assert list(generate.activity(20, 3, seed=1)) != list(generate.activity(20, 3, seed=2))


def test_generated_activity_and_calls_are_recorded_whole_and_close_without_trouble(book, tmp_path):
    activity, calls = tmp_path / "activity.csv", tmp_path / "calls.csv"
    generate.write_activity(activity, 100, 6)
    generate.write_calls(calls, 50, 100)
    rows = list(generate.activity(100, 6))

    assert {"deposit", "dishonor", "dispute", "notice", "disconnect"} <= {r["type"] for r in rows}
    assert book.import_file(activity).recorded == len(rows)
    assert book.calls.import_file(calls).recorded == 50
    assert book.close_day(END).troubles == ()
