"""What must hold of every book of a story, however its facts were entered."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

from tests.properties.stories import END
from tollbook import events

CENT = Decimal("0.01")


def standing(book, kind):
    history = book.as_of(END).history("A1")
    return [e for e in history.events if isinstance(e, kind) and e.position not in history.voided]


def assert_no_charge_is_below_zero(book):
    """Each line after each bill; each fee; and all the service, less what names a part of it."""
    charged = Counter()
    for bill in (bills := standing(book, events.BillIssued)):
        for line in (line for line in bill.lines if line.category != "one-time"):
            charged[line.category, line.period or line.code] += line.amount
        assert min(charged.values(), default=0) >= 0

    credits, fees = standing(book, events.CreditPosted), Counter()
    for fee in standing(book, events.FeeAssessed):
        fees[fee.kind, fee.of] += fee.amount
    assert min(fees.values(), default=0) >= 0
    assert sum(fees.values()) >= sum(each.amount for each in credits if each.is_of_a_fee)

    once = standing(book, events.ChargePosted | events.ChargeAssessed)
    named = [*standing(book, events.DisputeResolved), *(each for each in credits if each.of)]
    assert sum(each.effect for each in (*bills, *once, *named)) >= 0


def assert_only_cash_is_collected(book):
    """At each month's end it is within the cash that has stayed, and the fees that stand."""
    cash = standing(book, events.Tendered)
    returned = standing(book, events.PaymentDishonored)
    bills, collected = standing(book, events.BillIssued), 0
    for month in range(1, 13):
        day = date(2024 + month // 12, month % 12 + 1, 1) - timedelta(1)
        collected += sum(county.collected for county in book.as_of(day).e911_remittances())
        kept = sum(e.amount for e in cash if e.on <= day)
        kept -= sum(e.amount for e in returned if e.on <= day)
        fees = (x.amount for b in bills if b.on <= day for x in b.lines if x.category == "e911")
        assert 0 <= collected <= min(kept, sum(fees))


def assert_a_credit_for_everything_returns_what_was_levied(book):
    """Never more, and less only by each bill's rounding. It records the credit."""
    book.account("A1").credit("100000.00", on=END)
    bills = [
        *standing(book, events.BillIssued),
        *book.as_of(END + timedelta(1)).preview_bills("A1").bills,
    ]
    levied = Counter()
    for line in (line for bill in bills for line in bill.lines if line.base is not None):
        levied[line.code] += line.amount
    assert min(levied.values(), default=0) >= 0
    if _had_free_calls(bills):
        del levied["federal-usf"]  # it fell on the calls' price, and no charge is left to credit
    assert max(levied.values(), default=0) <= CENT * len(bills)


def _had_free_calls(bills):
    usage = Counter()
    for line in (line for bill in bills for line in bill.lines if line.category == "usage"):
        usage[line.period] += line.amount
    return 0 in usage.values()


def assert_correcting_bills_add_up(book):
    for bill in (each for each in standing(book, events.BillIssued) if each.corrections):
        paper = book.as_of().documents.bill("A1", bill.ref, phone="(800) 555-0199")
        parts = (*paper.payments, *paper.fees, *paper.adjustments, *paper.taxes)
        charges = sum(section.total for section in paper.providers)
        assert paper.previous_balance + sum(x.amount for x in parts) + charges == paper.total_due
