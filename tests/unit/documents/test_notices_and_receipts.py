from datetime import date, timedelta
from decimal import Decimal

import pytest
from freezegun import freeze_time

from tests.support import load, words
from tollbook.domain.core.errors import Forbidden, InvalidValue, MissingFigure
from tollbook.projections.documents.notice import GROUNDS
from tollbook.tariffs.shipped import shipped, shipped_ids

TERMS = "Pay what is past due, then call us."
WHO = "class=residential name='Ada Example' address='1 Sample Street' line=4055550101"

BILLED = {
    "mettel-ok": "2024-01-05",
    "sparklight-interstate": "2024-01-02",
    "sebastian-interstate": "2024-01-17",
    "fibernet-wv": "2023-12-18",
    "fidelity-mo": "2023-12-27",
}
"""Each falls due on January 17."""


def overdue(book, tariff="mettel-ok", who=WHO, more=""):
    load(
        book,
        f"""
        2023-12-01 open A1 tariff={tariff} {who}
        {BILLED[tariff]} bill A1 ref=B1 amount=60 unregulated=10
        2024-01-20 notice A1
        {more}""",
    )


def notice(book, **options):
    return book.as_of().documents.notice("A1", **{"reconnection": TERMS} | options)


@pytest.mark.clause("mettel-ok", "2.17.1", "2.17.2(D)")
@pytest.mark.clause("fidelity-mo", "2.8.3")
@pytest.mark.clause("fibernet-wv", "2.10.1")
@pytest.mark.clause("sebastian-interstate", "3.7.1")
@pytest.mark.parametrize(
    ("tariff", "first_day"),
    [
        ("mettel-ok", date(2024, 1, 20) + timedelta(3 + 10)),
        ("sparklight-interstate", date(2024, 1, 20) + timedelta(3 + 10)),
        ("fibernet-wv", date(2024, 1, 20) + timedelta(10)),
        ("fidelity-mo", date(2024, 1, 20) + timedelta(10)),
        ("sebastian-interstate", date(2024, 1, 17) + timedelta(31)),
    ],
)
def test_a_notice_names_the_first_lawful_day(book, tariff, first_day):
    overdue(book, tariff)
    ground = 60 if tariff == "sebastian-interstate" else 50
    assert (notice(book).effective, notice(book).to_pay) == (first_day, ground)
    load(book, "2024-01-25 contact A1")
    assert book.as_of(first_day).can_disconnect("A1")
    assert not book.as_of(first_day - timedelta(1)).can_disconnect("A1")


def test_a_second_notice_runs_its_own_time(book):
    overdue(book, more="2024-01-30 notice A1")
    assert notice(book).effective == date(2024, 2, 12)


@pytest.mark.clause("mettel-ok", "2.17.2", "2.17.4")
@pytest.mark.clause("sparklight-interstate", "Disconnection and Notice")
@pytest.mark.parametrize(
    ("tariff", "phone"), [("mettel-ok", "(877) 638-8351"), ("sparklight-interstate", "(800) 392")]
)
@pytest.mark.parametrize("action", ["disconnection", "suspension"])
def test_a_notice_has_every_item_that_its_filing_lists(book, tariff, phone, action):
    overdue(book, tariff)
    page = words(book, notice(book, action=action))
    items = [
        f"NOTICE OF {action.upper()}",
        *("Ada Example", "1 Sample Street", "(405) 555-0101"),
        "Charges for your service are past due",
        "on or after February 2, 2024",
        phone,
        TERMS,
        "may include charges for non-deniable or unregulated services",
        "Pay $50.00 before February 2, 2024",
        "tell us on the day of payment where and how you paid",
        "a list of the places where you can pay",
    ]
    assert [item for item in items if item not in page] == []
    commission = ["before you contact the Oklahoma Corporation", "P.O. Box 52000", "521-2331"]
    assert [item in page for item in commission] == [tariff == "mettel-ok"] * 3


@pytest.mark.clause("mettel-ok", "2.17.2(B)", "2.17.2(F)")
def test_a_notice_that_lacks_a_required_item_is_refused(book):
    overdue(book)
    with pytest.raises(MissingFigure, match=r"2\.17\.2\(F\).*documents\.details\.reconnection"):
        notice(book, reconnection="")
    assert notice(book, reconnection="", action="suspension").to_pay == 50
    load(book, "2024-01-01 open A2 tariff=mettel-ok class=business name=N line=4055550102")
    load(book, "2024-01-20 notice A2 reason=violation")
    with pytest.raises(MissingFigure, match="A2 had no address"):
        book.as_of().documents.notice("A2", reconnection=TERMS)


@pytest.mark.clause("fibernet-wv", "3.4.3")
def test_a_notice_gives_the_filed_restoral_charge_and_invents_no_number(book):
    overdue(book, "fibernet-wv")
    page = words(book, notice(book, reconnection=""))
    assert "$17.00" in page
    assert "write to us at 211 Leon Sullivan Way" in page
    assert "toll-free" not in page


@pytest.mark.parametrize(
    "row", ["2024-01-19 payment A1 ref=P amount=50", "2024-01-10 dispute A1 ref=D of=B1 amount=50"]
)
def test_a_notice_that_covers_no_past_due_bill_is_refused(book, row):
    overdue(book, more=row)
    with pytest.raises(Forbidden, match="No regulated, undisputed charge is past due"):
        notice(book)


