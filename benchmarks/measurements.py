"""One function for each figure. Each checks the answers, then gives its figures."""

from datetime import timedelta
from decimal import Decimal
from functools import partial
from statistics import median, quantiles

from benchmarks.bench import Activity, Bench, alternately, require_same
from benchmarks.billed_calls import billed_calls
from benchmarks.commands import HERE, ledger, probe, python, stock, tollbook
from benchmarks.figures import Figure, cost, duration, memory, speed
from benchmarks.generate import END, VETERAN, account_id
from benchmarks.lines import lines
from benchmarks.months import month, new_rate

ONE_DAY = timedelta(1)
PAST_DAY = END - ONE_DAY
"""Late in the log, so that a peer which reads every event reads few that we can skip."""
STOCK = "stock eventsourcing"


def seconds(runs):
    return [run.seconds for run in runs]


def amounts(balances):
    """Programs differ on whether to list a balance of zero."""
    pairs = ((account, Decimal(amount)) for account, amount in dict(balances).items())
    return {account: amount for account, amount in pairs if amount}


def ask_balances(book, day):
    return tollbook("balances", "--on", day, "--book", book, "--json")


def balances_in(run):
    return amounts((each["account"], each["balance"]) for each in run.json["accounts"])


def replay(bench):
    book, theirs = bench.closed(bench.small), bench.store.new()
    events, accounts = bench.scratch / "events.csv", bench.scratch / "accounts.txt"
    count = probe("write_events", book, events, accounts)["events"]
    stock("save", theirs, events)
    bench.store.settle(theirs)
    ours, peer = alternately(
        bench.runs,
        lambda _: probe("owed_by_all", book, PAST_DAY),
        lambda _: stock("replay", theirs, PAST_DAY, accounts).json,
    )
    for one, other in zip(ours, peer, strict=True):
        require_same("what is owed", amounts(one["balances"]), amounts(other["balances"]))
    title = f"`owed` for all {bench.small.accounts:,} accounts, replayed from {count:,} events"
    yield speed(title, [r["seconds"] for r in ours], STOCK, [r["seconds"] for r in peer], 8)


def import_(bench):
    def save(_turn):
        theirs = bench.store.new()
        run = stock("save", theirs, bench.file(bench.large))
        bench.store.drop(theirs)
        return run

    ours, peer = alternately(bench.long_runs, partial(bench.importing, bench.large), save)
    found = balances_in(ask_balances(bench.imported(bench.large), END))
    require_same("the imported balances", found, amounts(peer[0].json["balances"]))
    title = f"`import` of {ours[0].json['recorded']:,} rows"
    aim = 3 if bench.store.version.startswith("SQLite") else 2
    yield speed(title, seconds(ours), STOCK, seconds(peer), aim)


def balances(bench):
    book, journal = bench.imported(Activity(bench.scaled(10_000), 27)), bench.scratch / "ledger"
    count = probe("write_ledger", book, journal)["transactions"]
    report = "--file", journal, "bal", "^Receivable", "--flat", "--no-total"
    ours, peer = alternately(
        bench.runs,
        lambda _: ask_balances(book, PAST_DAY),
        lambda _: ledger(*report, "--end", PAST_DAY + ONE_DAY),
    )
    rows = (line.replace("$", "").split() for line in peer[0].out.splitlines())
    theirs = amounts((name.removeprefix("Receivable:"), amount) for amount, name in rows)
    require_same("the balances", balances_in(ours[0]), theirs)
    title = f"`balances` over {count:,} transactions"
    yield speed(title, seconds(ours), "`ledger bal`", seconds(peer), 3)


def rate(bench):
    count = bench.scaled(1_000_000)
    file = bench.call_file(count)
    options = "--tariff", "mettel-ok", "--plan", "station", "--class", "business"
    ours, peer = alternately(
        bench.runs,
        lambda _: tollbook("rate", file, *options, "--total", "--json"),
        lambda _: python(HERE / "peers" / "read_csv.py", file),
    )
    require_same("the number of calls", ours[0].json["rated"], peer[0].json)
    yield cost(f"`rate` on {count:,} calls", seconds(ours), "`csv.reader`", seconds(peer), 5)


def one_account(bench):
    def ask(activity, _turn):
        return probe("owed", bench.closed(activity), account_id(VETERAN), 200)

    large, small = alternately(bench.runs, partial(ask, bench.large), partial(ask, bench.small))
    require_same("one account's balance", large[0]["balance"], small[0]["balance"])
    title = f"`owed` of a ten-year account among {bench.large.accounts:,}"
    ours, beside = ([median(run["seconds"]) for run in runs] for runs in (large, small))
    yield cost(title, ours, f"among {bench.small.accounts:,}", beside, 1.3)
    cuts = quantiles([each for run in large for each in run["seconds"]], n=100)
    for name, value in (("p50", cuts[49]), ("p99", cuts[98])):
        verdict = "under 5 ms", value < 0.005
        samples = {"seconds": value}
        yield Figure(f"{title}, {name}", duration(value), "", "", *verdict, bench.runs, samples)


