"""A carrier's month, as its accounts age, and a day's close after a new rate."""

import csv
import io
import json
import sys
from datetime import timedelta
from decimal import Decimal
from functools import partial
from random import Random
from statistics import median

from benchmarks.bench import alternately, require_same
from benchmarks.commands import python
from benchmarks.figures import cost
from benchmarks.generate import END, RATES, account_id, month_day
from benchmarks.probes import timed
from tollbook import Book

CALLS_A_MONTH = 50
TIMED = 3
"""So many months in a row, of which the median counts."""
AGES = {"months 2 to 4": 1, "year 5": 60 - TIMED, "year 10": 120 - TIMED}
"""How many months have passed when the timing starts."""
OFFERS = (
    ("mettel-ok", "station", "residential", "4055550101", "9185550150"),
    ("sebastian-interstate", "home-connect", "residential", "5595550101", "2125550150"),
    ("fibernet-wv", "basic-local", "residential", "3045550101", "3045550150"),
    ("fidelity-mo", "flat-rate", "business", "5735550101", "8165550150"),
)
"""A tariff, a plan and a class, and the numbers between which such an account calls."""
NEW_RATE = "sebastian-interstate", "federal-usf", "36.30"


def month(bench):
    accounts, book, books, age = bench.scaled(200), bench.store.new(), [], 0
    for months in AGES.values():
        _probe("live", book, accounts, 120, age, months)
        age = months
        books.append(bench.store.new(like=book))
        bench.store.settle(books[-1])

    def run(like, age, turn, verb="live"):
        copy = bench.store.new(like=like)
        found = _probe(verb, copy, accounts, 120, age, age + TIMED)
        bench.store.drop(copy)
        return found

    first, *later = alternately(bench.runs, *map(partial, [run] * 3, books, AGES.values()))
    afresh = run(books[-1], age, 0, "live_afresh")
    require_same("the balances without checkpoints", later[-1][0]["owed"], afresh["owed"])
    beside = next(iter(AGES)), [median(each["seconds"]) for each in first]
    for name, runs in zip(list(AGES)[1:], later, strict=True):
        title = f"A month of {accounts:,} accounts with {CALLS_A_MONTH} calls each, in {name}"
        yield cost(title, [median(each["seconds"]) for each in runs], *beside, 1.5)


def new_rate(bench):
    accounts, ready = bench.scaled(3000), bench.store.new()
    _probe("live", ready, accounts, 3, 0, 3)
    bench.store.settle(ready)

    def run(*steps):
        copy = bench.store.new(like=ready)
        found = _probe("close_a_day", copy, *steps)
        bench.store.drop(copy)
        return found

    ours, usual = alternately(bench.runs, lambda _: run("rate"), lambda _: run())
    require_same("the balances after the close", ours[0]["owed"], run("rate", "rebuild")["owed"])
    title = f"A day's close of {accounts:,} accounts, after a new quarter's rate"
    times = ([each["seconds"] for each in runs] for runs in (ours, usual))
    yield cost(title, next(times), "an ordinary day", next(times), 2)


def _probe(*words):
    return python("-m", __name__, *words).json


def live(url, accounts, months, start, stop, afresh=False):
    """Of so many months that end on END, those from `start`. Making the files is not timed."""
    accounts, months, seconds = int(accounts), int(months), []
    with Book.open(url) as book:
        if not int(start):
            _open(book, accounts, months)
        for age in range(int(start), int(stop)):
            if afresh:
                book.rebuild()
            seconds.append(_month(book, accounts, months - 1 - age))
        return {"seconds": seconds, "owed": _owed(book, END)}


def close_a_day(url, *steps):
    """The first of a quarter. A trial close loads the code."""
    day = END + timedelta(1)
    with Book.open(url) as book:
        book.close_day(day, dry_run=True)
        if "rate" in steps:
            book.import_file(_file("date,type,tariff,kind,amount", [(day, "rate", *NEW_RATE)]))
        if "rebuild" in steps:
            book.rebuild()
        return {"seconds": _close(book, day), "owed": _owed(book, day)}


def _open(book, accounts, months):
    rates = ((month_day(months + 1, 1), "rate", *each) for each in RATES)
    book.import_file(_file("date,type,tariff,kind,amount", rates))
    rows = (
        (month_day(months, day), "open", account_id(n), day, *_offer(n)[:3])
        for n in range(accounts)
        for day in [1 + n % 27]
    )
    book.import_file(_file("date,type,account,bill_day,tariff,plan,class", rows))


def _month(book, accounts, before_end):
    """Calls in, the bill run, payments and a close: the seconds that they take."""
    chance, billed, last = Random(before_end), month_day(before_end, 27), month_day(before_end, 31)
    calls = _calls(chance, accounts, month_day(before_end + 1, 28), billed)
    spent = [timed(book.calls.import_file, calls)[0], _close(book, billed)]
    payments = (
        (last, "payment", account, f"P{last:%Y%m}", owed)
        for account, owed in _owed(book, billed).items()
        if Decimal(owed) > 0 and chance.random() > 0.05
    )
    file = _file("date,type,account,ref,amount", payments)
    return sum(spent) + timed(book.import_file, file)[0] + _close(book, last)


def _calls(chance, accounts, first, last):
    days = [first + timedelta(n) for n in range((last - first).days + 1)]
    starts = (
        (f"{chance.choice(days)} {chance.randrange(8, 22):02}:{chance.randrange(60):02}:00", n)
        for n in range(accounts)
        for _ in range(CALLS_A_MONTH)
    )
    rows = (
        (f"{last:%y%m}-{ref}", account_id(n), *_offer(n)[3:], start, chance.randint(1, 900), 90)
        for ref, (start, n) in enumerate(sorted(starts))
    )
    return _file("ref,account,from,to,start,seconds,miles", rows)


def _offer(number):
    return OFFERS[number % len(OFFERS)]


def _close(book, day):
    seconds, closed = timed(book.close_day, day)
    if closed.troubles:
        sys.exit(closed.troubles[0].text)
    return seconds


def _owed(book, day):
    return {each.account: str(each.balance) for each in book.as_of(day).balances().accounts}


def _file(header, rows):
    text = io.StringIO(newline="")
    csv.writer(text).writerows((header.split(","), *rows))
    return io.BytesIO(text.getvalue().encode())


if __name__ == "__main__":
    probes = {"live": live, "live_afresh": partial(live, afresh=True), "close_a_day": close_a_day}
    print(json.dumps(probes[sys.argv[1]](*sys.argv[2:])))
