"""The core verbs, as a user meets them."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from tests.support import activity_csv
from tollbook.cli import application

HISTORY = """
    2023-01-01 rate tariff=mettel-ok kind=deposit-short amount=4.00
    2024-01-01 open A1 tariff=mettel-ok class=residential line=4055550101 name="[red]\x1b[2JAda"
    2024-01-01 deposit A1 amount=365.00
    2024-01-02 pic A1 ref=C1 scope=interlata carrier=288 method=direct
    2024-01-05 bill A1 ref=B1 amount=100.00
    2024-01-20 notice A1
"""


@pytest.fixture
def closed(cli):
    Path("a.csv").write_text(activity_csv(HISTORY))
    assert cli("import a.csv").out == "Recorded 6 rows; 0 duplicates.\n"
    assert cli("close-day --through 2024-02-10 --json").json["recorded"] == 2
    return cli


def verbs(command=None, prefix=""):
    command = command or typer.main.get_command(application())
    for name, child in getattr(command, "commands", {}).items():
        yield from verbs(child, f"{prefix}{name} ")
        if not hasattr(child, "commands"):
            yield f"{prefix}{name}", child


def test_every_verb_takes_json_and_has_an_example_of_itself():
    found = dict(verbs())
    assert {"owed", "tariff adopt", "audit"} <= found.keys()
    for name, command in found.items():
        assert f"`tollbook {name}" in command.help, name
        assert any("--json" in parameter.opts for parameter in command.params), name


def test_help_lists_the_verbs_under_headings_with_accounts_first(cli):
    listed = re.findall(r"^(?:╭─ ([\w ]+) ─|│ ([a-z][\w-]+)  )", cli("--help").out, re.M)
    words = [heading or verb for heading, verb in listed]
    assert words[:5] == ["Options", "Accounts", "find", "show", "owed"]
    assert "Documents and registers document register journal Audit" in " ".join(words)


def test_only_the_verb_that_is_asked_for_is_registered():
    assert list(typer.main.get_command(application("owed")).commands) == ["owed"]


@pytest.mark.parametrize(
    ("line", "needed", "unneeded"),
    [
        (
            "owed A1",
            "sqlalchemy",
            "jinja2 rich phonenumbers tollbook.domain.catalogue tollbook.tariffs.rating",
        ),
        (
            "rate calls.csv --tariff mettel-ok --class business",
            "tollbook.tariffs.rating",
            "sqlalchemy jinja2 rich",
        ),
    ],
)
def test_a_verb_does_not_load_what_only_others_need(cli, line, needed, unneeded):
    cli("record open A1 --tariff mettel-ok --class business")
    call = "c1,4055550101,9185550102,2024-01-05 10:00,60"
    Path("calls.csv").write_text(f"ref,from,to,start,seconds\n{call}\n")
    program = "import sys; from tollbook.cli import main; assert main() == 0; print(*sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", program, *line.split()], capture_output=True, text=True, check=True
    )
    assert set(run.stdout.split()) & {needed, *unneeded.split()} == {needed}


@pytest.mark.parametrize(
    ("verb", "figures", "words"),
    [
        ("owed A1", {"balance": "101.50", "past_due": "100.00", "fees": "1.50"}, "clause 2.7.4"),
        ("balances", {"total": "101.50"}, "Total"),
        ("deposit A1", {"principal": "365.00", "interest_accrued": "1.24"}, "x 31/365"),
        ("can-refund A1", {"eligible": False, "earliest": None}, "NOT MET"),
        ("can-disconnect A1", {"eligible": False, "earliest": "2024-02-02"}, "is 2024-02-02"),
        ("can-disconnect A1 --reason Fraud", {"eligible": True}, "Yes."),
        ("pic A1 --line 405.555.0101", {"interlata": "0288", "intralata": None}, "0288"),
        ("tariff show mettel-ok", {"rates": {"deposit-short": "4.00"}}, "clause 2.6.12"),
    ],
)
def test_a_question_answers_in_words_and_in_json(closed, verb, figures, words):
    assert figures.items() <= closed(f"{verb} --on 2024-02-01 --json").json.items()
    assert words in closed(f"{verb} --on 2024-02-01").out


def test_history_shows_where_each_event_came_from_and_a_name_as_plain_text(closed):
    events = closed("history A1 --json").json["events"]
    assert [e["source"] for e in events if e["topic"] == "account.bill-recorded"] == ["a.csv:6"]
    assert r"[red]\x1b[2JAda" in closed("history A1").out


def test_an_entry_is_voided_by_its_position(closed):
    events = closed("history A1 --json").json["events"]
    (notice,) = (e["position"] for e in events if e["topic"] == "account.notice-mailed")
    assert closed(f"void {notice} --reason 'never mailed'").status == 0
    assert closed("can-disconnect A1 --on 2024-03-01 --json").json["eligible"] is False


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("owed A9", 1, "no account A9"),
        ("owed A1 --on yesterday", 2, "yesterday"),
        ("owed A1 --known-at never", 1, "never"),
        ("owed A1 --known-at 9999", 1, "no position 9999"),
        ("owed A1 --book elsewhere.db", 1, "no book"),
        ("import nothing.csv", 1, "no such file"),
        ("close-day --through 2999-01-01", 1, "future"),
        ("pic A1 --line 4055550199", 1, "4055550199"),
        ("tariff show metel", 1, "mettel-ok"),
        ("tariff check a.csv.toml", 1, "cannot be read"),
        ("deposit A1 --on 2025-06-01", 1, "deposit-long"),
        ("owed ''", 1, "an id cannot be empty"),
        ("void 3 --reason ''", 1, "the reason cannot be empty"),
        ("void 99999999999 --reason typo", 1, "a position must lie between"),
        ("can-require-deposit A1 --monthly -5", 1, "monthly: -5.00"),
        ("usf --since 2024-03-01 --on 2024-02-01", 1, "cannot begin on 2024-03-01"),
        ("tariff check a.csv", 1, "ends in .toml"),
        ("register due --json --csv", 2, "not both"),
        ("audit --workers 2 --scheduler here", 2, "not both"),
        ("owe A1", 2, "owed"),
    ],
)
def test_a_refusal_names_its_cause_on_standard_error(closed, line, status, cause):
    run = closed(line)
    assert (run.status, run.out) == (status, "")
    assert cause in run.err
    assert not Path("elsewhere.db").exists()


def test_a_stopped_deposit_fails_the_close_but_the_rest_is_posted(closed):
    Path("b.csv").write_text(activity_csv("2025-02-01 disconnect A1 reason=customer"))
    closed("import b.csv")
    run = closed("close-day --through 2025-02-01 --json")
    assert (run.status, run.json["by_topic"]["account.fee-assessed"]) == (1, 12)
    assert "deposit-long" in run.err


def test_a_tariff_of_ones_own_is_checked_adopted_and_listed(cli, examples):
    sheet = examples / "sparklight-prices.toml"
    assert cli(f"tariff check {sheet}").out == "example-cable is sound.\n"
    assert not Path("tollbook.db").exists()
    assert cli(f"tariff adopt {sheet}").out == "example-cable is adopted for all days.\n"
    adopted = [each["id"] for each in cli("tariff list --json").json["tariffs"] if each["adopted"]]
    assert adopted == ["example-cable"]


def test_the_gaps_of_a_clause_table_are_listed_and_every_status_is_counted(cli):
    whole = cli("tariff coverage sebastian-interstate --json").json
    gaps = cli("tariff coverage sebastian-interstate --status missing --json").json
    assert gaps["clauses"] == [row for row in whole["clauses"] if row["status"] == "missing"]
    assert "4.1.1.b" in [row["clause"] for row in gaps["clauses"]]
    assert gaps["totals"] == whole["totals"]
    assert sum(whole["totals"].values()) == len(whole["clauses"])
    assert f"{len(gaps['clauses'])} missing" in cli("tariff coverage sebastian-interstate").out
    assert "must be one of" in cli("tariff coverage mettel-ok --status lost").err


def test_estimated_deposit_rates_are_recorded_once(cli):
    days = [f"2022-{month:02}-{day:02}" for month in (8, 9, 10, 11) for day in range(1, 31)]
    rows = (f"{day},4.00,3.50" for day in (*days, "2022-08-31", "2022-10-31"))
    Path("y.csv").write_text("\n".join(("date,DGS1,DGS10", *rows)))
    line = "deposit-rates y.csv --from-year 2023 --to-year 2023 --tariff mettel-ok --record --json"
    first, second = cli(line).json, cli(line).json
    assert (first["years"][0]["short"], first["recorded"], second["recorded"]) == ("4.00", 2, 0)
    assert cli("tariff show mettel-ok --json").json["rates"]["deposit-long"] == "3.50"


FROZEN = """
from datetime import date
from freezegun import freeze_time
{before}
with freeze_time("2024-01-05") as clock:
    from tollbook import Book
    book = Book.open()
    account = book.open_account("A1", tariff="mettel-ok", service_class="business")
    account.record_bill("B1", 100, due=date(2024, 1, 20))
    clock.move_to("2024-01-21")
    book.close_day()
    print(book.as_of().owed("A1").balance)
