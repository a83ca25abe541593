"""Seeded activity files and call files. Every customer and number in them is made up.

python -m benchmarks.generate --accounts 10000 --months 5 activity.csv
python -m benchmarks.generate --calls 1000000 calls.csv
"""

import argparse
import csv
from calendar import monthrange
from datetime import date, timedelta
from itertools import accumulate
from pathlib import Path
from random import Random

END = date(2024, 12, 31)
COLUMNS = (
    *("date", "type", "account", "ref", "of", "amount", "method", "reason", "monthly"),
    *("tariff", "kind", "class", "name", "line", "plan", "bill_day"),
)
CALL_COLUMNS = ("ref", "account", "from", "to", "start", "seconds", "miles", "lata")

DAYS_TO_PAY = {
    "mettel-ok": 12,
    "sparklight-interstate": 15,
    "sebastian-interstate": 30,
    "fibernet-wv": 30,
    "fidelity-mo": 21,
}
TARIFFS = tuple(DAYS_TO_PAY)
OKLAHOMA = (405, 539, 572, 580, 918)
ELSEWHERE = tuple(npa for npa in range(200, 1000) if npa not in OKLAHOMA)
RATES = (
    ("mettel-ok", "deposit-short", "4.00"),
    ("mettel-ok", "deposit-long", "4.50"),
    ("sparklight-interstate", "deposit-short", "4.00"),
    ("sparklight-interstate", "deposit-long", "4.50"),
    ("sparklight-interstate", "returned-check", "20.00"),
    ("sparklight-interstate", "federal-usf", "30.00"),
    ("fibernet-wv", "deposit", "3.00"),
    ("fibernet-wv", "pic-change", "5.00"),
    ("fidelity-mo", "state-usf", "0.10"),
)
BILLED_PLAN = {"tariff": "sebastian-interstate", "plan": "home-connect"}
PLAN_CENTS = 1750
VETERAN, VETERAN_MONTHS = 6, 120
CALLS_BY_HOUR = (
    *(2, 1, 1, 1, 1, 2, 4, 9, 20, 30, 33, 31),
    *(25, 28, 31, 30, 27, 22, 21, 21, 18, 12, 7, 4),
)


def account_id(number):
    return f"A{number}"


def line_of(number):
    """Numbers kept for fiction are few, so accounts past the last of them have no line."""
    area, last = divmod(number - 1, 100)
    return f"{ELSEWHERE[area]}55501{last:02}" if area < len(ELSEWHERE) else ""


def month_day(months_before_end, day):
    year, month = divmod(END.year * 12 + END.month - 1 - months_before_end, 12)
    return date(year, month + 1, min(day, monthrange(year, month + 1)[1]))


def dollars(cents):
    return f"{cents // 100}.{cents % 100:02}"


