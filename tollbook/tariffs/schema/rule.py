"""What every rule and price in a tariff has: a clause, a date and perhaps a reading."""

from collections.abc import Iterable
from datetime import date
from typing import Self

from attrs import frozen

from tollbook.domain.core.dates import Day
from tollbook.domain.core.event import Event, positions
from tollbook.domain.core.reasons import Reason
from tollbook.domain.core.values import ServiceClass

EVERY_CLASS: tuple[ServiceClass, ...] = ("residential", "business")


@frozen(kw_only=True)
class Rule:
    """A table that cites the filing. One with no keys of its own is just `{ clause = "..." }`."""

    clause: str
    """Where the filing says it. Every reason and finding cites it."""
    reading: str = ""
    """How the clause is read where its words leave room. Explanations show it."""
    effective: Day | None = None
    """When its page took effect, if not on the tariff's own `effective` day. It governs earlier
    days too, and an answer about one of them says that the earlier text is not on file."""
    adds: bool = False
    """The page added the rule, which therefore does not exist before `effective`."""

    def reason(
        self, met: bool, text: str, events: Iterable[Event] = (), on: date | None = None
    ) -> Reason:
        """A condition under this rule. `on` is the day to which it is applied."""
        reading = self.reading
        if on and self.effective and on < self.effective:
            gap = f"This page took effect on {self.effective}; the earlier text is not on file."
            reading = f"{reading} {gap}".strip()
        return Reason(text, self.clause, met, reading, positions(events))


@frozen(kw_only=True)
class Term(Rule):
    """A rule beside which others may bind, such as a state's. It also has the keys of any rule.

    Every rule that is for the account's class binds, so the one that is kindest to the customer
    governs:

    - Of `due`, `deposit.settlement`, `credit.notice` and `deadlines`, that is the latest day for
      the customer and the earliest for the carrier.
    - Of `late_charge`, `returned_check`, `deposit.cap` and `credit.advance`, it is the least amount
      and the longest grace.
    - Of `deposit.interest` and `billing.outage`, it is the most, day by day and outage by outage.
    - Of `deposit.refund`, `credit.exemption`, `credit.good_record`, `disputes` and `protections`,
      any one is enough.
    - Of a ground for disconnection, `early_demand`, `credit.applicant` and
      `credit.present_customer`, each must be met.
    - Of `payments`, the last one governs.

    A late or returned-check charge, an early demand, an advance and a ground exist only for the
    classes of the first rule. To treat two classes differently, give the first rule what they
    share. A further rule can only be kinder, so a higher cap for one class needs `classes` within
    the amount.
    """

    classes: tuple[ServiceClass, ...] = EVERY_CLASS
    """The classes of service that it is for."""
    also: tuple[Self, ...] = ()
    """Further rules on the same matter, each with its own `clause` and `classes`, as in `also = [{
    clause = "3.2", classes = ["residential"], days = 21 }]`."""

    @property
    def with_others(self) -> list[Self]:
        return [self, *(each for other in self.also for each in other.with_others)]


def cited(rules: Iterable[Rule]) -> str:
    return "; ".join(dict.fromkeys(rule.clause for rule in rules if rule.clause))
