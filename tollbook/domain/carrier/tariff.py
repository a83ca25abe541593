"""What the book keeps of each tariff, so that a replay needs nothing outside the log."""

from datetime import date
from typing import Literal

from attrs import frozen

from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import Phase, TariffEvent
from tollbook.domain.core.history import History
from tollbook.domain.core.money import rounded
from tollbook.domain.core.values import Figure

RateKind = Literal[
    "deposit",
    "deposit-short",
    "deposit-long",
    "federal-usf",
    "state-usf",
    "returned-check",
    "pic-change",
]
DOLLAR_RATES = ("returned-check", "pic-change")


@frozen
class TariffText:
    """One TOML file of a tariff, word for word as it was adopted."""

    name: str
    text: str


@frozen(kw_only=True, slots=False)
class TariffAdopted(TariffEvent):
    """These texts govern from this day on. The first adoption also governs all earlier days."""

    topic = "tariff.adopted"
    phase = Phase.OPENING
    may_be_future = True

    texts: tuple[TariffText, ...]

    def lookups(self) -> list[tuple[str, str]]:
        """The tariff's id."""
        return [("tariff", self.tariff)]


@frozen(kw_only=True, slots=False)
class RateSet(TariffEvent):
    """A figure that the filing leaves to others, in force until the next of its kind.

    A rate recorded later for the same day replaces the earlier one.

    The three `deposit` kinds are percents a year; without the one that the tariff names, a
    deposit's interest stops with a message. `federal-usf` and `state-usf` are percents of a bill.
    `returned-check` and `pic-change` are dollars, for a tariff that files no amount; without them
    nothing is charged.
    """

    topic = "tariff.rate-set"
    row = "rate"
    may_be_future = True

    kind: RateKind
    amount: Figure
    estimated: bool = False

    def check(self) -> None:
        """A charge must be in whole cents, and a percentage at most 100."""
        if self.kind in DOLLAR_RATES and self.amount != rounded(self.amount):
            problem = f"{self.kind} is in dollars and cents"
            raise CannotHaveHappened(problem, column="amount", value=self.amount)
        if self.kind not in DOLLAR_RATES and self.amount > 100:
            problem = f"{self.kind} is a percentage, at most 100"
            raise CannotHaveHappened(problem, column="amount", value=self.amount)


def adoptions_in_effect(facts: History) -> list[TariffAdopted]:
    """By day. A later one for the same day, such as a correction, replaces the earlier."""
    return list({adopted.on: adopted for adopted in facts.of(TariffAdopted)}.values())


def adoption_on(facts: History, day: date) -> TariffAdopted:
    return facts.last(TariffAdopted, day) or adoptions_in_effect(facts)[0]