def test_paying_what_a_notice_asks_keeps_service_on_and_a_cent_less_does_not(book):
    overdue(book, more="2024-01-06 bill A1 ref=B2 amount=35 unregulated=5")
    paper = notice(book)
    assert ([arrear.amount for arrear in paper.arrears], paper.to_pay) == ([50, 30], 50 + 10 + 30)
    load(book, "2024-01-25 payment A1 ref=P amount=89.99")
    assert book.as_of(paper.effective).can_disconnect("A1")
    load(book, "2024-01-25 payment A1 ref=Q amount=0.01")
    assert not book.as_of(paper.effective).can_disconnect("A1")


@pytest.mark.clause("sebastian-interstate", "3.7.1")
def test_a_notice_lists_the_debt_of_the_customers_other_account(book):
    rows = """
        2024-01-01 open A1 tariff=sebastian-interstate class=business customer=C
        2024-01-01 open A2 tariff=sebastian-interstate class=business customer=C
        2024-01-05 bill A2 ref=B1 amount=60
        2024-02-20 notice A1
    """
    load(book, rows)
    assert [(arrear.account, arrear.amount) for arrear in notice(book).arrears] == [("A2", 60)]


@pytest.mark.clause("mettel-ok", "2.16.2", "2.17.2(C)")
def test_a_notice_documents_the_reason_even_when_service_ends_at_once(book):
    overdue(book, more="2024-01-22 notice A1 reason=fraud\n2024-01-22 disconnect A1 reason=fraud")
    paper = notice(book)
    assert (paper.effective, paper.arrears) == (date(2024, 1, 22), ())
    assert "used fraudulently" in words(book, paper)
    grounds = {g for name in shipped_ids() for g in shipped(name).terms(paper.date).disconnection}
    assert grounds <= set(GROUNDS)


def test_a_notice_on_a_ground_that_the_tariff_lacks_is_refused(book):
    overdue(book, more="2024-01-22 notice A1 reason=rudeness")
    with pytest.raises(Forbidden, match="not a ground"):
        notice(book)


@freeze_time("2024-06-01")
def test_notices_and_receipts_are_the_same_whatever_is_recorded_after_them(book):
    overdue(book, more="2024-01-02 deposit A1 amount=20")
    documents = book.as_of().documents
    before = notice(book), documents.receipt("A1")
    load(book, "2024-01-20 payment A1 ref=P amount=60")
    load(book, "2024-01-01 details A1 name=Other\n2024-01-01 deposit A1 amount=5")
    load(book, "2024-01-01 rate tariff=mettel-ok kind=deposit-short amount=4")
    assert (notice(book), documents.receipt("A1")) == before


@pytest.mark.clause("mettel-ok", "2.6.14", "2.6.15")
@pytest.mark.clause("sparklight-interstate", "Deposits and Interest 14", "Deposits and Interest 15")
@pytest.mark.clause("fidelity-mo", "2.7.3.D.6")
@pytest.mark.parametrize("tariff", ["mettel-ok", "sparklight-interstate", "fidelity-mo"])
def test_a_receipt_names_the_depositor_and_says_what_to_do_if_it_is_lost(book, tariff):
    rows = f"""
        2023-12-28 deposit A1 ref=D1 amount=70
        2024-01-01 open A1 tariff={tariff} {WHO}
        2024-02-01 deposit A1 amount=50
    """
    load(book, rows)
    documents = book.as_of().documents
    first = words(book, documents.receipt("A1", "D1"))
    items = ["Ada Example", "1 Sample Street", "$70.00 on December 28, 2023", "If you lose this"]
    assert [item for item in items if item not in first] == []
    assert (documents.receipt("A1").amount, documents.receipt("A1").held) == (50, 120)


def test_a_statement_runs_from_the_opening_balance_and_can_be_had_as_once_known(book):
    rows = """
        2024-01-02 deposit A1 amount=20
        2024-02-01 payment A1 ref=P amount=45
        2024-02-03 dishonor A1 of=P
        2024-02-04 credit A1 amount=5 reason=Goodwill
        2024-03-01 payment A1 ref=Q amount=1
    """
    overdue(book, more=rows)
    paper = book.as_of("2024-02-29").documents.statement("A1", "2024-02-01")
    assert [(entry.text, entry.balance) for entry in paper.entries] == [
        ("Payment P", 15),
        ("Payment P returned by the bank", 60),
        ("Goodwill", 55),
    ]
    assert (paper.opening_balance, paper.closing_deposit) == (60, 20)
    known = max(event.position for event in book.as_of().history("A1").events)
    load(book, "2024-02-10 payment A1 ref=R amount=0.50")
    assert book.as_of("2024-02-29", known).documents.statement("A1", "2024-02-01") == paper
    assert book.as_of("2024-02-29").documents.statement("A1").closing_balance == Decimal("54.50")
    with pytest.raises(InvalidValue, match="cannot begin on 2024-03-05"):
        book.as_of("2024-02-29").documents.statement("A1", "2024-03-05")
