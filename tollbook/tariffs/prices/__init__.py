"""The `[prices]` table of a tariff."""

from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from typing import ClassVar, TypeVar

from attrs import Factory, frozen

from tollbook.domain.core.errors import InvalidValue, MissingFigure, NotFound, nearest
from tollbook.domain.core.money import ZERO
from tollbook.tariffs.prices.calls import (
    ACCESS_CODE,
    Allowance,
    Blocked,
    CallKind,
    Payphone,
    Rounding,
    Scope,
)
from tollbook.tariffs.prices.local import SERVICE_CODE, Local, ServiceCode
from tollbook.tariffs.prices.offers import LineCharge, Minimum, Offer, Plan
from tollbook.tariffs.prices.periods import Periods
from tollbook.tariffs.prices.rates import Rate
from tollbook.tariffs.schema.rule import Rule

__all__ = ["CallKind", "Minimum", "Offer", "Plan", "Prices", "Rate", "unsupplied"]

AnyOffer = TypeVar("AnyOffer", bound=Offer)


def unsupplied(what: str, key: str) -> str:
    return f"no price is filed for {what}: supply {key} in a tariff file that extends this one"


@frozen(kw_only=True)
class Prices:
    """Plans, items and the prices of calls. Without this table, another system issues the bills.

    A call is rated in these steps:

    1. Its start becomes local time at the origin. The zone comes from the calling number, or from
       the tariff if the number leaves doubt. The prices are those of that local day.
    2. An unanswered call costs nothing.
    3. The numbers give the state or country of each end. Seven digits are in the caller's area
       code, and a `101XXXX` prefix is set aside. A rate center's `state` outranks its area code.
    4. Distance and LATA come from the call, or else from the rate centers of both ends. If they
       stay unknown, the call is held only when they would change its price. Its `band`, or else a
       calling area, says whether it is local.
    5. The first of the plan's rates that covers the call prices it. Each increment is priced in the
       period in which it starts, also across midnight and a change of the clocks.
    6. The sum is rounded to a cent, once. Charges by the call are then added.

    The bill then takes a period's calls together, and applies bundles, allowances, the account's
    exemptions, accumulated time and volume rates.
    """

    table: ClassVar[str] = "prices"

    default_plan: str = ""
    """The plan of an account that names none."""
    plans: dict[str, Plan] = Factory(dict)
    items: dict[str, Offer] = Factory(dict)
    """What can be ordered beside a plan. A plan that is priced by the line can also be ordered as
    an item."""
    line_charges: dict[str, LineCharge] = Factory(dict)
    """Billed by the line, whatever its plan."""
    fixed_for_term: Rule | None = None
    """A term agreement keeps the monthly prices of the day on which it began."""
    rates: dict[str, Rate] = Factory(dict)
    calls: dict[str, CallKind] = Factory(dict)
    allowances: dict[str, Allowance] = Factory(dict)
    payphone: Payphone | None = None
    scope: Scope = Factory(lambda: Scope(clause=""))
    timing: Rule = Factory(lambda: Rule(clause=""))
    """The clause on timing calls."""
    rounding: Rounding = Factory(lambda: Rounding(clause=""))
    periods: Periods = Factory(lambda: Periods(clause=""))
    local: Local | None = None
    codes: dict[str, ServiceCode] = Factory(dict)
    """By N11 code, such as `211`. A code may also be dialled with a 1."""
    blocked: Blocked = Factory(lambda: Blocked(clause=""))

    def plan(self, plan: str | None, service_class: str) -> Plan:
        """The plan with this id, or the default one, if the class of service may have it."""
        if not (plan := plan or self.default_plan):
            raise NotFound(f"the tariff has no default plan{nearest('', self.plans)}")
        return _offered("plan", plan, self.plans, service_class)

    def item(self, item: str, service_class: str) -> Offer:
        """Something to order. A plan that is priced by the line can be ordered as a line."""
        lines = {name: plan for name, plan in self.plans.items() if plan.per == "line"}
        return _offered("item", item, {**lines, **self.items}, service_class)

    def monthly(self, offer: Offer, term: int = 0, contract: Decimal | None = None) -> Decimal:
        """A whole month of one unit. `contract` counts only on an individual case basis."""
        if offer.contract:
            if contract is None:
                raise MissingFigure(
                    f"{offer.text} is priced case by case ({offer.clause}): give its contract price"
                )
            return contract
        if (price := offer.filed_monthly(term)) is None:
            raise MissingFigure(unsupplied(offer.text, f"{self._key(offer)}.monthly"))
        return price

    def minimum(self, plan: Plan, minutes: int) -> Decimal:
        """The least that a whole month with so many minutes on the plan may cost."""
        minimum = plan.minimum
        if not minimum or (minimum.below_minutes is not None and minutes >= minimum.below_minutes):
            return ZERO
        if minimum.amount is None:
            what = f"the minimum charge of {plan.text} ({minimum.clause})"
            raise MissingFigure(unsupplied(what, f"{self._key(plan)}.minimum.amount"))
        return minimum.amount

    def _key(self, offer: Offer) -> str:
        tables = ("plans", "items", "line_charges")
        keyed = ((table, *row) for table in tables for row in getattr(self, table).items())
        return next((f"prices.{table}.{name}" for table, name, o in keyed if o == offer), "prices")

    def __attrs_post_init__(self) -> None:
        _known("default_plan", [self.default_plan], self.plans)
        _known("blocked.unblocked_kind", [self.blocked.unblocked_kind], self.calls)
        for name, plan in self.plans.items():
            _known(f"plans.{name}.rates", plan.rates, self.rates)
            _known(f"plans.{name}.forfeits_to", [plan.forfeits_to], self.plans)
        for table in ("plans", "items"):
            for name, offer in getattr(self, table).items():
                _known(f"{table}.{name}.needs", offer.needs, {*self.plans, *self.items})
        for name, kind in self.calls.items():
            _known(f"calls.{name}.rates", kind.rates, self.rates)
            _known(f"calls.{name}.plans", kind.plans, self.plans)
            _known(f"calls.{name}.allowance", [kind.allowance], self.allowances)
        for name, rate in self.rates.items():
            self._check_rate(f"rates.{name}", rate)
        for code in self.codes:
            if len(code) != 3 or not SERVICE_CODE.fullmatch(code):
                raise InvalidValue(f"codes.{code} must be named by an N11 code, such as 211")
        if self.payphone:
            _known("payphone.only", self.payphone.only, {*self.calls, *self.rates, ACCESS_CODE})

    def _check_rate(self, key: str, rate: Rate) -> None:
        bands = [f"band-{band}" for band in self.local.bands] if self.local else []
        _known(f"{key}.to", [name for name in rate.to if name.startswith("band-")], bands)
        if rate.volume:
            _known(f"{key}.volume.item", [rate.volume.item], self.items)
        for miles, band in rate.bands.items():
            if set(band) != set(self.periods.names):
                periods = ", ".join(self.periods.names)
                raise InvalidValue(f"{key}.bands.{miles} must price exactly these: {periods}")


def _known(key: str, names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name and name not in known:
            raise InvalidValue(f"{key} names {name!r}, which does not exist{nearest(name, known)}")


def _offered(noun: str, name: str, offers: Mapping[str, AnyOffer], service_class: str) -> AnyOffer:
    if name not in offers:
        raise NotFound(f"the tariff has no {noun} {name!r}{nearest(name, offers)}")
    offer = offers[name]
    if service_class not in offer.classes:
        raise InvalidValue(
            f"{noun} {name!r} is for {' and '.join(offer.classes)} service, "
            f"not {service_class} ({offer.clause})"
        )
    return offer
