"""A seeded state machine: years of random work on one book, checked after every change."""

import io
import random
from collections import Counter
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from tests.simulation.actions import BILLED_BY_THE_BOOK, BILLED_ELSEWHERE, ZERO
from tests.simulation.carriers import (
    CARRIERS,
    COUNTY,
    RATES,
    SPARKLIGHT_PRICES,
    promote,
    set_rate,
    set_tax,
    use_card,
)
from tests.simulation.laws import check_closed, check_deposit
from tollbook.api.book import Book
from tollbook.domain.account.bad_debt import BadDebtPosted
from tollbook.domain.account.bills import Bill, BillIssued
from tollbook.domain.account.entries import PaymentDishonored
from tollbook.domain.core.errors import CannotHaveHappened, Forbidden, InvalidValue, NotFound
from tollbook.domain.deposit.events import DepositRefunded, DepositReturned
from tollbook.ledger.closing import closing
from tollbook.projections.balance.owed import owed
from tollbook.projections.documents.journal import RECEIVABLE

STEPS = 250
"""In one run, which spans about three years."""

REFUSALS = (CannotHaveHappened, Forbidden, InvalidValue, NotFound)


class Dice(random.Random):
    day = None
    refs = 0

    def amount(self, most=200):
        return Decimal(self.randrange(1, most * 100)).scaleb(-2)

    def ref(self):
        self.refs += 1
        return f"R{self.refs}"


class Memory:
    """What the book has acknowledged for one account."""

    def __init__(self, handle, opened, carrier, is_billed):
        self.handle, self.opened, self.carrier, self.is_billed = handle, opened, carrier, is_billed
        self.facts = {}
        self.called = []
        self.case = None
        self.balance = ZERO
        self.settled = {}

    def recent(self, row, dice):
        return dice.choice(self._all(row)[-3:])

    def latest(self, row):
        return self._all(row)[-1]

    def _all(self, row):
        found = [
            e for e in self.case.history if e.row == row or (row == "bill" and isinstance(e, Bill))
        ]
        if not found:
            raise NotFound(row)
        return found


