"""A made-up year of one account that the book bills, and several ways of entering it."""

import io
import random
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from tests.support import load
from tollbook import BadInput, Book, CannotHaveHappened, InvalidValue, NotFound, events, load_tariff

SPARKLIGHT_PRICES = Path(__file__).parents[2] / "examples" / "sparklight-prices.toml"
START, END = date(2024, 1, 1), date(2025, 1, 29)
KINDS = (
    *("order", "disconnection", "restoral", "price", "tax", "exemption", "promotion"),
    *("outage", "call", "dispute", "dishonor", "void", "bill-day", "assistance", "refusal"),
)
"""Of the facts that may be entered late."""
LOCAL_KINDS = ("assistance", "refusal")
LOCAL = "fibernet-wv"


class Carrier(NamedTuple):
    line: str
    far: str
    service_class: str
    plans: tuple[str, ...]
    call: str = "direct"
    supplied: str = ""
    """Prices that its filing lacks."""


CARRIERS = {
    "mettel-ok": Carrier("4055550101", "9185550150", "residential", ("station",), "travel-card"),
    "sparklight-interstate": Carrier(
        "5805550101", "2125550150", "residential", ("direct-dial", "unlimited")
    ),
    "sebastian-interstate": Carrier(
        "5595550101", "2125550150", "residential", ("home-connect", "simple-saver")
    ),
    LOCAL: Carrier(
        "3045550101",
        "2125550150",
        "residential",
        ("basic-local", "local"),
        supplied="[assistance.service]\nmonthly = 8.95\n",
    ),
    "fidelity-mo": Carrier(
        "5735550101", "8165550150", "business", ("flat-rate", "medium-business")
    ),
}
RATES = {"federal-usf": "34.6", "state-usf": "0.15", "deposit": "2.5"}
RATES |= {"deposit-short": "3.65", "deposit-long": "4.1"}


class Fact(NamedTuple):
    on: date
    kind: str
    text: str
    """Activity rows; a call's row; a revision's tables; or the ref of a call to credit or void."""
    mistake: str = ""
    """For a void: what was entered on its day, and is struck out later."""
    claim: tuple[str, ...] = ()
    """The bill that it names, and how much of that it gives back."""


class Entered(NamedTuple):
    book: Book
    outcomes: dict[Fact, Decimal | None]
    """None for a fact that the book could not hold; for a call credit, its amount."""


