"""A fact that is entered late ends in the balance that it gives when it is entered on time.

TOLLBOOK_SEEDS tries more stories than the few that each test run has time for.
"""

import os
from collections import Counter
from decimal import Decimal

import pytest

from tests.properties.stories import CARRIERS, END, KINDS, Story
from tollbook import events

SEEDS = range(int(os.environ.get("TOLLBOOK_SEEDS", "2")))
CENT = Decimal("0.01")


def told_both_ways(tariff, kind, seed, folder):
    """What one of the books cannot hold is left out of both."""
    story = next(
        story
        for story in (Story(tariff, f"{kind} {seed} {n}") for n in range(99))
        if any(fact.kind == kind for fact in story.facts)
    )
    dice, without = story.dice, set()
    late = [dice.choice([fact for fact in story.facts if fact.kind == kind])]
    if seed % 2:
        late += dice.sample([fact for fact in story.facts if fact.kind in KINDS], 3)
    delays = {fact: dice.randrange(5, 150) for fact in late}
    while True:
        on_time, refused = story.enter(folder, without=without)
        delayed, also_refused = story.enter(folder, delays, without)
        if refused == also_refused:
            return on_time, delayed
        without |= refused | also_refused
        on_time.close(), delayed.close()


def standing(book, kind):
    history = book.as_of(END).history("A1")
    return [e for e in history.events if isinstance(e, kind) and e.position not in history.voided]


def fees(book):
    return sum(fee.amount for fee in standing(book, events.FeeAssessed))


def for_service(book):
    """The balance, apart from late charges and from what became of the deposit."""
    moved = [*standing(book, events.DepositAssessment)]
    return book.as_of(END).owed("A1").balance - fees(book) - sum(each.effect for each in moved)


def was_billed_late(book):
    """Whether any bill carried something that an earlier one should have."""
    earlier, bills = None, standing(book, events.BillIssued)
    for change in standing(book, events.BillDayChanged):
        if any(bill.on > change.on and bill.position < change.position for bill in bills):
            return True
    for bill in bills:
        by_day = Counter()
        for each in bill.corrections:
            for part, amount in enumerate(each.line.parts):
                by_day[each.day, part] += amount
        once = (x for x in bill.lines if x.category == "one-time" and x.amount > 0)
        if any(amount > 0 for amount in by_day.values()):
            return True
        if earlier and any(line.first_day <= earlier.on for line in once):
            return True
        earlier = bill
    return False


def assert_nothing_goes_back_twice(book):
    levied, charged = Counter(), Counter()
    for bill in standing(book, events.BillIssued):
        for line in bill.lines:
            if line.category in ("tax", "usf"):
                levied[line.code] += line.amount
            elif line.period:
                charged[line.period, line.category] += line.amount
        assert min([0, *levied.values(), *charged.values()]) == 0
    billed = sum(bill.amount for bill in standing(book, events.BillIssued))
    once = [e.effect for e in standing(book, events.ChargePosted | events.ChargeAssessed)]
    assert billed + sum(once) >= sum(
        e.amount for e in standing(book, events.DisputeResolved)
    ) - sum(e.amount for e in standing(book, events.CreditPosted))


def assert_only_cash_is_collected(book):
    months = [END.replace(year=2024, month=n, day=1) for n in range(1, 13)]
    months += [END.replace(month=n, day=1) for n in range(1, END.month + 2)]
    ends = [first - (END - END.replace(day=END.day - 1)) for first in months[1:]]
    collected = sum(c.collected for end in ends for c in book.as_of(end).e911_remittances())
    assert 0 <= collected <= sum(each.amount for each in standing(book, events.Tendered))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("tariff", CARRIERS)
def test_a_late_fact_ends_in_the_same_balance(tariff, kind, seed, tmp_path):
    on_time, late = told_both_ways(tariff, kind, seed, tmp_path)
    with on_time, late:
        assert for_service(late) == for_service(on_time)
        if standing(late, events.DepositRefunded) or standing(on_time, events.DepositRefunded):
            pass  # what was paid out no longer stands against later charges
        elif was_billed_late(late):
            rounding = CENT * len(standing(late, events.FeeAssessed))
            assert fees(late) <= fees(on_time) + rounding
        else:
            assert late.as_of(END).owed("A1").balance == on_time.as_of(END).owed("A1").balance
        for book in (on_time, late):
            assert book.close_day().recorded == 0
            assert book.as_of(END).owed("A1").balance == book.as_of(END).balances().total
            assert_nothing_goes_back_twice(book)
            assert_only_cash_is_collected(book)
