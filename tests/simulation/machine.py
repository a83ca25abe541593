"""A seeded state machine: years of random work on one book, checked at every step."""

import io
import random
from collections import Counter
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from tests.simulation.actions import WEIGHTS, ZERO, bill
from tollbook.api.book import Book
from tollbook.domain.account.bills import Bill, BillIssued
from tollbook.domain.core.errors import CannotHaveHappened, Forbidden, InvalidValue, NotFound
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import DepositRefunded
from tollbook.ledger.closing import closing
from tollbook.projections.balance.owed import owed

STEPS = 250
"""In one run, which spans about three years."""

# Tariff, a plan by which the book can bill, a line and a number that it can call.
CARRIERS = [
    ("mettel-ok", "station", "4055550101", "9185550150"),
    ("sparklight-interstate", "", "5805550102", ""),
    ("sebastian-interstate", "simple-saver", "5595550103", "2125550150"),
    ("fibernet-wv", "basic-local", "3045550104", "2125550150"),
    ("fidelity-mo", "talk-250", "5735550105", "8165550150"),
]
RATES = ("deposit", "deposit-short", "deposit-long", "returned-check", "pic-change", "state-usf")
REFUSALS = (CannotHaveHappened, Forbidden, InvalidValue, NotFound)


class Dice(random.Random):
    day = None
    refs = 0

    def amount(self):
        return Decimal(self.randrange(1, 20_000)).scaleb(-2)

    def ref(self):
        self.refs += 1
        return f"R{self.refs}"


class Memory:
    """What the book has acknowledged for one account."""

    def __init__(self, handle, opened, line, calls):
        self.handle, self.opened, self.line, self.calls = handle, opened, line, calls
        self.facts = {}
        self.case = None
        self.events = []
        self.balance = ZERO
        self.settled = {}

    def recent(self, row, dice):
        found = [e for e in self.events if e.row == row or (row == "bill" and isinstance(e, Bill))]
        if not found:
            raise NotFound(row)
        return dice.choice(found[-3:])


class Machine:
    def __init__(self, seed, folder):
        self.dice = dice = Dice(seed)
        self.path = folder / f"{seed}.db"
        self.now = datetime(2022, 1, 1, 12, tzinfo=UTC) + timedelta(dice.randrange(800))
        self.book = Book.open(self.path, clock=lambda: self.now)
        self.tally = Counter()
        self.remembered = []
        self.accounts = {}
        rates = [f"{self.today},rate,{c[0]},{kind},4.25" for c in CARRIERS for kind in RATES]
        self.book.import_file(_file("date,type,tariff,kind,amount", *rates))
        for number, (tariff, plan, line, calls) in enumerate(CARRIERS):
            billed = plan and dice.random() < 0.4
            self.book.open_account(
                name := f"A{number}",
                tariff=tariff,
                service_class="residential" if billed else dice.choice(["residential", "business"]),
                line=line,
                plan=plan if billed else "",
                term=0 if billed else dice.choice([0, 24]),
                bill_day=dice.choice([1, 15, 31]) if billed else None,
            )
            self.accounts[name] = Memory(
                self.book.account(name), self.today, line, billed and calls
            )

    @property
    def today(self):
        return self.now.date()

    def run(self, steps=STEPS):
        moves = {self.command: 60, self.jump: 30, self.close: 3.5, self.void: 3.5}
        moves |= {self.call: 2, self.set_rate: 0.5, self.reopen: 0.5}
        try:
            for _ in range(steps):
                (move,) = self.dice.choices(list(moves), list(moves.values()))
                memory = self.dice.choice(list(self.accounts.values()))
                back = self.dice.choice([0, 0, 0, 0, 1, 10, 40, 200])
                self.dice.day = max(self.today - timedelta(back), memory.opened)
                try:
                    move(memory)
                    self.tally[move.__name__] += 1
                except REFUSALS:
                    self.tally["refused"] += 1
                self.check(memory, reread=move != self.jump)
            self.check_the_whole()
        finally:
            self.book.close()
        return self.tally

    def command(self, memory):
        (action,) = self.dice.choices(list(WEIGHTS), list(WEIGHTS.values()))
        if action is bill and memory.calls:
            raise NotFound("the book bills this account itself")
        event, effect = action(memory.handle, memory, self.dice)
        if effect is not None:
            memory.facts[event.position] = event.on, effect

    def jump(self, memory):
        self.now += timedelta(self.dice.choice([1, 1, 2, 7, 13, 30, 45]))
        if self.dice.random() < 0.1:
            self.now -= timedelta(hours=self.dice.randrange(1, 4))

    def void(self, memory):
        if memory.facts:
            position = self.dice.choice(list(memory.facts)[-10:])
            self.book.void(position, "simulated")
            del memory.facts[position]

    def call(self, memory):
        if memory.calls:
            seconds = self.dice.randrange(20_000)
            row = (
                f"{self.dice.ref()},{memory.line},{memory.calls},{self.dice.day} 00:30,{seconds},40"
            )
            self.book.calls.import_file(_file("ref,from,to,start,seconds,miles", row))

    def set_rate(self, memory):
        tariff, kind = self.dice.choice(CARRIERS)[0], self.dice.choice(RATES)
        self.book.tariffs.set_rate(tariff, kind, self.dice.randrange(9), on=self.dice.day)

    def reopen(self, memory):
        self.book.close()
        self.book = Book.open(self.path, clock=lambda: self.now)
        for name, each in self.accounts.items():
            each.handle = self.book.account(name)

    def close(self, memory):
        """Afterwards nothing is required, also of an account that the agenda passed over."""
        assert not self.book.close_day().troubles
        with self.book.as_of()._view() as view:
            assert closing(view.case(memory.handle.id), self.today).events == ()
            answer = owed(view.case(memory.handle.id), self.dice.day)
            self.remembered.append((view.upto, answer))

    def check(self, memory, reread):
        """Every acknowledged fact is there once, no refused one is, and the money adds up."""
        if reread or memory.case is None:
            with self.book.as_of()._view() as view:
                memory.case = view.case(memory.handle.id)
        case, day = memory.case, self.dice.choice([self.today, self.dice.day])
        answer = owed(case, day)
        events = memory.events = case.history.events
        assert memory.facts.keys() <= {event.position for event in events}
        worked_out = (e for e in events if e.source in ("close-day", "deposit-refund"))
        expected = sum(effect for on, effect in memory.facts.values() if on <= day)
        assert answer.balance == expected + sum(e.effect for e in worked_out if e.on <= day)
        assert min(answer.past_due, answer.fees, answer.disputed) >= 0
        assert Deposit.of(case.history).principal == sum(e.deposit_effect for e in events) >= 0
        memory.balance = sum(event.effect for event in events)

        settled = {e.position: e for e in events if isinstance(e, BillIssued | DepositRefunded)}
        assert memory.settled.items() <= settled.items()
        memory.settled = settled
        times = [event.recorded_at for event in case.history.log]
        assert times == sorted(times)

    def check_the_whole(self):
        for known_at, answer in self.remembered[-5:]:
            assert self.book.as_of(answer.on, known_at).owed(answer.account) == answer
        then = self.book.as_of()
        replayed = {answer.account: answer.balance for answer in then.owed_by_all()}
        assert replayed == {each.account: each.balance for each in then.balances().accounts}
        assert self.book.verify().intact
        self.tally["events"] = int(self.book.as_of()._upto())
        self.tally["days"] = (self.today - self.accounts["A0"].opened).days


def _file(*lines):
    return io.BytesIO("\n".join(lines).encode())
