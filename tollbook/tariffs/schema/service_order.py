"""The `[orders]` table of a tariff."""

from datetime import datetime
from typing import ClassVar, Literal, get_args

from attrs import Factory, frozen

from tollbook.domain.account.premises import ClockTime, OrderReason
from tollbook.domain.core.errors import InvalidValue, nearest
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.values import Days, Figure, Money, Months, ServiceClass
from tollbook.domain.service_order.events import ChangeKind, OrderKind
from tollbook.tariffs.schema.billing import MinimumPeriod
from tollbook.tariffs.schema.calendar import WEEK, Holidays, Weekday
from tollbook.tariffs.schema.period import TimeLimit
from tollbook.tariffs.schema.rule import EVERY_CLASS, Rule


@frozen(kw_only=True)
class ConnectionCharge(Rule):
    """A charge for these `kinds` of order, with its name on a bill as `text`."""

    text: str
    amount: Money
    kinds: tuple[OrderKind, ...]
    classes: tuple[ServiceClass, ...] = EVERY_CLASS
    per: Literal["order", "line"] = "order"
    """A charge by the line yields to the installation charge of the line's plan."""
    instead_of: str = ""
    """Another charge by the order, which an order that draws this one does not pay."""


@frozen(kw_only=True)
class Excused(Rule):
    reasons: tuple[OrderReason, ...]


@frozen(kw_only=True)
class LaborPrice:
    first: Money
    additional: Money


@frozen(kw_only=True)
class Labor(Rule):
    """What work at the customer's premises costs.

    The `first_minutes` have the `first` price, and each `additional_minutes` after them the
    `additional` one. The `regular` prices hold on the listed `days`, from `opens` until `closes`,
    which are times such as `"08:00"`. The `holiday` prices hold on a holiday, and the `overtime`
    ones at any other time.
    """

    first_minutes: int
    additional_minutes: int
    days: tuple[Weekday, ...]
    opens: ClockTime
    closes: ClockTime
    regular: LaborPrice
    overtime: LaborPrice
    holiday: LaborPrice

    def __attrs_post_init__(self) -> None:
        if not (self.first_minutes and self.additional_minutes):
            raise InvalidValue("first_minutes and additional_minutes must be above zero")

    def price_at(self, moment: datetime, holidays: Holidays) -> LaborPrice:
        if moment.date() in holidays:
            return self.holiday
        in_hours = self.opens <= f"{moment:%H:%M}" < self.closes
        return self.regular if in_hours and WEEK[moment.weekday()] in self.days else self.overtime


@frozen(kw_only=True)
class Restoral(Rule):
    """The charge for restoring service after a cut-off for nonpayment."""

    amount: Money = ZERO
    installation: bool = False
    """The installation charges of the plan and the items are due again."""


@frozen(kw_only=True)
class Cancellation(Rule):
    """The carrier's costs, when the customer withdraws an order."""

    cap_months: Months | None = None
    """Caps `cost` at so many months, with installation and what others charge."""
    discount_percent: Figure = ZERO
    """A year's rate, at which the cap is discounted over those months."""


@frozen(kw_only=True)
class TermLengths(Rule):
    """The lengths of term agreement that are offered."""

    months: tuple[Months, ...]


@frozen(kw_only=True)
class EarlyTermination(Rule):
    """A customer who leaves a term early pays the monthly charges for the rest of it, or pays back
    the discount that it gave on calls."""

    charge: Literal["remaining-months", "usage-discount"]
    excused: tuple[OrderReason, ...] = ()
    """The reasons for an order that excuse the charge."""


@frozen(kw_only=True)
class Misuse(Rule):
    """After a notice, a customer who misuses one of these plans may be moved to any other."""

    plans: tuple[str, ...]


@frozen(kw_only=True)
class Changes(Rule):
    """What a customer pays to change or cancel an open order for one of these plans or items."""

    offers: tuple[str, ...]
    prices: dict[str, Money] = Factory(dict)
    """By the `kind` of the `order-change` row, and for `cancellation`."""
    notice_days: Days = 0
    """From so many days before the due date, a request no longer moves it."""
    free_business_days: Days = 0
    """A cancellation is free for so long after the order."""

    def __attrs_post_init__(self) -> None:
        known = (*get_args(ChangeKind), "cancellation")
        for kind in self.prices.keys() - known:
            raise InvalidValue(f"prices.{kind} must be one of {', '.join(known)}")


@frozen(kw_only=True)
class PrintedListings(Rule):
    """Once in an issue of the directory, these items run until the next."""

    items: tuple[str, ...]


@frozen(kw_only=True)
class Orders:
    """What it costs to start, change and end service."""

    table: ClassVar[str] = "orders"

    charges: dict[str, ConnectionCharge] = Factory(dict)
    excused: Excused | None = None
    """Orders and visits with these reasons are free."""
    labor: Labor | None = None
    restoral: Restoral | None = None
    cancellation: Cancellation | None = None
    company_cancellation: Rule | None = None
    """When the carrier withdraws an install order, all that it charged goes back."""
    minimum_period: MinimumPeriod | None = None
    """For each line and item, from the day on which it was added."""
    terms: TermLengths | None = None
    renewal: TimeLimit | None = None
    """A term renews for its own length, unless the customer gives this notice."""
    early_termination: EarlyTermination | None = None
    disconnection: TimeLimit | None = None
    """Service ends so long after the customer's order."""
    changes: Changes | None = None
    printed_listings: PrintedListings | None = None
    equipment: TimeLimit | None = None
    """The carrier's equipment is due back so long after service ends."""
    misuse: Misuse | None = None
    withdrawn: dict[str, Rule] = Factory(dict)
    """Plans that those who have them may keep, and no one else may order."""

    def __attrs_post_init__(self) -> None:
        for name, rule in self.charges.items():
            others = [n for n, each in self.charges.items() if n != name and each.per == "order"]
            if rule.instead_of not in ("", *others):
                raise InvalidValue(
                    f"charges.{name}.instead_of must name another charge by the order"
                    f"{nearest(rule.instead_of, others)}"
                )
