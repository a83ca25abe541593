"""What must hold of a tariff's facts, and of the locks on the journal.

Rows come in any order, so two of one import cannot set the same thing on the same day.
"""

from collections.abc import Callable
from operator import attrgetter
from typing import TypeVar

from tollbook.domain.carrier.locks import PeriodLocked
from tollbook.domain.carrier.tariff import RateSet
from tollbook.domain.carrier.taxes import E911FeeSet, TaxSet
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History
from tollbook.domain.core.invariants import Invariants

E = TypeVar("E", bound=Event)

invariants = Invariants()


@invariants.of(RateSet)
def one_rate_a_day(rate: RateSet, history: History) -> None:
    if other := _rival(rate, history, "kind", lambda each: each.amount != rate.amount):
        problem = f"another row gives {other.amount} as the {rate.kind} rate of {rate.on}"
        raise CannotHaveHappened(problem, column="amount", value=rate.amount)


@invariants.of(TaxSet)
def one_tax_a_day(tax: TaxSet, history: History) -> None:
    if _rival(tax, history, "jurisdiction", lambda each: each.name == tax.name and each != tax):
        raise _other_figures(tax, "jurisdiction")


@invariants.of(E911FeeSet)
def one_fee_a_day(fee: E911FeeSet, history: History) -> None:
    def differs(other: E911FeeSet) -> bool:
        return other.service_class == fee.service_class and other != fee

    if _rival(fee, history, "county", differs):
        raise _other_figures(fee, "county")


@invariants.of(PeriodLocked)
def never_unlocks(lock: PeriodLocked, history: History) -> None:
    if not lock.position and (last := history.of(PeriodLocked)[-1]).on > lock.on:
        problem = f"the journal is already locked through {last.on}, which is after {lock.on}"
        raise CannotHaveHappened(problem, column="date", value=lock.on)


def _rival(event: E, history: History, name: str, differs: Callable[[E], bool]) -> E | None:
    """Another event that is not recorded yet, of the same day and with the same `name`."""
    slot = attrgetter("on", "position", name)
    others = () if event.position else history.of(type(event))
    return next((other for other in others if slot(other) == slot(event) and differs(other)), None)


def _other_figures(event: Event, column: str) -> CannotHaveHappened:
    problem = f"another {event.row} row gives other figures for {event.on}"
    return CannotHaveHappened(problem, column=column, value=getattr(event, column))