owed = book.as_of(date(2024, 1, 21), known_at=date(2024, 1, 20)).owed("A1")
print(owed.balance, type(owed.items[0].due).__name__, book.verify().intact)
"""


@pytest.mark.parametrize(
    "before", ["", "from tollbook import Book; Book.open().as_of().balances()"]
)
def test_the_package_may_be_imported_inside_a_freeze_or_before_it(before):
    program, far_east = FROZEN.format(before=before), os.environ | {"TZ": "Pacific/Auckland"}
    run = subprocess.run(
        [sys.executable, "-c", program], env=far_east, capture_output=True, text=True
    )
    assert (run.stdout, run.stderr) == ("101.50\n100.00 date True\n", "")


def test_the_demo_runs_over_what_an_earlier_run_left(examples, tmp_path):
    (tmp_path / "examples").symlink_to(examples)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    (tmp_path / "build" / "demo").mkdir(parents=True)
    (tmp_path / "build" / "demo" / "carrier.db").write_text("left by an earlier run")
    run = subprocess.run(
        ["sh", "examples/demo.sh"],
        cwd=tmp_path,
        env=os.environ | {"PATH": path, "COLUMNS": "100"},
        capture_output=True,
        text=True,
    )
    assert (run.returncode, run.stderr) == (0, "")
    assert "the first day is 2024-12-12" in run.stdout
    pbx = run.stdout.partition("14 rows became 8 calls")[2].partition("\n== ")[0]
    assert "Bill B20240501 of 2024-05-01" in pbx
    assert "Station" in pbx and "calls, under sebastian-interstate" in pbx
    assert "returned-check-excess  $10.00" in run.stdout
    assert (tmp_path / "build" / "demo" / "handover.html").exists()
