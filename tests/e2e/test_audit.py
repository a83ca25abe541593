import csv
import io
from pathlib import Path

import pytest

from tests.support import activity_csv

ON = "--on 2024-06-30"
FORMULA = """
2024-01-01 open account==A1 tariff=mettel-ok class=residential name=@SUM(1)
2024-01-02 payment account==A1 ref=P1 amount=7.50
"""


@pytest.fixture
def legacy(cli, examples):
    assert cli(f"import {examples / 'legacy-export.csv'}").status == 0
    return cli


def rows(run):
    return list(csv.DictReader(io.StringIO(run.out)))


def test_the_table_the_json_and_the_csv_give_the_same_findings(legacy):
    before = Path("tollbook.db").read_bytes()
    table, as_json, as_csv = (legacy(f"audit {ON} {form}") for form in ("", "--json", "--csv"))
    assert (table.status, as_json.status, as_csv.status) == (3, 3, 3)
    found = [(f["account"], f["date"], f["code"]) for f in as_json.json["findings"]]
    assert ("L-1002", "2024-02-16", "returned-check-excess") in found
    assert found == sorted(found)
    assert found == [
        (r["account"], r["date"], r["code"]) for r in rows(as_csv) if r["status"] == "finding"
    ]
    assert all("  ".join(each) in table.out for each in found)
    assert Path("tollbook.db").read_bytes() == before


def test_what_is_only_unchecked_is_shown_and_the_status_is_zero(legacy):
    run = legacy(f"audit L-1011 {ON}")
    assert run.status == 0
    assert "Could not be checked" in run.out
    assert "0 findings, 1 unchecked" in legacy(f"audit L-1011 {ON} --summary").out


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("audit Z9", 1, "no account Z9"),
        ("audit --html tollbook.db", 1, "must end in .html"),
        ("audit --html nowhere/audit.html", 1, "no folder"),
        ("audit --json --csv", 2, "not both"),
        ("what-if", 2, "--tariff or --rate"),
        ("what-if --rate 5", 2, "KIND=AMOUNT"),
        ("what-if --rate deposit=5 --instead-of nobody", 1, "no tariff"),
        ("diff --from soon", 1, "not a date"),
    ],
)
def test_a_mistake_is_named(legacy, line, status, message):
    run = legacy(line)
    assert (run.status, run.out) == (status, "")
    assert message in " ".join(run.err.replace("│", " ").split())


def test_text_cannot_become_a_formula_and_a_credit_stays_a_number(cli):
    Path("a.csv").write_text(activity_csv(FORMULA))
    cli("import a.csv")
    (row,) = rows(cli(f"register receivables {ON} --csv"))
    assert (row["account"], row["name"], row["balance"]) == ("'=A1", "'@SUM(1)", "-7.50")


def test_the_registers_agree_with_the_other_answers(legacy):
    aged = legacy(f"register receivables {ON} --json").json
    assert aged["totals"]["balance"] == legacy(f"balances {ON} --json").json["total"]
    assert aged["totals"]["balance"] in legacy(f"register receivables {ON}").out.splitlines()[-1]
    deposit = legacy(f"deposit L-1004 {ON} --json").json
    listed = [
        r for r in rows(legacy(f"register depositors {ON} --csv")) if r["account"] == "L-1004"
    ]
    assert [r["transaction"] for r in listed] == ["posted", "standing"]
    assert (listed[1]["held"], listed[1]["unpaid_interest"]) == (
        "300.00",
        deposit["interest_accrued"],
    )
    due = legacy(f"register due {ON} --json").json["due"]
    assert ("L-1009", "refund") in [(each["account"], each["action"]) for each in due]


def test_diff_and_what_if_answer_in_each_form(legacy):
    position = legacy(f"audit {ON} --json").json["position"]
    legacy("close-day --through 2024-06-30")
    line = f"diff L-1002 {ON} --from {position}"
    (account,) = legacy(f"{line} --json").json["accounts"]
    assert {"figure": "balance", "before": "0.00", "after": "-13.70"} in account["changes"]
    assert "-13.70" in legacy(line).out
    line = f"what-if L-1011 {ON} --rate returned-check=12.00"
    assert legacy(f"{line} --json").json["difference"] == "12.00"
    assert [(r["account"], r["fees"]) for r in rows(legacy(f"{line} --csv"))] == [
        ("L-1011", "12.00")
    ]
    assert "$12.00 more" in legacy(line).out
