"""One account whose lines were each added by an order, beside one of a tenth as many."""

import gc
import io
import json
import sys
import time
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

from benchmarks.bench import alternately, require_same
from benchmarks.commands import python
from benchmarks.figures import cost
from tollbook import Book
from tollbook.__main__ import COLLECTION_THRESHOLDS
from tollbook.tariffs.rating.area_codes import STATES

OPENED, LAST_BILL = date(2022, 1, 1), date(2024, 3, 1)
SPREADS = {"on one day": 0, "over two years": 730}
A_LINE, A_MINUTE = Decimal("57.00"), Decimal("0.10")
"""FiberNet's flat business line (5.1.2), and Sebastian's Simple Saver (5.1.1.b)."""
FLAT, CALLED = "plans.business-flat", "4015550199"
AREA_CODES = sorted(code for code, state in STATES.items() if state not in ("AK", "HI", "RI"))
COLUMNS = "date,type,account,ref,of,kind,line,tariff,plan,class,bill_day,county,amount,item"


def lines(bench):
    sizes = [max(2, round(100 * bench.scale)) * 10**n for n in range(3)]
    for spread, days in SPREADS.items():
        contenders = (lambda _, n=n, days=days: _checked(bench, n, days) for n in sizes)
        runs = zip(sizes, alternately(bench.long_runs, *contenders), strict=True)
        for (few, small), (many, large) in pairwise(runs):
            for work in ("import", "close-day", "audit"):
                title = f"`{work}` of an account of {many:,} lines, ordered {spread}"
                ours, beside = ([run[work] for run in each] for each in (large, small))
                yield cost(title, ours, f"{few:,} lines", beside, 12)


def _checked(bench, count, days):
    books = bench.store.new(), bench.store.new()
    found = python("-m", __name__, *books, count, days).json
    for book in books:
        bench.store.drop(book)
    require_same("the last month's lines", Decimal(found["lines"]), count * A_LINE)
    require_same("the calls billed", Decimal(found["calls"]), count * 2 * A_MINUTE)
    require_same("the findings", found["findings"], ["order-unlawful"])
    return found


def _files(count, days):
    """The first line comes with the account. Each line makes one call of two minutes.

    The last order is for a queue slot without the call distribution that it needs.
    """
    numbers = [f"{AREA_CODES[n // 100]}55501{n % 100:02}" for n in range(count)]
    rows = [
        COLUMNS,
        f"{OPENED},e911-fee,,,,,,fibernet-wv,,,,sample,2.00,",
        f"{OPENED},open,A1,,,,{numbers[0]},fibernet-wv,business-flat,business,1,sample,,",
        f"{OPENED},tariff-plan,A1,,,,,sebastian-interstate,simple-saver,,,,,",
    ]
    calls = ["ref,from,to,start,seconds"]
    for n, number in enumerate(numbers):
        day = OPENED + timedelta(1 + n * days // count)
        if n:
            rows.append(f"{day},order,A1,O{n},,add-line,{number},,,,,,,")
            rows.append(f"{day},order-complete,A1,,O{n},,,,,,,,,")
        calls.append(f"C{n},{number},{CALLED},{day + timedelta(1)} 10:00:00,120")
    rows.append(f"{day},order,A1,Q,,add-item,,,,,,,,queue-slot")
    rows.append(f"{day},order-complete,A1,,Q,,,,,,,,,")
    return (io.BytesIO("\n".join(each).encode()) for each in (rows, calls))


def _work(url, count, days):
    """Its seconds, with the book open, and what the answers were."""
    (activity, calls), found = _files(count, days), {}

    def timed(name, work, *arguments):
        started = time.perf_counter()
        result = work(*arguments)
        found[name] = time.perf_counter() - started
        return result

    with Book.open(url) as book:
        timed("import", book.import_file, activity)
        timed("import-calls", book.calls.import_file, calls)
        timed("close-day", book.close_day, LAST_BILL)
        audit = timed("audit", book.as_of(LAST_BILL).audit)
        billed = [x for bill in book.as_of(LAST_BILL).bills("A1").bills for x in bill.lines]
    return found | {
        "import": found["import"] + found["import-calls"],
        "lines": str(sum(x.amount for x in billed if (x.period, x.code) == (LAST_BILL, FLAT))),
        "calls": str(sum(x.amount for x in billed if x.category == "usage")),
        "findings": [each.code for each in audit.findings],
    }


if __name__ == "__main__":
    gc.set_threshold(*COLLECTION_THRESHOLDS)  # As in the commands that are being measured.
    warm, book, count, days = sys.argv[1:]
    _work(warm, 2, 0)  # Loads the code and the tariffs, whose cost would hide the rest.
    print(json.dumps(_work(book, int(count), int(days))))
