"""A plain balance aggregate on stock eventsourcing. It runs in the peers' environment.

stock.py save URL FILE: records an activity file, and prints each account's balance.
stock.py replay URL DAY FILE: replays the accounts that the file names, one a line.
"""

import csv
import json
import sys
import time
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from uuid import NAMESPACE_URL, uuid5

from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, event

ACCOUNTS_IN_A_BATCH = 500
SIGNS = {"bill": 1, "charge": 1, "payment": -1, "resolution": -1}


class Account(Aggregate):
    def __init__(self, number, day):
        self.entries = []

    @staticmethod
    def create_id(number):
        return uuid5(NAMESPACE_URL, f"/accounts/{number}")

    @event("Posted")
    def post(self, day, kind, ref, amount):
        self.entries.append((day, amount))

    def balance(self, on="9999-12-31"):
        return sum((amount for day, amount in self.entries if day <= on), Decimal(0))


def application(url):
    return Application(
        env={"PERSISTENCE_MODULE": "eventsourcing_sqlalchemy", "SQLALCHEMY_URL": url}
    )


def account_from(number, rows):
    """One event for each row. The first opens the account."""
    account, payments = Account(number, next(rows)["date"]), {}
    for row in rows:
        kind = row["type"]
        amount = Decimal(row["amount"] or 0) * SIGNS.get(kind, 0)
        if kind == "payment":
            payments[row["ref"]] = amount
        elif kind == "dishonor":
            amount = -payments[row["of"]]
        account.post(row["date"], kind, row["ref"], amount)
    return account


def save(url, path):
    app, batch, balances = application(url), [], {}
    with Path(path).open(newline="") as file:
        rows = (row for row in csv.DictReader(file) if row["account"])
        for number, its_rows in groupby(rows, itemgetter("account")):
            batch.append(account_from(number, its_rows))
            balances[number] = str(batch[-1].balance())
            if len(batch) == ACCOUNTS_IN_A_BATCH:
                app.save(*batch)
                batch.clear()
    app.save(*batch)
    return {"balances": balances}


def replay(url, day, path):
    app, numbers = application(url), Path(path).read_text().split()
    started = time.perf_counter()
    balances = {n: str(app.repository.get(Account.create_id(n)).balance(day)) for n in numbers}
    return {"seconds": time.perf_counter() - started, "balances": balances}


if __name__ == "__main__":
    print(json.dumps({"save": save, "replay": replay}[sys.argv[1]](*sys.argv[2:])))
