"""A made-up year of one account that the book bills, and two ways of entering it."""

import io
import random
import re
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from tests.support import load
from tollbook import BadInput, Book, load_tariff

SPARKLIGHT_PRICES = Path(__file__).parents[2] / "examples" / "sparklight-prices.toml"
START, END = date(2024, 1, 1), date(2025, 4, 30)
KINDS = ("order", "disconnection", "price", "tax", "outage", "call", "dispute", "void", "bill-day")


class Carrier(NamedTuple):
    line: str
    far: str
    service_class: str
    plans: tuple[str, ...]
    call: str = "direct"


CARRIERS = {
    "mettel-ok": Carrier("4055550101", "9185550150", "residential", ("station",), "travel-card"),
    "sparklight-interstate": Carrier(
        "5805550101", "2125550150", "residential", ("direct-dial", "unlimited")
    ),
    "sebastian-interstate": Carrier(
        "5595550101", "2125550150", "residential", ("home-connect", "simple-saver")
    ),
    "fibernet-wv": Carrier("3045550101", "3045550150", "residential", ("local", "basic-local")),
    "fidelity-mo": Carrier(
        "5735550101", "8165550150", "business", ("flat-rate", "medium-business")
    ),
}
RATES = {"federal-usf": "34.6", "state-usf": "0.15", "deposit": "2.5"}
RATES |= {"deposit-short": "3.65", "deposit-long": "4.1"}


class Fact(NamedTuple):
    on: date
    kind: str
    rows: str
    """Activity rows; for a call its row, and for a price the text of a revision."""
    mistake: str = ""
    """For a void: the row that was entered on its day, and is struck out by `rows`."""


