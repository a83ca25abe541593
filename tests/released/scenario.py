"""The made-up carrier whose book is kept with each release. Its rows are in facts.txt."""

from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from tests.support import activity_csv
from tollbook.api.book import Book

HERE = Path(__file__).parent

CALLS = """\
ref,from,to,start,seconds
c1,505-555-0101,575-555-0150,2024-02-05 09:00,20
c2,505-555-0101,575-555-0151,2024-02-14 19:30,601
c3,505-555-0101,575-555-1212,2024-03-20 12:00,45
c4,559-555-0107,212-555-0141,2024-02-06 10:00,300
c5,907-555-0199,212-555-0141,2024-02-07 10:00,60
"""
CENTERS = """\
npa,nxx,v,h,lata,state
505,555,8549,5887,664,NM
575,555,9132,5742,664,NM
"""
LOCKBOX = """\
100EXAMPLETEL00110000152403051800
50000000012345240305EXAMPLETEL0011000015
6001001000000425001100001500000000000000000180030124ADA EXAMPLE
6001002000000100001100001500000000000000000280030124UNA UNKNOWN
6001003000000050001100001500000000000000000380030124NED NAMELESS
700100000123452403050030000005750
8000000001234524030500030000005750
9000008
"""


def input_files():
    """What the user brings, by file name."""
    facts = (HERE / "facts.txt").read_text("utf-8").splitlines()
    autumn = (date(2022, 8, 22) + timedelta(days) for days in range(110))
    return {
        "tariff.toml": (HERE.parent.parent / "examples" / "sixth-carrier.toml").read_text("utf-8"),
        "activity.csv": activity_csv("\n".join(row for row in facts if not row.startswith("#"))),
        "calls.csv": CALLS,
        "centers.csv": CENTERS,
        "lockbox.bai": LOCKBOX,
        "yields.csv": "DATE,DGS1,DGS10\n"
        + "".join(f"{day},4.00,3.50\n" for day in autumn if day.weekday() < 5),
    }


def noon(day):
    return datetime.fromisoformat(f"{day} 12:00").replace(tzinfo=UTC)


def open_book(path, day):
    return Book.open(path, time_zone="UTC", clock=lambda: noon(day), by="clerk")


def build(path):
    """The input files are in the current folder, so that no source names a machine's path."""
    with open_book(path, "2024-06-01") as book:
        book.tariffs.adopt("tariff.toml")
        book.import_file("activity.csv")
        book.calls.import_rate_centers("centers.csv")
        book.calls.import_file("calls.csv")
        book.bank.import_file("lockbox.bai")
        book.close_day()
    with open_book(path, "2024-07-01") as book:
        _learn_late(book)
        book.close_day()


def _learn_late(book):
    """Backdated entries, which change earlier answers and make the next close correct itself."""
    placed, stray, _still_held = book.as_of().held_payments().items
    book.bank.assign(placed.ref, "OWN")
    book.bank.dismiss(stray.ref, "sent back to the payer")
    book.void(next(event for event in book.follow() if event.ref == "K2"), "a typo")
    book.account("LATE").receive_payment("P2", "100.00", on="2024-01-16", key="till-1")
    book.account("HEAD").suspend(on="2024-06-15", override="the manager insisted")