class Customer:
    """One account's rows. They depend on the seed and its number, not on the size of the file."""

    def __init__(self, number, months, seed):
        self.chance = chance = Random(f"{seed}/{number}")
        self.number, self.months, self.rows = number, months, []
        self.tariff = TARIFFS[(number - 1) % len(TARIFFS)]
        self.bill_day = 1 + (number - 1) % 30
        self.opened = month_day(months, self.bill_day)
        self.is_business = chance.random() < 0.2
        self.monthly = int(chance.lognormvariate(9.6 if self.is_business else 8.4, 0.4))
        self.lateness = chance.choices((0.02, 0.25, 0.7), (75, 18, 7))[0]

    def add(self, day, days_later, row_type, **columns):
        day += timedelta(days_later)
        if day <= END:
            account = account_id(self.number)
            self.rows.append({"date": day, "type": row_type, "account": account, **columns})

    def open(self, **columns):
        columns = {
            "tariff": self.tariff,
            "class": "business" if self.is_business else "residential",
            "name": f"Sample Customer {self.number}",
            "line": line_of(self.number),
            **columns,
        }
        self.add(self.opened, 0, "open", **columns)
        if self.chance.random() < 0.15 + self.lateness:
            amount, monthly = dollars(2 * self.monthly), dollars(self.monthly)
            self.add(self.opened, 0, "deposit", ref="D1", amount=amount, monthly=monthly)

    def with_imported_bills(self, may_leave):
        self.open()
        for n in range(1, self.months + 1):
            day = month_day(self.months - n, self.bill_day)
            cents = int(self.monthly * self.chance.uniform(0.7, 1.4))
            self.add(day, 0, "bill", ref=f"B{n}", amount=dollars(cents))
            if may_leave and self.chance.random() < self.lateness / 25:
                self.cut_off(day)
                break
            if self.chance.random() < 0.015:
                cents -= self.dispute(n, day, cents // 4)
            self.pay(n, day, cents)
        return self.rows

    def billed_by_the_book(self):
        self.open(**BILLED_PLAN, bill_day=self.bill_day, **{"class": "residential"})
        for n in range(1, self.months + 1):
            cents = PLAN_CENTS * (2 if n == 1 else 1)  # The first bill has the month past too.
            self.pay(n, month_day(self.months - n, self.bill_day), cents)
        return self.rows

    def pay(self, n, billed, cents):
        chance, grace = self.chance, DAYS_TO_PAY[self.tariff]
        is_late = chance.random() < self.lateness
        days = grace + chance.randint(1, 25) if is_late else chance.randint(2, min(grace, 20))
        if days > grace + 15:
            self.add(billed, grace + 10, "notice")
        amount, method = dollars(cents), chance.choice(("check", "ach", "card"))
        self.add(billed, days, "payment", ref=f"P{n}", amount=amount, method=method)
        if method != "card" and chance.random() < self.lateness / 8:
            self.add(billed, days + 4, "dishonor", of=f"P{n}")
            self.add(billed, days + 12, "payment", ref=f"P{n}R", amount=amount, method="card")

    def dispute(self, n, billed, cents):
        """Returns what the customer is credited."""
        credited = self.chance.choice((0, cents // 2, cents))
        self.add(billed, 1, "dispute", ref=f"Q{n}", of=f"B{n}", amount=dollars(cents))
        self.add(billed, 21, "resolution", of=f"Q{n}", amount=dollars(credited))
        return credited

    def cut_off(self, billed):
        self.add(billed, 35, "notice")
        self.add(billed, 42, "contact")
        self.add(billed, 50, "disconnect", reason="nonpayment")


def activity(accounts, months, seed=1, *, billed=False, leavers=True, veteran=False):
    """Rows, account by account, for the months that end on END.

    With `veteran`, one account has ten years of history. It is the same in a file of any size.
    """
    since = month_day(max(months, VETERAN_MONTHS), 1)
    for tariff, kind, amount in RATES:
        yield {"date": since, "type": "rate", "tariff": tariff, "kind": kind, "amount": amount}
    for number in range(1, accounts + 1):
        is_veteran = veteran and number == VETERAN
        customer = Customer(number, VETERAN_MONTHS if is_veteran else months, seed)
        if billed:
            yield from customer.billed_by_the_book()
        else:
            yield from customer.with_imported_bills(may_leave=leavers and not is_veteran)


def calls(count, accounts, seed=1):
    """Calls in Oklahoma, in order of day over the last month, by the MetTel accounts."""
    chance = Random(seed)
    numbers = [f"{npa}55501{n:02}" for npa in OKLAHOMA for n in range(100)]
    mettel = range(1, accounts + 1, len(TARIFFS))
    callers = [(account_id(n), chance.choice(numbers)) for n in mettel]
    days = [month_day(0, day).isoformat() for day in range(1, END.day + 1)]
    hours, weights = range(24), list(accumulate(CALLS_BY_HOUR))
    for n in range(count):
        hour = chance.choices(hours, cum_weights=weights)[0]
        minute, second = divmod(int(chance.random() * 3600), 60)
        start = f"{days[n * len(days) // count]} {hour:02}:{minute:02}:{second:02}"
        is_answered = chance.random() > 0.05
        seconds = 1 + min(int(chance.lognormvariate(4.8, 1.1)), 10_800) if is_answered else 0
        miles = 1 + min(int(chance.expovariate(1 / 70)), 450)
        lata = "inter" if miles > 80 else "intra"
        caller, to = chance.choice(callers), chance.choice(numbers)
        yield f"C{n + 1}", *caller, to, start, seconds, miles, lata


def write_activity(path, accounts, months, seed=1, **options):
    with Path(path).open("w", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(activity(accounts, months, seed, **options))


def write_calls(path, count, accounts, seed=1):
    with Path(path).open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(CALL_COLUMNS)
        writer.writerows(calls(count, accounts, seed))


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file")
    for name, default in (("accounts", 1000), ("months", 5), ("seed", 1)):
        parser.add_argument(f"--{name}", type=int, default=default, help=f"default: {default}")
    parser.add_argument("--billed", action="store_true", help="the book issues the bills")
    parser.add_argument("--calls", type=int, help="write this many calls by those accounts instead")
    given = parser.parse_args()
    if given.calls is None:
        write_activity(given.file, given.accounts, given.months, given.seed, billed=given.billed)
    else:
        write_calls(given.file, given.calls, given.accounts, given.seed)


if __name__ == "__main__":
    main()
