"""Accounts with round figures, and what became of them."""

from collections import Counter
from datetime import date, timedelta
from itertools import groupby

from tests.billing import FLAT_LINE, close
from tests.support import load
from tollbook import events

LINE = f"2024-03-31 {FLAT_LINE} line=3045550101\n"
"""57.00 a month, or 1.90 a day. Its bill of April 1 draws late charges on May 2, June 2, ..."""
SALES = "tax tariff=fibernet-wv jurisdiction=wv name=Sales kind=sales percent="
TAXED_LINE = f"2024-01-01 {SALES}6\n{LINE}"
"""60.42 a month, of which 3.42 is tax."""
COUNTY = "2024-01-01 e911-fee tariff=fibernet-wv county=alpha amount=3\n"
COUNTY_LINE = f"{COUNTY}{LINE.strip()} county=alpha\n"
"""60.00 a month, of which 3.00 is the E911 fee."""


def won(day, bill, amount, ref="D1"):
    return f"""
        {day} dispute A1 ref={ref} of={bill} amount={amount}
        {day} resolution A1 of={ref} amount={amount}
    """


def live(book, last, rows):
    """Enters each row on its day, once the bills before it are issued, and closes."""
    dated = sorted((row.strip() for row in rows.splitlines() if row.strip()), key=lambda x: x[:10])
    for day, todays in groupby(dated, key=lambda row: row[:10]):
        book.close_day(date.fromisoformat(day) - timedelta(1))
        load(book, "\n".join(todays))
    return close(book, last)


def fees(book):
    """What stands charged, by the bill or payment that drew it."""
    charged = Counter()
    for event in book.follow():
        if isinstance(event, events.FeeAssessed):
            charged[event.of] += event.amount
    return {of: str(amount) for of, amount in charged.items() if amount}


def owing(book, day):
    """The balance, what is past due, and the unpaid fees."""
    owed = book.as_of(day).owed("A1")
    return str(owed.balance), str(owed.past_due), str(owed.fees)


def amounts(book, index=-1, category=None):
    found = book.as_of().bills("A1").bills[index].lines
    return [str(line.amount) for line in found if category in (None, line.category)]


def issued(book, ref):
    return next(e for e in book.follow() if isinstance(e, events.BillIssued) and e.ref == ref)


def assert_papers_add_up(book):
    """Each printed bill runs from its previous balance to its total."""
    then = book.as_of()
    for bill in (each for each in then.bills("A1").bills if each.issued_by == "book"):
        paper = then.documents.bill("A1", bill.ref, phone="(800) 555-0199")
        parts = (*paper.payments, *paper.fees, *paper.adjustments, *paper.taxes)
        charges = sum(section.total for section in paper.providers)
        assert paper.previous_balance + sum(x.amount for x in parts) + charges == paper.total_due
