from datetime import date

import pytest

from tests.support import findings, load, reports, unmet
from tollbook.domain.core.errors import BadInput, CannotHaveHappened, Forbidden, NotFound

STEPS = "2023-03-02 transfer-assumption A1 of=T1\n2023-03-03 transfer-consent A1 of=T1"


def requested(book, tariff="mettel-ok", rows=STEPS, request=""):
    load(
        book,
        f"""2023-01-01 open A1 tariff={tariff} class=residential customer=OLD
            2023-03-01 transfer-request A1 ref=T1 customer=NEW name='Bo Sample' {request}
            {rows}""",
    )
    return book.account("A1").transfer


def shares(book, day, account="A1"):
    return [(str(s.amount), *s.customers) for s in book.as_of(day).liability(account).shares]


@pytest.mark.clause("mettel-ok", "2.3.1", "2.3.1(A)", "2.3.4")
@pytest.mark.clause("sparklight-interstate", "Transfer or Assignment")
@pytest.mark.parametrize("tariff", ["mettel-ok", "sparklight-interstate"])
def test_a_transfer_waits_45_days_and_the_account_stays(book, tariff):
    transfer = requested(book, tariff)
    assert book.as_of("2023-03-03").can_transfer("A1", "T1").earliest == date(2023, 4, 15)
    with pytest.raises(Forbidden, match="45 days"):
        transfer.complete("T1", on="2023-04-14")
    done = transfer.complete("T1", on="2023-04-15")
    new = book.as_of("2023-04-15").customer("NEW")
    assert (new.name, new.accounts) == ("Bo Sample", ("A1",))
    assert shares(book, "2023-04-14") == [("0.00", "OLD")]
    assert shares(book, "2023-04-15") == [("0.00", "NEW")]
    assert findings(book, "2023-12-01") == []
    assert not book.as_of("2023-04-15").can_transfer("A1", "T1")
    book.void(done, "called off")
    assert book.as_of("2023-04-15").can_require_deposit("A1").customer == "OLD"


@pytest.mark.clause("mettel-ok", "2.3.1", "2.3.1(B)", "2.3.1(C)")
@pytest.mark.parametrize(
    ("rows", "clause"),
    [
        ("2023-03-03 transfer-consent A1 of=T1", "2.3.1(B)"),
        ("2023-03-02 transfer-assumption A1 of=T1", "2.3.1(C)"),
        (STEPS.replace("consent", "refusal"), "2.3.1(C)"),
        (f"{STEPS}\n2023-04-01 suspend A1 reason=fraud", "2.3.1"),
        (
            f"{STEPS}\n2023-04-01 order A1 ref=M kind=move address='2 Example Road'\n"
            "2023-04-02 order-complete A1 of=M",
            "2.3.1",
        ),
    ],
)
def test_each_unmet_condition_stops_a_transfer_and_shows_in_the_audit(book, rows, clause):
    transfer = requested(book, rows=rows)
    with pytest.raises(Forbidden) as refusal:
        transfer.complete("T1", on="2023-05-01")
    assert unmet(refusal.value) == [clause]
    load(book, "2023-05-01 transfer A1 of=T1")
    assert findings(book, "2023-06-01") == [("transfer-unlawful", "2023-05-01", None)]


@pytest.mark.clause("mettel-ok", "2.3.1(C)")
@pytest.mark.parametrize(("answered", "late"), [("2023-03-31", False), ("2023-04-01", True)])
def test_the_carrier_answers_within_30_days(book, answered, late):
    transfer = requested(book, rows="")
    overdue = [("transfer-answer-late", "2023-04-01", None)]
    assert (findings(book, "2023-03-31"), findings(book, "2023-04-01")) == ([], overdue)
    transfer.consent("T1", on=answered)
    assert findings(book, "2023-06-01") == overdue * late
    with pytest.raises(CannotHaveHappened, match="already has"):
        transfer.refuse("T1", "second thoughts", on="2023-04-02")


@pytest.mark.clause("mettel-ok", "2.3.1(B)")
def test_consent_is_not_withheld_without_a_reason(book):
    transfer = requested(book, rows="")
    with pytest.raises(Forbidden, match="no reason"):
        transfer.refuse("T1", on="2023-03-05")
    load(book, "2023-03-05 transfer-refusal A1 of=T1")
    assert [each.code for each in reports(book, "2023-06-01")] == ["transfer-refusal-unexplained"]


@pytest.mark.clause("sebastian-interstate", "3.4.1")
@pytest.mark.parametrize(
    ("request_says", "rows", "allowed"),
    [
        ("", "", False),
        ("receiver=yes", "", True),
        ("", "2023-01-01 open A2 tariff=sebastian-interstate class=business customer=NEW", True),
    ],
)
def test_service_goes_only_to_another_customer_or_a_receiver(book, request_says, rows, allowed):
    requested(book, "sebastian-interstate", f"{STEPS}\n{rows}", request_says)
    assert book.as_of("2023-03-03").can_transfer("A1", "T1").eligible is allowed


