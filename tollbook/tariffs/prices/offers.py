"""What is charged by the month: plans, and the items that can be ordered beside them."""

from decimal import Decimal
from typing import Literal

from attrs import Factory, frozen

from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.values import CarrierCode, Money, ServiceClass
from tollbook.domain.service_order.service import Line
from tollbook.tariffs.schema.rule import EVERY_CLASS, Rule


@frozen(kw_only=True)
class Offer(Rule):
    """Something that is charged by the month: a plan, an item or a line charge. It is a rule."""

    text: str
    """Its name on a bill."""
    classes: tuple[ServiceClass, ...] = EVERY_CLASS
    per: Literal["account", "line"] = "account"
    """What the monthly and installation charges multiply by. An item goes by its quantity."""
    monthly: Money | None = None
    """The price from month to month. Write `0` for none, because an absent price must be supplied
    by the carrier or a contract."""
    terms: dict[str, Money] = Factory(dict)
    """The monthly charge under a term agreement, by months, as `{ 12 = 22.05, 24 = 20.80 }`. An
    agreement has the price of the longest term that it reaches."""
    listed_terms_only: bool = False
    """An agreement must match one of `terms`."""
    installation: Money = ZERO
    """Charged once."""
    contract: bool = False
    """Priced on an individual case basis, monthly and installation charges alike."""
    centrex: bool = False
    """It is a Centrex line."""
    not_on_centrex: bool = False
    """An item that is refused on a Centrex line, and to an account that has no other."""
    needs: tuple[str, ...] = ()
    """Plans and items, one of which it must have beside it. On a line, a plan is that line's."""
    number: Literal["any", "none", "toll-free"] = "any"
    """The number that an item may have as its own. A toll-free number needs an item marked
    `toll-free`, if the tariff has one."""
    counts_toward_minimum: bool = False
    """It counts with usage toward the plan's minimum."""
    regulated: bool = True
    """It is in the regulated part of a bill."""
    local_only: bool = False
    """It is local service whose price includes no long distance, which an excise tax falls on."""
    provider: str = ""
    """Who provides it, if not the carrier."""

    def __attrs_post_init__(self) -> None:
        for months in self.terms:
            if not is_whole(months):
                raise InvalidValue(f"terms.{months} must be named by a number of months")

    def filed_monthly(self, term: int) -> Decimal | None:
        """The price of the longest listed term that the agreement reaches."""
        if self.listed_terms_only and str(term) not in self.terms:
            raise InvalidValue(
                f"{self.text} is offered only for {' or '.join(self.terms)} months, "
                f"not {term} ({self.clause})"
            )
        reached = [months for months in self.terms if int(months) <= term]
        return self.terms[max(reached, key=int)] if reached else self.monthly


@frozen(kw_only=True)
class LineCharge(Offer):
    presubscribed: bool = False
    """Only for a line that has one of `carriers` as a toll carrier, or has made no choice."""
    carriers: tuple[CarrierCode, ...] = ()
    """The carrier's own codes."""

    def falls_on(self, line: Line) -> bool:
        """Where no choice stands, a line on the carrier's books is the carrier's."""
        chosen = {line.interlata, line.intralata}
        return not (self.presubscribed and chosen.isdisjoint({"", *self.carriers}))


@frozen(kw_only=True)
class Minimum(Rule):
    """The least that a month may cost."""

    amount: Money | None = None
    below_minutes: int | None = None
    """If given, the minimum applies only to a month with fewer minutes than this."""
    shared: bool = False
    """It is the account's one minimum, toward which toll calls count whoever prices them."""


@frozen(kw_only=True)
class Plan(Offer):
    rates: tuple[str, ...] = ()
    """Ids in `prices.rates`. The first that covers a call prices it."""
    minimum: Minimum | None = None
    forfeits_to: str = ""
    """The plan to which a customer who misuses this one is moved."""
    no_discounts: Rule | None = None
    """It goes with no promotion but a gift."""


def is_whole(key: str) -> bool:
    return key.isascii() and key.isdigit() and len(key) < 10
