"""Money that goes out to the customer, and what becomes of the check."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import groupby, zip_longest
from sys import maxsize
from typing import TypeVar

from attrs import evolve, frozen

from tollbook.domain.account import invariants as account
from tollbook.domain.core.errors import CannotHaveHappened, nearest
from tollbook.domain.core.event import AccountEvent, Event, Phase, Voided, derived
from tollbook.domain.core.history import History, day_of
from tollbook.domain.core.invariants import Invariants
from tollbook.domain.core.money import ZERO, dollars
from tollbook.domain.core.values import Name

_PAYING_TOPICS = frozenset(
    ("account.overpayment-refunded", "deposit.refunded", "deposit.reduced", "deposit.interest-paid")
)
"""By topic, since the Deposit aggregate depends on this one."""

invariants = Invariants(account.invariants)


@frozen(kw_only=True, slots=False)
class PayoutStep(AccountEvent):
    """What became of a payout. `of` is the payout's id, and `ref` the check's number."""

    phase = Phase.DEPOSIT

    of: Name
    """The payout's id, as `register payouts` shows it."""
    amount: Decimal = derived(ZERO)
    """What it moves the balance by: the whole payout, or nothing for a first sending."""


@frozen(kw_only=True, slots=False)
class PayoutSent(PayoutStep):
    """The payout in `of` was sent, by the check in `ref`. After a return, it was sent again."""

    topic = "account.payout-sent"
    row = "payout-sent"
    rank = 1

    @property
    def effect(self) -> Decimal:
        """After a return, it takes back the credit that the return gave."""
        return self.amount


@frozen(kw_only=True, slots=False)
class PayoutReturned(PayoutStep):
    """The payout in `of` came back undelivered, and is owed again as a credit on the account.

    Its `ref` is the check's number.
    """

    topic = "account.payout-returned"
    row = "payout-returned"
    rank = 2

    @property
    def effect(self) -> Decimal:
        """It takes the whole payout off. A deposit stays returned."""
        return ZERO - self.amount


S = TypeVar("S", bound=PayoutStep)


def paid_out(event: Event) -> Decimal:
    """What an event pays to the customer, with interest. Zero, unless it is a payout."""
    if event.topic not in _PAYING_TOPICS:
        return ZERO
    return event.effect - event.deposit_effect + event.interest_paid


def payouts_by_id(history: History) -> dict[str, Event]:
    """Those that stand. An id is the ref, or else R and the date; a second one gets -2.

    Ids are given in the order of recording, so no later entry changes one. A void frees a ref for
    the entry that replaces it, and never a derived id.
    """
    taken: dict[str, Event] = {}
    struck: set[int] = set()
    for event in history.log:
        if isinstance(event, Voided):
            struck.add(event.target)
            taken = {n: e for n, e in taken.items() if not (e.ref and e.position == event.target)}
        elif paid_out(event):
            name = stem = event.ref or f"R{event.on:%Y%m%d}"
            number = 1
            while name in taken:
                name = f"{stem}-{(number := number + 1)}"
            taken[name] = event
    return {name: event for name, event in taken.items() if event.position not in struck}


def in_turn(steps: Iterable[PayoutStep]) -> list[PayoutStep]:
    """One payout's steps, given by date. Rows bear no time, so those of one day alternate."""
    ordered: list[PayoutStep] = []
    for _, group in groupby(steps, day_of):
        todays = sorted(group, key=lambda step: (step.position or maxsize, step.rank))
        sent = [step for step in todays if isinstance(step, PayoutSent)]
        returned = [step for step in todays if isinstance(step, PayoutReturned)]
        if ordered:
            sent_first = isinstance(ordered[-1], PayoutReturned)
        elif len(sent) == len(returned):
            sent_first = isinstance(todays[0], PayoutSent)
        else:
            sent_first = len(sent) > len(returned)
        pairs = zip_longest(sent, returned) if sent_first else zip_longest(returned, sent)
        ordered += (step for pair in pairs for step in pair if step)
    return ordered


def _amounts(payout: Event, steps: Iterable[PayoutStep]) -> Iterator[tuple[PayoutStep, Decimal]]:
    for index, step in enumerate(in_turn(steps)):
        yield step, paid_out(payout) if index or isinstance(step, PayoutReturned) else ZERO


@invariants.completing(PayoutStep)
def with_its_amount(step: S, history: History) -> S:
    if (payout := payouts_by_id(history).get(step.of)) is None:
        return step
    steps = history.answers_to(PayoutStep, step.of)
    if not any(each is step for each in steps):
        steps = sorted([*steps, step], key=day_of)
    return evolve(step, amount=next(due for each, due in _amounts(payout, steps) if each is step))


@invariants.of(PayoutStep)
def follows_its_payout(step: PayoutStep, history: History) -> None:
    payouts = payouts_by_id(history)
    if (payout := payouts.get(step.of)) is None:
        problem = f"{step.account} has no payout {step.of}{nearest(step.of, payouts)}"
        raise CannotHaveHappened(problem, column="of", value=step.of)
    if step.position and not 0 < payout.position < step.position:
        problem = f"the payout {step.of} that it names would be replaced"
        raise CannotHaveHappened(problem, column="of", value=step.of)
    if step.on < payout.on:
        problem = f"{step.label} cannot come before payout {step.of} of {payout.on}"
        raise CannotHaveHappened(problem, column="date", value=step.on)


@invariants.of(PayoutStep)
def sent_and_returned_in_turn(step: PayoutStep, history: History) -> None:
    """What a recorded step did to the balance is fixed, so no other may change its meaning."""
    payout, steps = payouts_by_id(history)[step.of], history.answers_to(PayoutStep, step.of)
    last: PayoutStep | None = None
    for each, amount in _amounts(payout, steps):
        if last and type(last) is type(each):
            done, lacking = (
                ("sent", "return") if type(each) is PayoutSent else ("returned", "sending")
            )
            problem = (
                f"payout {step.of} would be {done} on {last.on} and again on {each.on}, "
                f"with no {lacking} between"
            )
            raise CannotHaveHappened(problem, column="of", value=step.of)
        if each.amount != amount:
            problem = (
                f"the {each.row} of {each.on} moved the balance by {dollars(each.amount)}, and "
                f"would have to move it by {dollars(amount)}; void it first, and record it again"
            )
            raise CannotHaveHappened(problem, column="date", value=step.on)
        last = each
