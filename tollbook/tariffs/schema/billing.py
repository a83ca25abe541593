"""The `[billing]` table of a tariff."""

from datetime import date
from typing import ClassVar

from attrs import Factory, frozen

from tollbook.domain.account.outage import Cause
from tollbook.domain.carrier.taxes import TaxKind
from tollbook.domain.core.dates import add_days, add_months
from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.values import Days, Figure, Months
from tollbook.tariffs.schema.rule import Rule, Term


@frozen(kw_only=True)
class MinimumPeriod(Rule):
    """Service that ends sooner than these `days` or `months` is charged one whole month."""

    days: Days = 0
    months: Months = 0
    waived_if_company_cancels: bool = False
    """Not if the carrier ends it."""

    def last_day(self, started: date) -> date:
        return add_days(add_months(started, self.months), self.days)


@frozen(kw_only=True)
class OutageFormula:
    """The credit is 1/`divisor` of the monthly charge for each `unit_minutes`."""

    least_minutes: int
    """A shorter outage earns nothing."""
    unit_minutes: int | None = None
    """Without it, an outage of any length is one unit."""
    divisor: int
    remainder_above: int = 0
    """More minutes left over than this count as one more unit."""

    def __attrs_post_init__(self) -> None:
        if 0 in (self.unit_minutes, self.divisor):
            raise InvalidValue("unit_minutes and divisor must be above zero")

    def units(self, minutes: int) -> int:
        if minutes < self.least_minutes:
            return 0
        whole, rest = divmod(minutes, self.unit_minutes) if self.unit_minutes else (1, 0)
        return whole + (rest > self.remainder_above)


@frozen(kw_only=True)
class Exclusions(Rule):
    """An outage with one of these causes earns nothing."""

    causes: tuple[Cause, ...]


@frozen(kw_only=True)
class Outage(Term):
    """The credit for an interruption of service."""

    formula: OutageFormula | None = None
    excluded: Exclusions | None = None
    against_minimum: Rule | None = None
    """A minimum charge that usage does not reach is reduced by the same formula."""
    apart_from_lines: tuple[str, ...] = ()
    """Items that work while a line is out, as do those with a number or a contract of their own."""
    optional: bool = False
    """The carrier may give the credit, so an audit does not ask for it."""

    def excludes(self, cause: str) -> bool:
        return self.excluded is not None and cause in self.excluded.causes


@frozen(kw_only=True)
class UniversalService(Rule):
    text: str
    """Its name on a bill."""
    percent: Figure | None = None
    """The filed percentage. A rate row outranks it."""
    required: bool = False
    """Without a percentage the bill is stopped."""


@frozen(kw_only=True)
class Taxes(Rule):
    """How taxes are shown. The taxes themselves are `tax` rows."""

    aggregated: tuple[TaxKind, ...] = ()
    """The kinds that share one line. Any other tax has a line of its own."""
    regulated: Rule | None = None
    """The tax on a regulated charge is itself regulated."""


@frozen(kw_only=True)
class E911(Rule):
    """Each line pays its county's E911 fee, which an `e911-fee` row gives."""

    text: str
    centrex_lines: int = 1
    """So many Centrex lines pay as one line does."""
    retained_percent: Figure = ZERO
    """What the carrier keeps of the fees that it collects."""
    notice_days: Days = 0
    """The time that the carrier has to put a county's new fee into effect."""

    def __attrs_post_init__(self) -> None:
        if not self.centrex_lines:
            raise InvalidValue("centrex_lines must be above zero")


@frozen(kw_only=True)
class ListingErrors(Rule):
    """The credit for an error in the directory."""

    percent: Figure
    """The limit for the free listing, of the plan's charges over the life of the issue."""
    charged: tuple[str, ...] = ()
    """Items whose limit is their own charge over that time."""
    refunded: dict[str, Rule] = Factory(dict)
    """Items that keep a number out. If it is printed, all that they have cost goes back."""


@frozen(kw_only=True)
class Billing:
    """How bills are made: part months, outages, taxes and fees."""

    table: ClassVar[str] = "billing"

    recurring: Rule = Factory(lambda: Rule(clause=""))
    """Monthly charges are billed in advance, and part months at 1/30 a day."""
    cancellation_credit: Rule | None = None
    """When the carrier ends service, each day left of the month is credited at 1/30."""
    minimum_period: MinimumPeriod | None = None
    outage: Outage | None = None
    federal_usf: UniversalService = Factory(
        lambda: UniversalService(clause="", text="Federal universal service fee")
    )
    """The federal universal service fee, on interstate and international charges."""
    federal_usf_cap: Rule = Factory(lambda: Rule(clause="47 CFR 54.712"))
    """The federal fee is never above the quarter's contribution factor, where that is supplied."""
    state_usf: UniversalService = Factory(
        lambda: UniversalService(clause="", text="State universal service fee")
    )
    """The state universal service fee, on intrastate charges."""
    taxes: Taxes = Factory(lambda: Taxes(clause=""))
    e911: E911 | None = None
    listing_errors: ListingErrors | None = None
