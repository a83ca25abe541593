"""Taxes and county fees that the carrier supplies."""

from datetime import date
from typing import Literal

from attrs import evolve, frozen

from tollbook.domain.core.dates import Day, add_days
from tollbook.domain.core.errors import CannotHaveHappened
from tollbook.domain.core.event import TariffEvent
from tollbook.domain.core.history import History
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.values import Figure, Keyword, Money, Name, PositiveMoney, ServiceClass

TaxKind = Literal["sales", "excise", "gross-receipts", "other"]
TaxBase = Literal[
    "all",
    "recurring",
    "usage",
    "toll",
    "local",
    "local-only",
    "intrastate",
    "interstate",
    "international",
]

FEDERAL = "federal"
"""The jurisdiction that every account is in."""


@frozen(kw_only=True, slots=False)
class TaxSet(TariffEvent):
    """A tax on bills from this day on, until the next row of the same jurisdiction and name."""

    topic = "tariff.tax-set"
    row = "tax"
    may_be_future = True

    jurisdiction: Keyword
    name: Name
    kind: TaxKind = "other"
    percent: Figure | None = None
    per_line: Money | None = None
    applies_to: TaxBase = "all"

    def check(self) -> None:
        """It needs `percent`, up to 100, or `per_line`, and not both."""
        if (self.percent is None) == (self.per_line is None):
            raise CannotHaveHappened("give either percent or per_line", column="percent")
        if self.percent is not None and self.percent > 100:
            raise CannotHaveHappened("it is at most 100", column="percent", value=self.percent)


@frozen(kw_only=True, slots=False)
class E911FeeSet(TariffEvent):
    """A county's monthly E911 fee for each line, from this day on. 0 is no ordinance."""

    topic = "tariff.e911-fee-set"
    row = "e911-fee"
    may_be_future = True

    county: Keyword
    amount: Money
    service_class: ServiceClass | None = None
    """Where the ordinance has a fee for each class."""
    full_fee_lines: int = 0
    """How many of an account's Centrex lines the ordinance charges in full."""
    notified: Day | None = None
    """When the county told the carrier. A rise then waits out the time that the tariff allows."""
    remit_months: int = 1
    """The county accepts one remittance for so many months, counted from January."""

    def check(self) -> None:
        """`remit_months` must divide the year."""
        if self.remit_months not in (1, 2, 3, 4, 6, 12):
            problem = "it must divide the year: 1, 2, 3, 4, 6 or 12"
            raise CannotHaveHappened(problem, column="remit_months", value=self.remit_months)


@frozen(kw_only=True, slots=False)
class E911Remitted(TariffEvent):
    """The carrier paid a county the E911 fees that it had collected."""

    topic = "tariff.e911-remitted"
    row = "e911-remittance"

    county: Keyword
    amount: PositiveMoney
    collected: Day
    """A day of the earliest month whose fees it pays."""

    def check(self) -> None:
        """Fees cannot be paid over before they are collected."""
        if self.collected > self.on:
            problem = "fees cannot be paid over before they are collected"
            raise CannotHaveHappened(problem, column="collected", value=self.collected)


def e911_fee(
    facts: History, county: str, service_class: str, day: date, notice_days: int
) -> E911FeeSet | None:
    """On one day, a fee for the class outranks a fee for all."""
    fees = (
        fee
        for fee in facts.of(E911FeeSet)
        if fee.on <= day and fee.county == county and fee.service_class in (None, service_class)
    )
    in_force: E911FeeSet | None = None
    for fee in sorted(fees, key=lambda fee: (fee.on, bool(fee.service_class))):
        before = in_force.amount if in_force else ZERO
        waits = fee.notified and day < add_days(fee.notified, notice_days)
        in_force = evolve(fee, amount=before) if waits and before < fee.amount else fee
    return in_force
