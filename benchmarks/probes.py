"""What is timed inside a process, with the book open, and what copies a log for the peers."""

import csv
import json
import sys
import time
from pathlib import Path
from statistics import median

from benchmarks.generate import END
from tollbook import Book


def timed(work, *arguments):
    started = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - started, result


def owed_by_all(url, day):
    with Book.open(url, read_only=True) as book:
        answers = book.as_of(day).owed_by_all()
        seconds, balances = timed(dict, ((owed.account, str(owed.balance)) for owed in answers))
    return {"seconds": seconds, "balances": balances}


def owed(url, account, times):
    with Book.open(url, read_only=True) as book:

        def ask():
            return book.as_of(END).owed(account).balance

        balance = ask()
        return {"seconds": [timed(ask)[0] for _ in range(int(times))], "balance": str(balance)}


def close(path):
    """In memory, and after one close that loads the code, so that fixed costs hide nothing."""

    def once():
        with Book.open() as book:
            book.import_file(path)
            seconds, closed = timed(book.close_day, END)
        if closed.troubles:
            sys.exit(closed.troubles[0].text)
        return seconds

    once()
    return {"seconds": median(once() for _ in range(3))}


def _account_events(url):
    with Book.open(url, read_only=True) as book:
        yield from (event for event in book.follow() if event.filed[0] == "account")


def write_events(url, path, accounts_path):
    """Every event of every account, as a row whose amount is its effect on the balance."""
    events = sorted(_account_events(url), key=lambda event: (event.filed, event.on, event.phase))
    with Path(path).open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(("date", "type", "account", "ref", "amount"))
        writer.writerows((e.on, "charge", e.filed[1], e.ref, e.effect) for e in events)
    Path(accounts_path).write_text("\n".join(dict.fromkeys(e.filed[1] for e in events)))
    return {"events": len(events)}


def write_ledger(url, path):
    """A transaction for each event that moves a balance."""
    count = 0
    with Path(path).open("w") as file:
        for event in _account_events(url):
            if event.effect:
                count += 1
                posting = f"Receivable:{event.filed[1]}  ${event.effect:.2f}"
                file.write(f"{event.on} {event.label}\n  {posting}\n  Carrier\n\n")
    return {"transactions": count}


if __name__ == "__main__":
    probes = {
        each.__name__: each for each in (owed_by_all, owed, close, write_events, write_ledger)
    }
    print(json.dumps(probes[sys.argv[1]](*sys.argv[2:])))
