"""The files, books and long runs that the measurements share."""

from collections import defaultdict
from functools import wraps
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from benchmarks import generate
from benchmarks.commands import BUILD, Failed, tollbook
from benchmarks.generate import END


class Activity(NamedTuple):
    accounts: int
    months: int = 5
    billed: bool = False
    leavers: bool = True
    veteran: bool = False


def shared(method):
    """Done once for the same arguments, whichever measurement asks first."""

    @wraps(method)
    def once(bench, *arguments):
        done = bench.done[method]
        if arguments not in done:
            done[arguments] = method(bench, *arguments)
        return done[arguments]

    return once


class Bench:
    """A method that takes `turn` gives that run of a command. Turn 0's book is kept for others."""

    def __init__(self, store, scratch, scale, runs, long_runs):
        self.store, self.scratch, self.scale = store, scratch, scale
        self.runs, self.long_runs = runs, long_runs
        self.done = defaultdict(dict)
        self._books = {}
        self.small = Activity(self.scaled(10_000), veteran=True)
        self.large = Activity(10 * self.small.accounts, veteran=True)

    def scaled(self, count):
        return max(30, round(count * self.scale))

    def file(self, activity):
        return generated(generate.write_activity, **activity._asdict())

    def call_file(self, count):
        return generated(generate.write_calls, count=count, accounts=self.large.accounts)

    def imported(self, activity):
        self.importing(activity, 0)
        return self._books["imported", activity]

    def closed(self, activity):
        self.closing(activity, 0)
        return self._books["closed", activity]

    @shared
    def importing(self, activity, turn):
        book = self.store.new()
        run = tollbook("import", self.file(activity), "--book", book, "--json")
        self._keep_first(("imported", activity), book, turn)
        return run

    @shared
    def closing(self, activity, turn):
        book = self.store.new(like=self.imported(activity))
        run = tollbook("close-day", "--through", END, "--book", book, "--json")
        self._keep_first(("closed", activity), book, turn)
        return run

    @shared
    def auditing(self, activity, workers, turn):
        options = "--on", END, "--workers", workers, "--book", self.closed(activity)
        return tollbook("audit", "--summary", *options, statuses=(0, 3))

    def _keep_first(self, name, book, turn):
        if turn:
            self.store.drop(book)
        else:
            self.store.settle(book)
            self._books[name] = book


def generated(write, **arguments):
    """Kept between runs, under a name that changes with the arguments and with the generator."""
    recipe = Path(generate.__file__).read_text() + repr(arguments)
    kind = write.__name__.removeprefix("write_")
    size = next(iter(arguments.values()))
    path = BUILD / f"{kind}-{size}-{sha256(recipe.encode()).hexdigest()[:10]}.csv"
    if not path.exists():
        unfinished = path.with_suffix(".part")
        write(unfinished, **arguments)
        unfinished.rename(path)
    return path


def alternately(turns, *contenders):
    """Each contender's results, taken in turn so that a slow spell of the machine falls on all."""
    rounds = [[contender(turn) for contender in contenders] for turn in range(turns)]
    return zip(*rounds, strict=True)


def require_same(what, ours, theirs):
    if ours == theirs:
        return
    if isinstance(ours, dict):
        key = min(key for key in ours | theirs if ours.get(key) != theirs.get(key))
        what, ours, theirs = f"{what}, {key}", ours.get(key), theirs.get(key)
    raise Failed(f"the answers differ on {what}: {ours} against {theirs}")
