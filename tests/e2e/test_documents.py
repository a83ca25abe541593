from pathlib import Path

import pytest

from tests.support import activity_csv


@pytest.fixture
def billed(cli, examples):
    cli(f"import {examples}/billed-accounts.csv")
    cli(f"import-calls {examples}/Master.csv --time-zone America/Los_Angeles")
    cli("close-day --through 2024-04-01")
    return cli


def test_the_sample_calls_become_a_bill(billed):
    bill = billed("document bill CA-6001 --json").json
    assert bill["total_due"] == billed("owed CA-6001 --on 2024-04-01 --json").json["balance"]
    assert (len(bill["calls"]), bill["file"]) == (15, None)
    assert "bill_CA-6001_B20240401.html" in billed("document bill CA-6001").out
    assert "Cora Specimen" in Path("bill_CA-6001_B20240401.html").read_text(encoding="utf-8")
    assert "did you mean 'B20240401'" in billed("document bill CA-6001 B2024041").err


def test_a_receipt_is_the_same_pdf_each_time(billed):
    pytest.importorskip("weasyprint")
    billed("document receipt CA-6001 D1 --pdf")
    billed("document receipt CA-6001 --out again.pdf")
    assert Path("again.pdf").read_bytes().startswith(b"%PDF")
    assert Path("again.pdf").read_bytes() == Path("receipt_CA-6001_D1.pdf").read_bytes()


def test_a_notice_and_a_statement_answer_in_json(billed):
    Path("a.csv").write_text(activity_csv("2024-04-05 notice CA-6001"))
    billed("import a.csv")
    notice = billed("document notice CA-6001 --suspension --json").json
    assert (notice["action"], notice["effective"]) == ("suspension", "2024-04-15")
    statement = billed("document statement CA-6001 --since 2024-03-02 --on 2024-03-31 --json").json
    assert [entry["amount"] for entry in statement["entries"]] == ["-25.00"]


def test_the_journal_comes_in_three_forms(billed):
    assert billed("journal").out.startswith("position,date,account,topic,text,ledger,debit,credit")
    assert "open Liabilities:Deposits:CA-6001 USD" in billed("journal --beancount").out
    (entry,) = billed("journal --on 2024-02-29 --json").json["entries"]
    assert entry["postings"][-1] == {"ledger": "Assets:Cash", "amount": "50.00"}
    assert billed("journal --csv --beancount").status == 2
