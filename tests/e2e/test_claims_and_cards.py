from pathlib import Path

import pytest

from tests.support import activity_csv

ROWS = """
2024-01-01 open A1 tariff=mettel-ok class=residential line=4055550101
2024-01-05 bill A1 ref=B1 amount=100.00
2024-01-10 dispute A1 ref=D1 of=B1 amount=40.00
2024-02-01 pic A1 ref=C1 scope=interlata carrier=333 method=tpv
2024-02-10 slam A1 of=C1
2024-02-11 slam-charges A1 of=C1 paid=20.00
2024-02-12 slam-complaint A1 of=C1
2024-02-20 slam-finding A1 of=C1 outcome=unauthorized
2024-01-01 card card=K1 tariff=fidelity-mo amount=5.00
2024-01-02 card-call card=K1 ref=C1 seconds=61
"""


@pytest.fixture
def run(cli):
    Path("a.csv").write_text(activity_csv(ROWS))
    assert cli("import a.csv").status == 0
    return cli


def test_disputes_shows_the_undisputed_part_and_the_commission(run):
    (dispute,) = run("disputes A1 --on 2024-01-15 --json").json["disputes"]
    assert (dispute["undisputed_unpaid"], dispute["undisputed_due"]) == ("60.00", "2024-01-17")
    assert "(800) 522-8154" in run("disputes A1 --on 2024-01-15").out
    assert "no dispute" in run("disputes A1 --on 2024-01-09").out


def test_slams_shows_the_remedy(run):
    (case,) = run("slams A1 --json").json["cases"]
    assert (case["state"], case["remedy"], case["refund"]) == ("unauthorized", "30.00", "10.00")
    assert "47 CFR 64.1170" in " ".join(run("slams A1").out.split())


def test_card_shows_what_is_left(run):
    answer = run("card K1 --json").json
    assert (answer["balance"], answer["units_left"], answer["expires"]) == ("4.50", 18, None)
    assert "card-call" in run("card K1").out


@pytest.mark.parametrize("line", ["card K9", "disputes A9", "slams A9", "pic A1 --line 4055550199"])
def test_an_unknown_subject_is_refused(run, line):
    refused = run(line)
    assert refused.status == 1 and "has no" in refused.err


def test_history_shows_neither_a_pin_nor_its_hash(run):
    Path("b.csv").write_text(activity_csv("2024-03-01 freeze A1 scope=interlata pin=violet-heron"))
    run("import b.csv")
    assert run("pic A1 --json").json["frozen"] == ["interlata"]
    events = run("history A1 --json").json["events"]
    assert events[-1]["fields"] == {"scope": "interlata"}
    assert "pin" not in run("history A1").out.splitlines()[-1]