@pytest.mark.clause("fibernet-wv", "2.5")
@pytest.mark.clause("fidelity-mo", "2.2.5")
@pytest.mark.parametrize(("tariff", "clause"), [("fibernet-wv", "2.5"), ("fidelity-mo", "2.2.5")])
def test_where_only_consent_is_filed_a_debt_passes_only_if_assumed(book, tariff, clause):
    transfer = requested(book, tariff, "2023-02-20 bill A1 ref=B1 amount=80")
    assert unmet(book.as_of("2023-03-01").can_transfer("A1", "T1")) == [clause]
    transfer.consent("T1", on="2023-03-01")
    transfer.complete("T1", on="2023-03-01")
    assert shares(book, "2023-03-01") == [("80.00", "OLD"), ("0.00", "NEW")]
    transfer.assume_debt("T1", on="2023-03-02")
    assert shares(book, "2023-03-02") == [("80.00", "NEW"), ("0.00", "NEW")]


@pytest.mark.clause("mettel-ok", "2.3.3")
@pytest.mark.clause("sebastian-interstate", "3.4.1")
@pytest.mark.parametrize("tariff", ["mettel-ok", "sebastian-interstate"])
def test_the_old_holder_stays_liable_for_what_was_owed_until_it_is_paid(book, tariff):
    requested(
        book,
        tariff,
        f"""{STEPS}
            2023-03-05 bill A1 ref=B1 amount=100
            2023-04-10 fee A1 kind=late of=B1 amount=1.50
            2023-04-12 charge A1 amount=20
            2023-04-20 transfer A1 of=T1
            2023-05-05 bill A1 ref=B2 amount=60
            2023-05-10 fee A1 kind=late of=B1 amount=1.50
            2023-05-11 payment A1 ref=P1 amount=110
            2023-05-12 payment A1 ref=P2 amount=72
            2023-05-20 dishonor A1 of=P1""",
    )
    assert shares(book, "2023-05-10") == [("121.50", "OLD", "NEW"), ("61.50", "NEW")]
    assert shares(book, "2023-05-11") == [("11.50", "OLD", "NEW"), ("61.50", "NEW")]
    assert shares(book, "2023-05-12") == [("1.00", "NEW")]
    assert shares(book, "2023-05-20") == [("49.50", "OLD", "NEW"), ("61.50", "NEW")]
    old, new = map(book.as_of("2023-05-20").liability_of, ("OLD", "NEW"))
    assert [str(each) for each in (old.total, new.total, new.joint)] == ["49.50", "111.00", "49.50"]


def test_a_second_transfer_adds_a_third_debtor(book):
    requested(
        book,
        rows="""2023-03-05 bill A1 ref=B1 amount=100
                2023-04-20 transfer A1 of=T1
                2023-05-05 bill A1 ref=B2 amount=60
                2023-05-06 transfer-request A1 ref=T2 customer=THIRD
                2023-07-01 transfer A1 of=T2""",
    )
    assert shares(book, "2023-07-01") == [
        ("100.00", "OLD", "NEW", "THIRD"),
        ("60.00", "NEW", "THIRD"),
        ("0.00", "THIRD"),
    ]


@pytest.mark.clause("mettel-ok", "2.3.2")
def test_the_new_holder_is_an_applicant_without_the_old_holders_record(book):
    requested(
        book,
        rows=f"""{STEPS}
                 2023-01-01 prior-service A1 since=2021-01-01 until=2022-12-31
                 2023-02-01 bill A1 ref=B1 amount=10
                 2023-02-02 payment A1 ref=P1 amount=10
                 2023-04-20 transfer A1 of=T1""",
    )
    assert not book.as_of("2023-04-19").can_require_deposit("A1")
    assert book.as_of("2023-04-20").can_require_deposit("A1", monthly=30).amount == 60


def test_an_account_cannot_go_to_its_own_holder(book):
    transfer = requested(book, "fibernet-wv", "")
    transfer.request("T2", "OLD", on="2023-03-01")
    with pytest.raises(CannotHaveHappened, match="held by customer OLD already"):
        transfer.complete("T2", on="2023-03-01", override="a test")


def parent_and_child(book, tariff):
    load(
        book,
        f"""2023-01-01 open A1 tariff={tariff} class=business customer=HEAD
            2023-01-01 open S1 tariff={tariff} class=business
            2023-02-01 bill A1 ref=B1 amount=100
            2023-02-01 bill S1 ref=B1 amount=30""",
    )
    return book.account("S1").transfer


@pytest.mark.clause("fidelity-mo", "2.2.6")
def test_the_customer_alone_is_liable_for_a_sub_account(book):
    transfer = parent_and_child(book, "fidelity-mo")
    with pytest.raises(NotFound):
        transfer.make_sub_account("A9", on="2023-01-01")
    transfer.make_sub_account("A1", name="Example Branch", on="2023-01-01")
    then = book.as_of("2023-02-01")
    assert (then.liability("S1").billed_to, then.liability("S1").parent) == ("Example Branch", "A1")
    assert (then.liability_of("HEAD").total, then.liability_of("S1").total) == (100 + 30, 0)
    assert findings(book, "2023-02-01") == []
    with pytest.raises(Forbidden, match="itself a sub-account"):
        book.account("A1").transfer.make_sub_account("S1", on="2023-01-02")


def test_a_sub_account_needs_a_parent_and_a_tariff_that_has_them(book):
    parent_and_child(book, "mettel-ok")
    with pytest.raises(BadInput, match="no account A9"):
        load(book, "2023-01-01 sub-account S1 parent=A9")
    load(book, "2023-01-01 sub-account S1 parent=A1")
    assert findings(book, "2023-02-01") == [("sub-account-unlawful", "2023-01-01", None)]
