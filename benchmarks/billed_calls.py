"""A month of calls, from the switch's file to the bills that carry them."""

import csv
import json
import sys
from decimal import Decimal

from benchmarks import generate
from benchmarks.bench import alternately, generated, require_same
from benchmarks.commands import HERE, python, tollbook
from benchmarks.figures import cost
from tollbook import Book

OPENED, BILL_DAY = "2024-12-01", "2025-01-01"
PLAN = {"tariff": "mettel-ok", "plan": "station", "class": "business"}
"""Priced by distance and rate period, with nothing that a bill adds to its calls or takes off."""


def billed_calls(bench):
    count, accounts = bench.scaled(300_000), bench.scaled(500)
    among = accounts * len(generate.TARIFFS)
    file = generated(generate.write_calls, count=count, accounts=among)
    opened = _opened(bench, range(1, among + 1, len(generate.TARIFFS)))
    options = (word for name, value in PLAN.items() for word in (f"--{name}", value))
    rated = tollbook("rate", file, *options, "--total", "--json").json

    def bill(turn):
        book = bench.store.new(like=opened)
        imported = tollbook("import-calls", file, "--book", book)
        closed = tollbook("close-day", "--through", BILL_DAY, "--book", book)
        if not turn:
            billed = python("-m", __name__, book).json
            require_same("the calls on bills", billed["calls"], count)
            require_same("the usage billed", billed["usage"], rated["total"])
        bench.store.drop(book)
        return imported.seconds + closed.seconds

    ours, peer = alternately(
        bench.long_runs, bill, lambda _: python(HERE / "peers" / "read_csv.py", file).seconds
    )
    title = f"{count:,} calls on {accounts:,} accounts, from file to issued bills"
    yield cost(title, ours, "`csv.reader`", peer, 40)


def _opened(bench, numbers):
    book, file = bench.store.new(), bench.scratch / "callers.csv"
    with file.open("w", newline="") as out:
        writer = csv.writer(out)
        writer.writerow(("date", "type", "account", "bill_day", *PLAN))
        writer.writerows(
            (OPENED, "open", generate.account_id(n), 1, *PLAN.values()) for n in numbers
        )
    tollbook("import", file, "--book", book)
    bench.store.settle(book)
    return book


def _on_bills(url):
    """How many different calls the bills carry, and what their lines charge for usage."""
    calls, usage = set(), Decimal("0.00")
    with Book.open(url, read_only=True) as book:
        for event in book.follow():
            if event.topic == "calls.billed":
                calls.update(row[:2] for row in event.calls)
            elif event.topic == "account.bill-issued":
                usage += sum(line.amount for line in event.lines if line.category == "usage")
    return {"calls": len(calls), "usage": str(usage)}


if __name__ == "__main__":
    print(json.dumps(_on_bills(sys.argv[1])))
