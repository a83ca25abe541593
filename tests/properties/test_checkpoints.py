"""A close gives the same from a checkpoint as from the account's opening.

TOLLBOOK_SEEDS tries more stories than the few that each test run has time for.
"""

import os
from collections import Counter
from datetime import timedelta
from decimal import Decimal

import pytest
from attrs import evolve

from tests.properties.stories import CARRIERS, START, Clerk, Fact, Story
from tests.simulation.machine import Machine
from tollbook.application import close
from tollbook.ledger import closing, course

SEEDS = range(int(os.environ.get("TOLLBOOK_SEEDS", "1")))
DAYS = 3 * 365


@pytest.fixture
def closes(monkeypatch):
    """Works each close out both ways, and counts how it was done."""
    tally, finished = Counter(), closing._closing

    def counted(course, through):
        done = finished(course, through)
        tally["resumed"] += course.start.year > 1
        return done

    def both_ways(case, through, checkpoint):
        tally["all"] += 1
        quick = closing.closing(case, through, checkpoint)
        if checkpoint:
            whole = closing.closing(case.records.case(case.id), through)
            assert repr(quick.events) == repr(whole.events)
            assert evolve(quick, checkpoint=None) == evolve(whole, checkpoint=None)
            if quick.checkpoint or (whole.checkpoint and whole.checkpoint.day != checkpoint.day):
                assert quick.checkpoint == whole.checkpoint
        return quick

    monkeypatch.setattr(course, "YOUNG", timedelta(0))
    monkeypatch.setattr(closing, "_closing", counted)
    monkeypatch.setattr(close, "closing", both_ways)
    return tally


class Years(Story):
    """Mostly ordinary months, with a rare event now and then, and some facts entered late."""

    def __init__(self, tariff, seed, *, is_billed):
        super().__init__(tariff, seed)
        dice, self.is_billed = self.dice, is_billed
        if not is_billed:
            self.opening = self.opening.replace(f" bill_day={self.bill_day}", "")
        self.usual = dice.choice([15, 40, 90])
        rare = [self.order, self.outage, self.dispute, self.credit, self.charge, self.void]
        rare += [self.tax, self.price, self.change_of_day, self.promotion, self.exemption]
        rare += [self.rate, self.notice, self.waiver, self.plan, self.deposit, self.suspension]
        rare += [self.away, self.open_dispute, self.assistance, self.refusal]
        makers = [self.call] * 45 + [self.monthly] * 30 + dice.choices(rare, k=8)
        days = (START + timedelta(n) for n in dice.sample(range(30, DAYS), len(makers)))
        self.facts = [fact for make, day in zip(makers, days, strict=True) for fact in make(day)]
        if not is_billed:
            self.facts += map(self.bill, range(2, DAYS // 31))

    def bill(self, n):
        on = START.replace(START.year + n // 12, n % 12 + 1, self.bill_day)
        return Fact(on, "bill", f"{on} bill A1 ref=B{on:%Y%m%d} amount={self.amount(60)}")

    def call(self, on):
        return super().call(on) if self.dice.random() < 0.1 else list(super().call(on))[:1]

    def monthly(self, on):
        if self.dice.random() < 0.15:
            return self.payment(on)
        amount = Decimal(self.amount(20)) + self.usual
        return [Fact(on, "payment", f"{on} payment A1 ref={self.ref()} amount={amount}")]

    def rate(self, on):
        kind = self.dice.choice(["federal-usf", "state-usf", "deposit", "returned-check"])
        yield Fact(
            on, "rate", f"{on} rate tariff={self.tariff} kind={kind} amount={self.amount(9)}"
        )

    def notice(self, on):
        yield Fact(on, "notice", f"{on} notice A1")

    def waiver(self, on):
        yield Fact(on, "waiver", f"{on} waiver A1 kind=late of={self.last_bill(on)}")

    def plan(self, on):
        yield Fact(on, "plan", f"{on} payment-plan A1 ref={self.ref()} amount=9.00 installments=3")

    def deposit(self, on):
        yield Fact(on, "deposit", f"{on} deposit A1 ref={self.ref()} amount={self.amount(90)}")

    def suspension(self, on):
        yield Fact(on, "suspension", f"{on} suspend A1 reason=nonpayment")
        yield Fact(later := on + timedelta(9), "restoral", f"{later} restore A1")

    def away(self, on):
        yield Fact(on, "disconnection", f"{on} disconnect A1 reason=customer")
        yield Fact(later := on + timedelta(50), "restoral", f"{later} restore A1")

    def open_dispute(self, on):
        row = f"{on} dispute A1 ref={self.ref()} of={self.last_bill(on)} amount=1.00"
        yield Fact(on, "dispute", row)

    def live(self, folder):
        steps = []
        for fact in self.facts:
            delay = self.dice.randrange(120) if fact.mistake or self.dice.random() < 0.06 else 0
            steps.append((fact.on + timedelta(delay), fact, fact.text))
            steps += [(fact.on, fact, fact.mistake)] * bool(fact.mistake)
        clerk = Clerk(self, folder)
        for day, fact, text in sorted(steps):
            clerk.move_to(day, "before each fact")
            clerk.record(fact if self.is_billed else fact._replace(claim=()), text)
        return clerk.book


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("is_billed", [True, False], ids=["billed", "imported"])
@pytest.mark.parametrize("tariff", CARRIERS)
def test_years_of_an_account_close_alike_both_ways(tariff, is_billed, seed, closes, tmp_path):
    with Years(tariff, f"years {seed}", is_billed=is_billed).live(tmp_path) as book:
        assert book.verify().problems == ()
    assert closes["resumed"] or seed  # a rare story never comes to rest, but the first ones do


@pytest.mark.parametrize("seed", SEEDS)
def test_years_of_random_work_close_alike_both_ways(seed, closes, tmp_path):
    Machine(100 + seed, tmp_path).run()
    assert closes["all"]
