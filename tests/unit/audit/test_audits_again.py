"""Which earlier moments the audit looks at again, to find what has been withdrawn."""

from freezegun import freeze_time

from tests.billing import HOME_CONNECT, close
from tests.orders import BUSINESS, order
from tests.support import load
from tollbook import AuditRule

DAY = "2024-03-01"


def audits_of_the_account(book, day):
    seen = []
    rule = AuditRule("counted", "It finds nothing.", lambda case, _day: seen.append(case) or ())
    book.as_of(day).audit(rules=[rule])
    return len(seen)


def add(book, ref, kind, **details):
    book.account("A1").orders.place(ref, kind, **details)
    book.account("A1").orders.complete(ref)


@freeze_time(DAY)
def test_a_days_lawful_orders_by_command_are_audited_once(book):
    load(book, f"2024-01-01 open A1 {BUSINESS}")
    for n in range(2, 8):
        add(book, f"O{n}", "add-line", line=f"304555010{n}")
    assert audits_of_the_account(book, DAY) == 1


@freeze_time(DAY)
def test_a_command_that_mends_an_imported_order_of_its_day_withdraws_the_finding(book):
    load(book, f"2024-01-01 open A1 {BUSINESS}" + order(DAY, "kind=add-item item=queue-slot"))
    add(book, "O2", "add-line", line="3045550102")
    add(book, "O3", "add-item", item="call-distribution")
    audit = book.as_of(DAY).audit()
    assert not audit.findings
    assert [each.code for each in audit.withdrawn] == ["order-unlawful"]


def test_a_close_that_bills_months_of_calls_is_one_moment(book):
    calls = (f"C{n} 5595550101 2125550150 2024-0{n}-10T10:00:00 60" for n in range(1, 7))
    close(book, "2024-07-01", f"2024-01-01 {HOME_CONNECT}\n2024-06-20 contact A1", "\n".join(calls))
    assert audits_of_the_account(book, "2024-07-01") == 2
