from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal

import pytest

from tests.support import load
from tollbook.api.book import Book
from tollbook.domain.core.errors import InvalidValue, NotFound, StoreError
from tollbook.projections.audit.checks.account import due_dates

END = "2024-06-30"
HISTORY = """
2024-01-01 open B2 tariff=mettel-ok class=residential customer=C1 name=Ada
2024-01-05 bill B2 ref=B1 amount=100.00
2024-02-18 fee B2 kind=late of=B1 amount=4.00
2024-01-30 disconnect B2
2024-01-01 open A1 tariff=mettel-ok class=residential customer=C1 name=Ada
2024-01-05 bill A1 ref=B1 amount=100.00
2024-01-18 fee A1 kind=late of=B1 amount=5.00
2024-01-01 open C3 tariff=mettel-ok class=residential
2024-08-01 open D4 tariff=mettel-ok class=residential
"""


def listed(audit):
    return [(each.account, str(each.date)) for each in audit.findings]


def test_findings_come_by_account_and_date_and_add_up_by_rule_and_customer(book):
    load(book, HISTORY)
    audit = book.as_of(END).audit()
    assert listed(audit) == [("A1", "2024-01-18"), ("B2", "2024-01-30"), ("B2", "2024-02-18")]
    assert (audit.accounts, audit.accounts_with_findings) == (3, 2)
    assert audit.restitution == Decimal("3.50") + Decimal("1.00")
    assert [(c.customer, c.name, c.findings, c.restitution) for c in audit.by_customer] == [
        ("C1", "Ada", 3, audit.restitution)
    ]
    assert {r.code: r.restitution for r in audit.by_rule if r.findings} == {
        "disconnection-unlawful": 0,
        "late-charge-excess": audit.restitution,
    }
    assert audit.findings[-1:] == [audit.findings[2]] == list(audit.findings)[2:]


def test_an_audit_may_cover_some_accounts_or_a_period(book):
    load(book, HISTORY)
    assert listed(book.as_of(END).audit("A1")) == [("A1", "2024-01-18")]
    assert listed(book.as_of("2024-02-17").audit(since="2024-01-30")) == [("B2", "2024-01-30")]
    with pytest.raises(NotFound, match="Z9"):
        book.as_of(END).audit(["A1", "Z9"])
    with pytest.raises(InvalidValue, match="after its last day"):
        book.as_of(END).audit(since="2024-07-01")


def failing(error):
    def check(case, day):
        raise error

    return check


def test_a_check_that_cannot_finish_is_unchecked_and_the_others_go_on(book, monkeypatch):
    load(book, HISTORY)
    monkeypatch.setattr(due_dates, "check", failing(InvalidValue("no such plan")))
    audit = book.as_of(END).audit("A1")
    assert listed(audit) == [("A1", "2024-01-18")]
    assert [(u.code, "no such plan" in u.text) for u in audit.unchecked] == [
        ("due-date-early", True)
    ]


def test_a_book_that_cannot_be_read_stops_the_audit(book, monkeypatch):
    load(book, HISTORY)
    monkeypatch.setattr(due_dates, "check", failing(StoreError("gone")))
    with pytest.raises(StoreError, match="gone"):
        book.as_of(END).audit()


def test_workers_give_the_answers_of_one_process(tmp_path):
    with Book.open(tmp_path / "book.db") as book, ProcessPoolExecutor(2) as pool:
        load(book, HISTORY)
        then = book.as_of(END)
        assert then.audit(executor=pool) == then.audit()
        other = "sebastian-interstate"
        assert then.what_if(other, executor=pool) == then.what_if(other)
        assert then.what_if(other).accounts