class Story:
    def __init__(self, tariff, seed):
        self.carrier, self.seed = CARRIERS[tariff], f"{tariff} {seed}"
        self.text = SPARKLIGHT_PRICES.as_posix() if tariff.startswith("sparklight") else tariff
        self.tariff = tariff = load_tariff(self.text).id
        self.dice = dice = random.Random(self.seed)
        self.bill_day, self._refs = dice.choice([1, 1, 10, 28]), 0
        opened, carrier = START + timedelta(dice.randrange(25)), self.carrier
        self.opening = "\n".join(
            [
                *(f"2020-01-01 rate tariff={tariff} kind={k} amount={v}" for k, v in RATES.items()),
                f"2020-01-01 e911-fee tariff={tariff} county=alpha amount=2.00",
                self.tax(date(2020, 1, 1)).rows,
                f"{opened} open A1 tariff={tariff} class={carrier.service_class} county=alpha "
                f"plan={carrier.plans[0]} line={carrier.line} bill_day={self.bill_day}",
                f"{opened} deposit A1 amount={dice.choice([20, 150])}" * (dice.random() < 0.3),
            ]
        )
        makers = [self.call] * 8 + [self.payment] * dice.choice([0, 3, 8]) + [self.tax] * 2
        makers += [self.order, self.outage, self.dispute, self.credit, self.charge, self.void]
        makers += [self.price] + [self.disconnection] * (dice.random() < 0.6)
        makers += [self.change_of_day] * (dice.random() < 0.25)
        days = dice.sample(range(30, 270), len(makers))
        self.facts = sorted(
            make(START + timedelta(n)) for make, n in zip(makers, days, strict=True)
        )

    def ref(self):
        self._refs += 1
        return f"R{self._refs}"

    def amount(self, most):
        return f"{self.dice.randrange(1, most * 100) / 100:.2f}"

    def call(self, on):
        carrier, seconds = self.carrier, self.dice.randrange(20_000)
        row = f"{self.ref()},{carrier.line},{carrier.far},{on} 10:00,{seconds},40,{carrier.call}"
        return Fact(on, "call", row)

    def payment(self, on):
        return Fact(on, "payment", f"{on} payment A1 ref={self.ref()} amount={self.amount(90)}")

    def credit(self, on):
        kind = self.dice.choice(["service", "service", "goodwill"])
        return Fact(on, "credit", f"{on} credit A1 amount={self.amount(30)} kind={kind}")

    def charge(self, on):
        part = self.dice.choice(["regulated", "unregulated"])
        return Fact(on, "charge", f"{on} charge A1 amount={self.amount(60)} part={part}")

    def tax(self, on):
        name, levy = self.dice.choice(
            [
                ("Sales kind=sales", f"percent={self.amount(12)}"),
                ("Excise kind=excise applies_to=usage", f"percent={self.amount(5)}"),
                ("Relay", f"per_line={self.amount(2)}"),
            ]
        )
        return Fact(
            on, "tax", f"{on} tax tariff={self.tariff} jurisdiction=federal name={name} {levy}"
        )

    def order(self, on):
        ref, plans = self.ref(), self.carrier.plans
        what = self.dice.choice([f"kind=change-plan plan={plans[-1]}", "kind=add-line"])
        return Fact(on, "order", f"{on} order A1 ref={ref} {what}\n{on} order-complete A1 of={ref}")

    def disconnection(self, on):
        reason = self.dice.choice(["customer", "nonpayment"])
        return Fact(on, "disconnection", f"{on} disconnect A1 reason={reason}")

    def outage(self, on):
        return Fact(on, "outage", f"{on} outage A1 minutes={self.dice.randrange(100, 9000)}")

    def change_of_day(self, on):
        return Fact(on, "bill-day", f"{on} bill-day A1 bill_day={self.dice.choice([5, 20, 31])}")

    def dispute(self, on):
        ref, amount = self.ref(), self.amount(self.dice.choice([2, 18]))
        bill = on.replace(day=self.bill_day)
        if bill >= on:
            bill = (on.replace(day=1) - timedelta(1)).replace(day=self.bill_day)
        opened = f"{on} dispute A1 ref={ref} of=B{bill:%Y%m%d} amount={amount}"
        return Fact(on, "dispute", f"{opened}\n{on} resolution A1 of={ref} amount={amount}")

    def price(self, on):
        """A revision that adds a monthly charge by the line."""
        heading = f'id = "{self.tariff}"\nextends = "{self.text}"\n'
        table = '[prices.line_charges.access]\nclause = "X"\ntext = "Access"\n'
        table += f"monthly = {self.amount(9)}"
        return Fact(on, "price", heading + table)

    def void(self, on):
        kind, columns = self.dice.choice(
            [
                ("charge", "amount=70.00"),
                ("disconnect", "reason=customer"),
                ("outage", "minutes=5000"),
            ]
        )
        row = f"{on} {kind} A1 ref=WRONG {columns}"
        return Fact(on, "void", f"{on} void A1 kind={kind} of=WRONG reason=mistake", row)

    def enter(self, folder, delays=None, without=()):
        """A book that was closed as time went by. `delays` holds days, by fact.

        Returns it with the facts that it refused.
        """
        now, refused = [START], set()
        book = Book.open(clock=lambda: datetime.combine(now[0], time(18), UTC))
        now[0] += timedelta(25)
        book.tariffs.adopt(self.text)
        load(book, self.opening)
        steps = []
        for fact in (each for each in self.facts if each not in without):
            if fact in (delays or {}):
                steps.append((fact.on + timedelta(delays[fact]), fact, fact.rows))
                steps += [(fact.on, fact, fact.mistake)] * bool(fact.mistake)
            elif not fact.mistake:
                steps.append((fact.on, fact, fact.rows))
        for now[0], fact, rows in sorted(steps):
            assert not book.close_day(now[0] - timedelta(1)).troubles
            if fact.kind == "dispute" and not _fits_its_bill(book, rows):
                refused.add(fact)
                continue
            try:
                self._record(book, fact, rows, folder)
            except BadInput:
                refused.add(fact)
        now[0] = END
        assert not book.close_day().troubles
        return book, refused

    def _record(self, book, fact, rows, folder):
        if fact.kind == "call":
            text = f"ref,from,to,start,seconds,miles,kind\n{rows}"
            book.calls.import_file(io.BytesIO(text.encode()))
        elif fact.kind == "price":
            (folder / "revision.toml").write_text(rows)
            book.tariffs.adopt(folder / "revision.toml", on=fact.on)
        else:
            load(book, rows)


def _fits_its_bill(book, rows):
    """A dispute of more than its bill is about something else in each book."""
    ref, amount = re.search(r"of=(\w+) amount=(\S+)", rows).groups()
    bills = book.as_of().bills("A1").bills
    return any(bill.ref == ref and Decimal(amount) <= bill.new_charges for bill in bills)