def one_worker(bench, activity, turn):
    return bench.auditing(activity, 1, turn)


def scaling(verb, command, bench):
    sizes = (partial(command, bench, activity) for activity in (bench.large, bench.small))
    large, small = alternately(bench.long_runs, *sizes)
    title, beside = f"`{verb}` at {bench.large.accounts:,} accounts", f"{bench.small.accounts:,}"
    yield cost(title, seconds(large), f"at {beside}", seconds(small), 12)


def peak(verb, command, under_mb, bench):
    runs = [command(bench, bench.large, turn) for turn in range(bench.long_runs)]
    yield memory(f"`{verb}` at {bench.large.accounts:,} accounts", runs, under_mb)


def daily_close(bench):
    """Bill days are spread over the month, and the book knows nothing of the day to be closed."""
    activity, day = Activity(bench.scaled(10_000), billed=True), END + ONE_DAY
    ready = bench.closed(activity)
    without_agenda = bench.store.new(like=ready)
    tollbook("rebuild", "--book", without_agenda)
    bench.store.settle(without_agenda)

    def close(like, _turn):
        book = bench.store.new(like=like)
        run = tollbook("close-day", "--through", day, "--book", book, "--json")
        found = balances_in(ask_balances(book, day))
        bench.store.drop(book)
        return run, found

    ours, peer = alternately(bench.long_runs, partial(close, ready), partial(close, without_agenda))
    (some, our_balances), (every, their_balances) = ours[0], peer[0]
    require_same("what the close recorded", some.json["by_topic"], every.json["by_topic"])
    require_same("the balances after the close", our_balances, their_balances)
    require_same("the accounts replayed", activity.accounts, every.json["accounts"])
    title = f"`close-day` for one day: {some.json['accounts']:,} accounts looked at"
    beside = f"replaying all {activity.accounts:,}"
    yield cost(title, seconds(r for r, _ in ours), beside, seconds(r for r, _ in peer), 0.2)


def audit_workers(bench):
    workers = (partial(bench.auditing, bench.large, count) for count in (2, 1))
    two, one = alternately(bench.long_runs, *workers)
    require_same("the audit", two[0].out, one[0].out)
    title = f"`audit --workers 2` at {bench.large.accounts:,} accounts"
    yield speed(title, seconds(two), "one worker", seconds(one), 1.6)


def start(bench):
    book = bench.closed(bench.small)
    ours, peer = alternately(
        3 * bench.runs,
        lambda _: tollbook("owed", "A1", "--on", END, "--book", book),
        lambda _: python("-c", "import sqlalchemy.engine"),
    )
    beside = "`import sqlalchemy.engine`"
    yield cost("`tollbook owed A1`, whole command", seconds(ours), beside, seconds(peer), 2.5)


def ten_years(billed, bench):
    """Ten accounts, to spread a close's fixed cost. 'About ten times' is read as at most 15."""

    def close(months, _turn):
        file = bench.file(Activity(10, months, billed=billed, leavers=False))
        return probe("close", file)["seconds"] / 10

    ten, one = alternately(bench.long_runs, partial(close, 120), partial(close, 12))
    title = f"Closing ten years of an account, bills {'issued' if billed else 'imported'}"
    yield cost(title, ten, "one year", one, 15)


def import_memory(bench):
    """One run only, since memory varies little. An account has a little over eleven rows."""
    book, file = bench.store.new(), bench.file(Activity(bench.scaled(270_000)))
    run = tollbook("import", file, "--book", book, "--json")
    bench.store.drop(book)
    with file.open() as lines:
        require_same("the number of rows", run.json["recorded"], sum(1 for _ in lines) - 1)
    yield memory(f"`import` of {run.json['recorded']:,} rows", [run], 1000)


def calls_memory(bench):
    """One run only: it is the longest of all, and memory varies little."""
    count, book = bench.scaled(10_000_000), bench.store.new(like=bench.imported(bench.large))
    run = tollbook("import-calls", bench.call_file(count), "--book", book, "--json")
    bench.store.drop(book)
    require_same("the number of calls", run.json["recorded"] + run.json["duplicates"], count)
    yield memory(f"`import-calls` of {count:,} calls", [run], 1000)


MEASUREMENTS = {
    "replay": replay,
    "import": import_,
    "balances": balances,
    "rate": rate,
    "month": month,
    "new-rate": new_rate,
    "billed-calls": billed_calls,
    "lines": lines,
    "import-scaling": partial(scaling, "import", Bench.importing),
    "close-scaling": partial(scaling, "close-day", Bench.closing),
    "audit-workers": audit_workers,
    "audit-scaling": partial(scaling, "audit", one_worker),
    "one-account": one_account,
    "daily-close": daily_close,
    "start": start,
    "ten-years-imported": partial(ten_years, False),
    "ten-years-billed": partial(ten_years, True),
    "import-memory": import_memory,
    "close-memory": partial(peak, "close-day", Bench.closing, 300),
    "audit-memory": partial(peak, "audit", one_worker, 300),
    "calls-memory": calls_memory,
}
WITHOUT_A_DATABASE = {"rate", "ten-years-imported", "ten-years-billed"}
