"""The made-up carrier whose book is kept with each release.

Its rows are in facts.txt, and its other files in inputs/.
"""

from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from tests.support import activity_csv
from tollbook.api.book import Book

HERE = Path(__file__).parent


def input_files():
    """What the user brings, by file name."""
    facts = (HERE / "facts.txt").read_text("utf-8").splitlines()
    autumn = (date(2022, 8, 22) + timedelta(days) for days in range(110))
    return {
        **{file.name: file.read_text("utf-8") for file in sorted((HERE / "inputs").iterdir())},
        "tariff.toml": (HERE.parent.parent / "examples" / "sixth-carrier.toml").read_text("utf-8"),
        "activity.csv": activity_csv("\n".join(row for row in facts if not row.startswith("#"))),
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
        book.tariffs.adopt("valley.toml")
        book.import_file("activity.csv")
        book.import_file("customers.csv", "receivables.csv", mapping="mapping.toml")
        book.calls.import_rate_centers("centers.csv")
        book.calls.import_file("calls.csv")
        book.calls.import_dial_plan("dial-plan.toml")
        book.calls.import_file("Master.csv")
        book.bank.import_file("lockbox.bai")
        book.close_day()
        book.lock_period("2024-03-31")
        book.lock_period("2024-03-31", key="first-quarter")
    with open_book(path, "2030-01-01") as ahead:
        ahead.clock.set_time_zone("UTC")
    with open_book(path, "2024-07-01") as book:
        book.clock.correct()
        _learn_late(book)
        book.close_day()
        book.erase("GONE")


def _learn_late(book):
    """Backdated entries, which change earlier answers and make the next close correct itself."""
    placed, stray, _still_held = book.as_of().held_payments().items
    book.bank.assign(placed.ref, "OWN")
    book.bank.dismiss(stray.ref, "sent back to the payer")
    book.void(next(event for event in book.follow() if event.ref == "K2"), "a typo")
    book.account("LATE").receive_payment("P2", "100.00", on="2024-01-16", key="till-1")
    book.account("HEAD").suspend(on="2024-06-15", override="the manager insisted")
    book.account("LEFT").disconnect("customer", on="2024-04-30")
