"""A fact that is entered late ends in the balance that it gives when it is entered on time.

TOLLBOOK_SEEDS tries more stories than the few that each test run has time for.
"""

import os
from collections import Counter

import pytest

from tests.properties import laws
from tests.properties.laws import CENT, standing
from tests.properties.stories import CARRIERS, END, KINDS, LOCAL, LOCAL_KINDS, Story
from tollbook import events

SEEDS = range(int(os.environ.get("TOLLBOOK_SEEDS", "1")))
CASES = [(t, kind) for t in CARRIERS for kind in KINDS if t == LOCAL or kind not in LOCAL_KINDS]


def told_both_ways(tariff, kind, seed, folder):
    """What the two books cannot hold alike is left out of both."""
    story = next(
        story
        for story in (Story(tariff, f"{kind} {seed} {n}") for n in range(99))
        if any(fact.kind == kind for fact in story.facts)
    )
    dice, without = story.dice, set()
    late = [dice.choice([fact for fact in story.facts if fact.kind == kind])]
    late += dice.sample([fact for fact in story.facts if fact.kind in KINDS], dice.choice([0, 3]))
    delays = {fact: dice.randrange(5, 110) for fact in late}
    while True:
        on_time, delayed = (story.enter(folder, each, without) for each in (None, delays))
        unlike = {fact for fact, _ in on_time.outcomes.items() ^ delayed.outcomes.items()}
        if not unlike:
            return on_time.book, delayed.book
        without |= unlike
        on_time.book.close(), delayed.book.close()


def fees(book):
    return sum(fee.amount for fee in standing(book, events.FeeAssessed))


def for_service(book):
    """The balance, apart from late charges and from what became of the deposit."""
    moved = [*standing(book, events.DepositAssessment)]
    return book.as_of(END).owed("A1").balance - fees(book) - sum(each.effect for each in moved)


def e911_fees(book):
    billed = (line for bill in standing(book, events.BillIssued) for line in bill.lines)
    removed = (each.amount for each in standing(book, events.ChargeAssessed) if each.part == "e911")
    return sum(line.amount for line in billed if line.category == "e911") + sum(removed)


def a_credit_passed_its_fees(book):
    """It is then worth as much as had been charged by its day, which a late fact can raise."""
    return any(not fee.of for fee in standing(book, events.FeeAssessed))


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


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("tariff", "kind"), CASES)
def test_a_late_fact_ends_in_the_same_balance(tariff, kind, seed, tmp_path):
    on_time, late = told_both_ways(tariff, kind, seed, tmp_path)
    with on_time, late:
        spared = e911_fees(on_time) - e911_fees(late) if standing(late, events.E911Refused) else 0
        # A refusal removes the fees that are unpaid on its day, and none is billed afterwards.
        assert spared >= 0 or was_billed_late(late)
        assert for_service(late) + spared == for_service(on_time)
        if standing(late, events.DepositRefunded) or standing(on_time, events.DepositRefunded):
            pass  # what was paid out no longer stands against later charges
        elif spared or was_billed_late(late) or a_credit_passed_its_fees(on_time):
            rounding = CENT * len(standing(late, events.FeeAssessed))
            assert fees(late) <= fees(on_time) + rounding
        else:
            assert late.as_of(END).owed("A1").balance == on_time.as_of(END).owed("A1").balance
        for book in (on_time, late):
            book.rebuild()  # so that it works the account out from its opening
            again = book.close_day()
            assert (again.accounts, again.recorded) == (1, 0)
            assert book.as_of(END).owed("A1").balance == book.as_of(END).balances().total
            laws.assert_no_charge_is_below_zero(book)
            if tariff == LOCAL:
                laws.assert_only_cash_is_collected(book)
        laws.assert_correcting_bills_add_up(late)
        laws.assert_a_credit_for_everything_returns_what_was_levied(late)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("tariff", CARRIERS)
def test_closing_daily_issues_the_bills_of_closing_once(tariff, seed, tmp_path):
    story = Story(tariff, f"closing {seed}")
    need_a_bill = {fact for fact in story.facts if fact.claim or fact.kind == "call-credit"}

    def posted(closing):
        with story.enter(tmp_path, without=need_a_bill, closing=closing).book as book:
            bills = standing(book, events.BillIssued)
            charged = [(b.on, [(x.text, x.amount) for x in b.lines]) for b in bills]
            return charged, fees(book), book.as_of(END).owed("A1").balance

    assert posted("daily") == posted("once")
