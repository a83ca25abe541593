import csv
import io
from collections import Counter
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.billing import FLAT_LINE, close
from tests.support import load
from tollbook.projections.documents.journal import component

DAY = "2024-06-30"
IDS = ["a1", "A-1", "A--1", "A 1", "A:1", "X--a1", "=1+1", 'q"\\', "東京", "007", "-"]


def totals(book, day=DAY):
    sums = Counter()
    for entry in book.as_of(day).documents.journal():
        assert sum(posting.amount for posting in entry.postings) == 0
        sums.update({posting.ledger: posting.amount for posting in entry.postings})
    return {ledger: str(amount) for ledger, amount in sums.items() if amount}


def written(book, form):
    book.as_of(DAY).documents.write_journal(out := io.StringIO(), form)
    return out.getvalue()


@pytest.fixture
def awkward(book, examples):
    for name in ("activity.csv", "billed-accounts.csv"):
        book.import_file(examples / name)
    book.calls.import_file(examples / "Master.csv", time_zone="America/Los_Angeles")
    for n, name in enumerate(IDS, 1):
        account = book.open_account(
            name, tariff="sebastian-interstate", service_class="business", on="2024-01-01"
        )
        account.post_deposit(10 * n, on="2024-01-01")
        account.record_bill('B"\\', 7 * n, on="2024-02-01")
    load(book, "2024-03-01 credit a1 amount=1 reason='=HYPERLINK(\"x\") \\'")
    load(book, "2024-05-01 disconnect 007 reason=customer")
    book.close_day(DAY)
    return book


def test_beancount_loads_the_journal_and_agrees_on_receivables_and_deposits(awkward):
    loader = pytest.importorskip("beancount.loader")
    entries, errors, _ = loader.load_string(written(awkward, "beancount"))
    assert errors == []
    theirs, owners = Counter(), {}
    for entry in entries:
        for posting in getattr(entry, "postings", ()):
            if posting.account.startswith(("Assets:Receivable", "Liabilities:Deposits")):
                assert owners.setdefault(posting.account, entry.payee) == entry.payee
                theirs[entry.payee, posting.account.split(":")[1]] += posting.units.number
    then = awkward.as_of(DAY)
    assert {*IDS} < {*owners.values()}
    for ours in then.balances().accounts:
        assert theirs[ours.account, "Receivable"] == ours.balance
        assert theirs[ours.account, "Deposits"] == -then.deposit(ours.account).principal


def test_the_csv_balances_and_holds_no_formula(awkward):
    rows = list(csv.DictReader(io.StringIO(written(awkward, "csv"))))
    debits, credits = (sum(Decimal(row[side] or 0) for row in rows) for side in ("debit", "credit"))
    assert debits == credits > 0
    assert not [cell for row in rows for cell in row.values() if cell.startswith(("=", "-"))]


@given(st.lists(st.text("AXa1-: é", min_size=1, max_size=5), unique=True, min_size=2))
def test_two_ids_never_share_a_ledger_account(ids):
    ids = {*ids, *map(component, ids)}
    assert len(set(map(component, ids))) == len(ids)


def test_taxes_and_the_e911_fee_are_liabilities_and_not_income(book):
    rows = f"""
        2024-01-01 e911-fee tariff=fibernet-wv county=alpha amount=2
        2024-01-01 tax tariff=fibernet-wv jurisdiction=wv name=Excise percent=2
        2024-03-31 {FLAT_LINE} county=alpha
    """
    close(book, "2024-04-01", rows)
    assert totals(book) == {
        "Assets:Receivable:A1": "60.14",
        "Income:Service:Recurring": "-57.00",
        "Liabilities:E911": "-2.00",
        "Liabilities:Taxes:Wv-Excise": "-1.14",
    }


def test_a_deposit_that_is_applied_and_paid_out_leaves_only_its_interest_as_a_cost(book):
    rows = """
        2023-01-01 open A1 tariff=sebastian-interstate class=business
        2023-01-01 deposit A1 amount=100
        2023-12-20 bill A1 ref=B amount=40
        2024-01-01 disconnect A1 reason=customer
    """
    close(book, DAY, rows)
    assert totals(book) == {
        "Assets:Cash": "33.00",
        "Expenses:Deposit-Interest": "7.00",
        "Income:Service:Billed-Elsewhere": "-40.00",
    }


def test_a_void_reverses_its_entry_posting_by_posting(book):
    rows = """
        2024-01-01 open A1 tariff=fibernet-wv class=business
        2024-01-05 bill A1 ref=B amount=40 e911=2 unregulated=5
    """
    load(book, rows)
    load(book, "2024-01-05 void A1 kind=bill of=B reason=mistake")
    assert [len(entry.postings) for entry in book.as_of(DAY).documents.journal()] == [4, 4]
    assert totals(book) == {}
