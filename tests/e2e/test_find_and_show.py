"""`find` and `show`, as a clerk meets them."""

from pathlib import Path

import pytest

from tests.support import activity_csv
from tollbook import Book, to_json

HISTORY = """
    2024-01-01 open A1 tariff=mettel-ok class=residential line=4055550101 name="Ada Example"
    2024-01-01 deposit A1 amount=120.00 monthly=10.00
    2024-01-02 pic A1 ref=C1 scope=interlata carrier=288 method=direct
    2024-01-03 details A1 name="[red]\x1b[2JAda Dummy" address="1 Sample Street"
    2024-01-05 bill A1 ref=B1 amount=100.00
    2024-01-10 payment A1 ref=P1 amount=40.00 method=check
    2024-01-20 notice A1
"""


@pytest.fixture
def cli(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    Path("a.csv").write_text(activity_csv(HISTORY))
    assert cli("import a.csv").status == 0
    return cli


def test_find_takes_loose_words_and_says_what_matched(cli):
    assert cli("find example ada --on 2024-02-01").out.splitlines() == [
        r"A1  [red]\x1b[2JAda Dummy; active, balance $60.00",
        "    1 Sample Street; (405) 555-0101",
        "    Matched the former name Ada Example",
        "",
        "1 account on 2024-02-01.",
    ]


def test_no_match_is_an_answer_and_no_text_is_refused(cli):
    run = cli("find nobody --on 2024-02-01")
    assert run == (0, "No account matches 'nobody' on 2024-02-01.\n", "")
    assert cli("find nobody --json").json["accounts"] == []
    assert cli("find dummy --known-at 1 --json").json["accounts"] == []
    refused = cli("find ''")
    assert (refused.status, refused.out) == (1, "")


def test_the_json_is_that_of_the_python_answer(cli):
    with Book.open("tollbook.db") as book:
        then = book.as_of("2024-02-01")
        found, overview = then.find("0101"), then.overview("A1")
    assert cli("find 0101 --on 2024-02-01 --json").json == to_json(found)
    assert cli("show A1 --on 2024-02-01 --json").json == to_json(overview)
    assert to_json(overview)["story"][-1]["balance"] == "60.00"


def test_show_fits_the_page_and_says_what_to_supply(cli):
    run = cli("show A1 --on 2024-02-01")
    words = " ".join(run.out.split())
    assert (run.status, run.err, "\x1b" in run.out) == (0, "", False)
    assert max(map(len, run.out.splitlines())) <= 100
    for expected in (
        r"Name [red]\x1b[2JAda Dummy",
        "Lines (405) 555-0101; toll carriers interLATA 0288, intraLATA none",
        "Balance $60.00; $60.00 past due",
        "Deposit $120.00 held. Its interest is not known:",
        "kind=deposit-short",
        "Disconnection Not allowed before 2024-02-02.",
        "[clause 2.6.12]",
        "2024-01-01 deposit-over-cap $100.00",
        "2024-01-10 Payment P1 of $40.00 received by check. -40.00 60.00",
    ):
        assert expected in words


def test_a_narrow_terminal_loses_no_figure(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "10")
    assert "-40.00    60.00" in cli("show A1 --on 2024-02-01").out


def test_lines_without_a_number_are_counted(cli):
    cli("record open A2 --tariff fibernet-wv --class business --line 3045550102 --lines 3")
    cli("record open A3 --tariff fibernet-wv --class business --lines 2")
    assert "2 more lines with no number given" in cli("show A2").out
    assert "2 lines with no number given; no toll carrier chosen" in cli("show A3").out


def test_an_unknown_account_points_to_find(cli):
    run = cli("show Ada")
    assert (run.status, run.out) == (1, "")
    assert "no account Ada; `tollbook find TEXT`" in run.err