class Machine:
    def __init__(self, seed, folder):
        self.dice = dice = Dice(seed)
        self.path = folder / f"{seed}.db"
        self.now = datetime(2022, 1, 1, 12, tzinfo=UTC) + timedelta(dice.randrange(800))
        self.book = Book.open(self.path, clock=lambda: self.now)
        self.tally = Counter()
        self.remembered = []
        self.accounts = {}
        dice.day = self.today
        self.locked = None
        """The day through which the journal is locked, and its entries then."""
        self.book.tariffs.adopt(SPARKLIGHT_PRICES)
        rows = [f"{self.today},rate,{c.tariff},{kind},4.25,,," for c in CARRIERS for kind in RATES]
        rows += (f"{self.today},tax,{c.tariff},sales,,federal,Sales,6.5" for c in CARRIERS)
        self.book.import_file(
            _file("date,type,tariff,kind,amount,jurisdiction,name,percent", *rows)
        )
        self.book.tariffs.set_e911_fee("fibernet-wv", COUNTY, "2.00")
        self.book.cards.set_price("mettel-ok", "0.10")
        for number, carrier in enumerate(CARRIERS):
            billed = dice.random() < 0.65
            handle = self.book.open_account(
                f"A{number}",
                tariff=carrier.tariff,
                service_class="residential" if billed else dice.choice(["residential", "business"]),
                line=carrier.line,
                county=COUNTY,
                plan=carrier.plans[0] if billed else "",
                term=0 if billed else dice.choice([0, 24]),
                bill_day=dice.choice([1, 15, 31]) if billed else None,
            )
            self.accounts[handle.id] = Memory(
                self.book.account(handle.id), self.today, carrier, billed
            )

            self.check(self.accounts[handle.id])

    @property
    def today(self):
        return self.now.date()

    def run(self, steps=STEPS):
        moves = {self.command: 57, self.jump: 30, self.close: 2, self.void: 3}
        moves |= {self.call: 4, self.administer: 3.4, self.lock: 0.3, self.reopen: 0.3}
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
                else:
                    if move in (self.command, self.void):
                        self.check(memory)
            self.check_the_whole()
        finally:
            self.book.close()
        return self.tally

    def command(self, memory):
        weights = BILLED_BY_THE_BOOK if memory.is_billed else BILLED_ELSEWHERE
        (action,) = self.dice.choices(list(weights), list(weights.values()))
        event, effect = action(memory.handle, memory, self.dice)
        if not isinstance(event, BillIssued | DepositReturned):
            memory.facts[event.position] = event.on, event.effect if effect is None else effect
        self.tally[action.__name__] += 1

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
        if memory.is_billed:
            ref, carrier, seconds = self.dice.ref(), memory.carrier, self.dice.randrange(20_000)
            row = f"{ref},{carrier.line},{carrier.far},{self.dice.day} 00:30,{seconds},40"
            self.book.calls.import_file(_file("ref,from,to,start,seconds,miles", row))
            memory.called.append(ref)

    def administer(self, memory):
        (action,) = self.dice.choices([set_rate, set_tax, promote, use_card], [1, 2, 2, 3])
        action(self.book, memory, self.dice)
        self.tally[action.__name__] += 1

    def lock(self, memory):
        self.book.lock_period(day := self.dice.day - timedelta(1))
        self.locked = day, self._journal(day)

    def _journal(self, day):
        return list(self.book.as_of(day).documents.journal())

    def reopen(self, memory):
        self.book.close()
        self.book = Book.open(self.path, clock=lambda: self.now)
        for name, each in self.accounts.items():
            each.handle = self.book.account(name)

    def close(self, memory):
        """Afterwards nothing is required, also of an account that the agenda passed over."""
        assert not (troubles := self.book.close_day().troubles), troubles
        with self.book.as_of()._view() as view:
            case = view.case(memory.handle.id)
            assert not (more := closing(case, self.today).events), more
            check_closed(case, self.today)
            self.remembered.append((view.upto, owed(case, self.dice.day)))
        self.check(memory)

    def check(self, memory):
        """Every acknowledged fact is there once, no refused one is, and the money adds up."""
        with self.book.as_of()._view() as view:
            case = view.case(memory.handle.id)
        day = self.dice.choice([self.today, self.dice.day])
        answer = owed(case, day)
        memory.case, events = case, case.history.events
        assert memory.facts.keys() <= {event.position for event in events}
        worked_out = (e for e in events if _is_worked_out(e))
        expected = sum(effect for on, effect in memory.facts.values() if on <= day)
        assert answer.balance == expected + sum(e.effect for e in worked_out if e.on <= day)
        assert min(answer.past_due, answer.fees, answer.disputed) >= 0
        # The close takes back what it applied of a deposit that turns out to have bounced earlier.
        if not any(each.principal for each in case.history.of(PaymentDishonored)):
            check_deposit(case.history)
        memory.balance = sum(event.effect for event in events)

        settled = {e.position: e for e in events if isinstance(e, BillIssued | DepositRefunded)}
        assert memory.settled.items() <= settled.items()
        memory.settled = settled
        times = [event.recorded_at for event in case.history.log]
        assert times == sorted(times)

    def check_the_whole(self):
        self.close(self.dice.choice(list(self.accounts.values())))
        for memory in self.accounts.values():
            self.check(memory)
            check_closed(memory.case, self.today)
        for known_at, answer in self.remembered[-5:]:
            assert self.book.as_of(answer.on, known_at).owed(answer.account) == answer
        then = self.book.as_of()
        replayed = {answer.account: answer.balance for answer in then.owed_by_all()}
        assert replayed == {each.account: each.balance for each in then.balances().accounts}
        journaled = dict.fromkeys(replayed, ZERO)
        for entry in self._journal(self.today):
            assert sum(posting.amount for posting in entry.postings) == 0
            owing = (each for each in entry.postings if each.ledger.startswith(RECEIVABLE))
            journaled[entry.account] += sum(posting.amount for posting in owing)
        assert journaled == replayed
        assert self.locked is None or self.locked[1] == self._journal(self.locked[0])
        assert self.book.verify().intact
        self.tally["events"] = int(self.book.as_of()._upto())
        self.tally["days"] = (self.today - self.accounts["A0"].opened).days


def _is_worked_out(event):
    by_the_book = isinstance(event, BadDebtPosted | BillIssued)
    return by_the_book or event.source in ("close-day", "deposit-refund")


def _file(*lines):
    return io.BytesIO("\n".join(lines).encode())