class Story:
    def __init__(self, tariff, seed):
        self.carrier = carrier = CARRIERS[tariff]
        self.text = SPARKLIGHT_PRICES.as_posix() if tariff.startswith("sparklight") else tariff
        self.dice = dice = random.Random(f"{tariff} {seed}")
        self.tariff = tariff = load_tariff(self.text).id
        self.bill_day, self._refs = dice.choice([1, 1, 10, 28]), 0
        opened = START + timedelta(dice.randrange(25))
        self.opening = "\n".join(
            [
                *(f"2020-01-01 rate tariff={tariff} kind={k} amount={v}" for k, v in RATES.items()),
                f"2020-01-01 e911-fee tariff={tariff} county=alpha amount=2.00",
                *(fact.text for fact in self.tax(date(2020, 1, 1))),
                f"{opened} open A1 tariff={tariff} class={carrier.service_class} county=alpha "
                f"plan={carrier.plans[0]} line={carrier.line} bill_day={self.bill_day}",
                f"{opened} deposit A1 amount={dice.choice([20, 150])}" * (dice.random() < 0.3),
            ]
        )
        makers = [self.call] * 6 + [self.payment] * dice.choice([0, 3, 8]) + [self.tax] * 2
        makers += [self.order, self.outage, self.dispute, self.credit, self.charge, self.void]
        chances = {self.price: 0.5, self.disconnection: 0.6, self.change_of_day: 0.25}
        chances |= {self.promotion: 0.4, self.exemption: 0.25}
        if tariff == LOCAL:
            chances |= {self.assistance: 0.4, self.refusal: 0.4}
        makers += [make for make, chance in chances.items() if dice.random() < chance]
        days = (START + timedelta(n) for n in dice.sample(range(30, 180), len(makers)))
        self.facts = sorted(
            fact for make, day in zip(makers, days, strict=True) for fact in make(day)
        )

    def ref(self):
        self._refs += 1
        return f"R{self._refs}"

    def amount(self, most):
        return f"{self.dice.randrange(1, most * 100) / 100:.2f}"

    def sequel(self, on, chance):
        """None or one later day."""
        return [on + timedelta(self.dice.randrange(1, 60))] * (self.dice.random() < chance)

    def last_bill(self, on):
        bill = on.replace(day=self.bill_day)
        if bill >= on:
            bill = (on.replace(day=1) - timedelta(1)).replace(day=self.bill_day)
        return f"B{bill:%Y%m%d}"

    def call_row(self, ref, on):
        carrier, seconds = self.carrier, self.dice.randrange(20_000)
        return f"{ref},{carrier.line},{carrier.far},{on} 10:00,{seconds},40,{carrier.call}"

    def call(self, on):
        yield Fact(on, "call", self.call_row(ref := self.ref(), on))
        for day in self.sequel(on, 0.2):
            yield Fact(day, "call-credit", ref)

    def payment(self, on):
        row = f"{on} payment A1 ref={(ref := self.ref())} amount={self.amount(90)}"
        if self.dice.random() < 0.25:
            bill = self.last_bill(on)
            yield Fact(on, "payment", f"{row} of={bill}", claim=(bill, "0"))
        else:
            yield Fact(on, "payment", row)
        for day in self.sequel(on, 0.15):
            yield Fact(day, "dishonor", f"{day} dishonor A1 of={ref}")

    def credit(self, on):
        kind = self.dice.choice(["service", "service", "goodwill", "late"])
        if kind == "service" and self.dice.random() < 0.5:
            bill, amount = claim = self.last_bill(on), self.amount(10)
            yield Fact(on, "credit", f"{on} credit A1 amount={amount} of={bill}", claim=claim)
        else:
            amount = self.amount(2 if kind == "late" else 30)
            yield Fact(on, "credit", f"{on} credit A1 amount={amount} kind={kind}")

    def charge(self, on):
        part = self.dice.choice(["regulated", "unregulated"])
        yield Fact(on, "charge", f"{on} charge A1 amount={self.amount(60)} part={part}")

    def tax(self, on):
        name, levy = self.dice.choice(
            [
                ("Sales kind=sales", f"percent={self.amount(12)}"),
                ("Excise kind=excise applies_to=usage", f"percent={self.amount(5)}"),
                ("Relay", f"per_line={self.amount(2)}"),
            ]
        )
        row = f"{on} tax tariff={self.tariff} jurisdiction=federal name={name} {levy}"
        yield Fact(on, "tax", row)

    def exemption(self, on):
        yield Fact(on, "exemption", f"{on} exemption A1 kind=tax")
        for day in self.sequel(on, 0.5):
            yield Fact(day, "exemption", f"{day} exemption-end A1 kind=tax")

    def promotion(self, on):
        kind, percent = self.dice.choice(["monthly", "usage"]), self.dice.choice([10, 50, 100])
        terms = f"kind={kind} percent={percent} first_day={on} last_day={on + timedelta(75)}"
        announced = f"{on} promotion tariff={self.tariff} ref=P {terms}"
        yield Fact(on, "promotion", f"{announced}\n{on} enrollment A1 promotion=P")

    def assistance(self, on):
        yield Fact(on, "assistance", f"{on} assistance A1")
        for day in self.sequel(on, 0.5):
            yield Fact(day, "assistance", f"{day} assistance-end A1")

    def refusal(self, on):
        yield Fact(on, "refusal", f"{on} e911-refusal A1")
        for day in self.sequel(on, 0.3):
            yield Fact(day, "refusal", f"{day} e911-resume A1")

    def order(self, on):
        ref, plans = self.ref(), self.carrier.plans
        what = self.dice.choice([f"kind=change-plan plan={plans[-1]}", "kind=add-line"])
        yield Fact(on, "order", f"{on} order A1 ref={ref} {what}\n{on} order-complete A1 of={ref}")

    def disconnection(self, on):
        reason = self.dice.choice(["customer", "nonpayment"])
        yield Fact(on, "disconnection", f"{on} disconnect A1 reason={reason}")
        for day in self.sequel(on, 0.35):
            yield Fact(day, "restoral", f"{day} restore A1")

    def outage(self, on):
        yield Fact(on, "outage", f"{on} outage A1 minutes={self.dice.randrange(100, 9000)}")

    def change_of_day(self, on):
        yield Fact(on, "bill-day", f"{on} bill-day A1 bill_day={self.dice.choice([5, 20, 31])}")

    def dispute(self, on):
        bill, amount = claim = self.last_bill(on), self.amount(self.dice.choice([2, 18]))
        opened = f"{on} dispute A1 ref=D of={bill} amount={amount}"
        yield Fact(on, "dispute", f"{opened}\n{on} resolution A1 of=D amount={amount}", claim=claim)

    def price(self, on):
        """A revision that adds a monthly charge by the line."""
        table = '[prices.line_charges.access]\nclause = "X"\ntext = "Access"\n'
        yield Fact(on, "price", f"{table}monthly = {self.amount(9)}")

    def void(self, on):
        mistakes = {"charge": "amount=70.00", "payment": "amount=45.00", "call": ""}
        mistakes |= {"disconnect": "reason=customer", "outage": "minutes=5000"}
        kind, columns = self.dice.choice(list(mistakes.items()))
        if kind == "call":
            yield Fact(on, "void", "WRONG", self.call_row("WRONG", on))
        else:
            row = f"{on} {kind} A1 ref=WRONG {columns}"
            yield Fact(on, "void", f"{on} void A1 kind={kind} of=WRONG reason=mistake", row)

    def enter(self, folder, delays=None, without=(), closing="before each fact"):
        """`delays` holds days, by fact. The book may also be closed "daily", or "once"."""
        steps = []
        for fact in (each for each in self.facts if each not in without):
            if fact in (delays or {}):
                steps.append((fact.on + timedelta(delays[fact]), fact, fact.text))
                steps += [(fact.on, fact, fact.mistake)] * bool(fact.mistake)
            elif not fact.mistake:
                steps.append((fact.on, fact, fact.text))
        clerk = Clerk(self, folder)
        for day, fact, text in sorted(steps):
            clerk.move_to(day, closing)
            clerk.record(fact, text)
        clerk.move_to(END, closing)
        assert not clerk.book.close_day().troubles
        return Entered(clerk.book, clerk.outcomes)


