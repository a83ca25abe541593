"""What a dispute keeps from late charges and from disconnection."""

from datetime import date

import pytest

from tests.support import load

# The bill is due on Friday 2024-01-26; the notice and the call allow a cut-off from February 8.
FIDELITY = """2024-01-01 open A1 tariff=fidelity-mo class=business
2024-01-05 bill A1 ref=B1 amount=100.00
2024-01-29 notice A1
2024-01-30 contact A1
"""
DISPUTE = "2024-01-25 dispute A1 ref=D1 of=B1 amount=40.00\n"
REST_PAID = "2024-01-26 payment A1 ref=P1 amount=60.00\n"


def billed(book, tariff, rows):
    opening = f"2024-01-01 open A1 tariff={tariff} class=business"
    load(book, f"{opening}\n2024-01-05 bill A1 ref=B1 amount=100.00\n{rows}")


def disputed(book, day):
    return str(book.as_of(day).owed("A1").disputed)


def cut_off(book, day="2024-03-01"):
    """Whether service may be cut off, and the clauses that the answer cites."""
    answer = book.as_of(day).can_disconnect("A1")
    return answer.eligible, {reason.clause for reason in answer.reasons}


@pytest.mark.clause("mettel-ok", "2.7.5")
@pytest.mark.clause("sparklight-interstate", "Billing and Billing Disputes")
@pytest.mark.parametrize("tariff", ["mettel-ok", "sparklight-interstate"])
def test_a_disputed_amount_draws_no_late_charge_but_the_rest_must_be_paid(book, tariff):
    billed(book, tariff, "2024-01-10 dispute A1 ref=D1 of=B1 amount=40.00\n2024-01-22 notice A1")
    book.close_day("2024-01-31")
    assert str(book.as_of("2024-01-31").owed("A1").fees) == "0.90"  # 1.5% of 60.00
    assert cut_off(book)[0]
    load(book, "2024-02-01 payment A1 ref=P1 amount=60.00")
    assert not cut_off(book)[0]
    book.account("A1").disputes.withdraw("D1", on="2024-03-02")
    assert (disputed(book, "2024-03-01"), disputed(book, "2024-03-02")) == ("40.00", "0.00")


@pytest.mark.clause("fibernet-wv", "2.9.5", "2.9.5.3")
@pytest.mark.clause("sebastian-interstate", "3.5.4")
@pytest.mark.parametrize("tariff", ["fibernet-wv", "sebastian-interstate"])
@pytest.mark.parametrize(("day", "shielded"), [("2024-02-04", "40.00"), ("2024-02-05", "0.00")])
def test_an_objection_must_come_within_thirty_days(book, tariff, day, shielded):
    billed(book, tariff, f"{day} dispute A1 ref=D1 of=B1 amount=40.00")
    assert disputed(book, "2024-03-01") == shielded
    (status,) = book.account("A1").disputes.status("2024-03-01").disputes
    assert status.last_day_to_object == date(2024, 2, 4)


@pytest.mark.clause("sebastian-interstate", "3.5.4")
@pytest.mark.parametrize(("channel", "shielded"), [("written", "40.00"), ("telephone", "0.00")])
def test_an_objection_may_have_to_be_in_writing(book, channel, shielded):
    billed(book, "sebastian-interstate", "")
    book.account("A1").disputes.open("D1", "B1", "40.00", channel=channel, on="2024-01-10")
    assert disputed(book, "2024-03-01") == shielded


@pytest.mark.clause("fibernet-wv", "2.9.5.1", "2.9.5.2")
def test_a_dispute_runs_from_its_documentation_to_its_resolution(book):
    billed(book, "fibernet-wv", "")
    disputes = book.account("A1").disputes
    disputes.open("D1", "B1", "40.00", documented=False, on="2024-01-10")
    disputes.document("D1", on="2024-02-10")
    disputes.resolve("D1", "0", on="2024-03-01")
    days = ("2024-02-09", "2024-02-10", "2024-02-29", "2024-03-01")
    assert [disputed(book, day) for day in days] == ["0.00", "40.00", "40.00", "0.00"]
    states = [disputes.status(day).disputes[0].state for day in days]
    assert states == ["undocumented", "open", "open", "resolved"]


@pytest.mark.clause("fidelity-mo", "2.7.8", "2.7.8.A")
@pytest.mark.parametrize(("day", "eligible"), [("2024-01-26", False), ("2024-01-27", True)])
def test_only_a_dispute_by_the_due_date_protects_service(book, day, eligible):
    load(book, f"{FIDELITY}{REST_PAID}{day} dispute A1 ref=D1 of=B1 amount=40.00")
    answer, clauses = cut_off(book)
    assert (answer, "2.7.8.A" in clauses) == (eligible, eligible)
    assert disputed(book, "2024-03-01") == "40.00"


@pytest.mark.clause("fidelity-mo", "2.7.8.C")
def test_a_customer_who_will_not_cooperate_waives_the_protection(book):
    load(book, FIDELITY + DISPUTE + REST_PAID)
    disputes = book.account("A1").disputes
    disputes.note_noncooperation("D1", on="2024-02-20")
    load(book, "2024-02-20 notice A1\n2024-02-21 contact A1")
    assert not cut_off(book, "2024-02-19")[0]
    eligible, clauses = cut_off(book)
    assert eligible and "2.7.8.C" in clauses
    assert not disputes.status("2024-03-01").disputes[0].protects_service


@pytest.mark.clause("fidelity-mo", "2.7.8.D", "2.7.8.F")
@pytest.mark.parametrize(("paid", "eligible"), [("2024-01-31", False), ("2024-02-01", True)])
def test_the_undisputed_part_must_be_paid_within_four_working_days(book, paid, eligible):
    load(book, f"{FIDELITY}{DISPUTE}{paid} payment A1 ref=P1 amount=60.00")
    (status,) = book.account("A1").disputes.status("2024-01-25").disputes
    assert (str(status.undisputed_unpaid), status.undisputed_due) == ("60.00", date(2024, 1, 31))
    assert not cut_off(book)[0], "the first notice was mailed while the $40 was protected"
    load(book, "2024-02-05 notice A1\n2024-02-06 contact A1")
    assert cut_off(book)[0] == eligible


@pytest.mark.clause("fidelity-mo", "2.7.8.E", "2.7.8.F")
@pytest.mark.parametrize(("paid", "protected"), [("2024-02-16", True), ("2024-02-17", False)])
def test_a_part_asked_for_later_has_four_working_days_of_its_own(book, paid, protected):
    load(book, f"{FIDELITY}{DISPUTE}{REST_PAID}{paid} payment A1 ref=P2 amount=20.00")
    disputes = book.account("A1").disputes
    disputes.set_undisputed("D1", "20.00", on="2024-02-12")
    (status,) = disputes.status("2024-03-01").disputes
    assert (str(status.shielded), status.protects_service) == ("20.00", protected)


@pytest.mark.clause("fidelity-mo", "2.7.8.I")
def test_a_second_complaint_on_the_same_facts_shields_nothing(book):
    load(
        book,
        f"""{FIDELITY}{DISPUTE}
        2024-02-01 resolution A1 of=D1 amount=0
        2024-02-02 dispute A1 ref=D2 of=B1 amount=40.00 repeats=D1
        2024-02-03 dispute A1 ref=D3 of=B1 amount=10.00""",
    )
    assert disputed(book, "2024-03-01") == "10.00"