class Clerk:
    """Keeps one book of a story."""

    def __init__(self, story, folder):
        self._story, self._revision = story, folder / "revision.toml"
        self._today, self.outcomes = START + timedelta(25), {}
        self.book = Book.open(clock=lambda: datetime.combine(self._today, time(18), UTC))
        self._adopt("")
        load(self.book, story.opening)

    def move_to(self, day, closing):
        while self._today < day:
            self._today = self._today + timedelta(1) if closing == "daily" else day
            if closing != "once":
                assert not self.book.close_day(self._today - timedelta(1)).troubles

    def record(self, fact, text):
        if fact.claim and not self._fits_its_bill(*fact.claim):
            self.outcomes[fact] = None
            return
        try:
            if fact.kind == "call-credit":
                credit = self.book.account("A1").billing.credit_call(text, "cut off")
                self.outcomes[fact] = credit.amount
            elif fact.kind == "price":
                self._adopt(text, on=fact.on)
            elif text == "WRONG":
                batches = (e for e in self.book.follow() if isinstance(e, events.CallsRecorded))
                self.book.void(next(e for e in batches if e.calls[0][0] == text), "mistake")
            elif "," in text:
                calls = f"ref,from,to,start,seconds,miles,kind\n{text}"
                self.book.calls.import_file(io.BytesIO(calls.encode()))
            else:
                load(self.book, text)
        except (BadInput, CannotHaveHappened, InvalidValue, NotFound):
            self.outcomes[fact] = None

    def _adopt(self, tables, **options):
        story = self._story
        heading = f'id = "{story.tariff}"\nextends = "{story.text}"\n'
        self._revision.write_text(heading + story.carrier.supplied + tables)
        self.book.tariffs.adopt(self._revision, **options)

    def _fits_its_bill(self, ref, amount):
        """A claim for more than its bill's own service is about something else in each book."""
        for bill in self.book.as_of().history("A1").events:
            if isinstance(bill, events.BillIssued) and bill.ref == ref:
                own = sum(line.amount for line in bill.lines if line.period)
                others = sum(each.line.amount for each in bill.corrections if each.line.period)
                return Decimal(amount) <= own - others
        return False
