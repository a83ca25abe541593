"""The prices that apply to a call, in whole numbers, and what rating answers.

A price a minute is held in hundred-millionths of a dollar, and a cost is seconds times that.
"""

from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from attrs import frozen
from msgspec import Struct

from tollbook.domain.core.money import EXACT, from_cents, to_cents
from tollbook.tariffs.prices import CallKind, Prices, Rate
from tollbook.tariffs.prices.calls import ACCESS_CODE, Surcharge
from tollbook.tariffs.rating.call import Call
from tollbook.tariffs.rating.places import has_access_code
from tollbook.tariffs.schema.rule import Rule

Jurisdiction = Literal["local", "intrastate", "interstate", "international"]
HoldCode = Literal[
    "bad-call",
    "blocked",
    "distance-unknown",
    "lata-unknown",
    "local",
    "local-area-unknown",
    "missing-price",
    "no-plan",
    "no-rate",
    "outside-jurisdiction",
    "unknown-kind",
    "unknown-number",
]

in_dollars = lru_cache(maxsize=1 << 14)(from_cents)
in_cents = lru_cache(maxsize=1 << 14)(to_cents)
"""A million calls have a few thousand charges between them."""

_PLACES = 8
COST_OF_A_CENT: int = 60 * 10 ** (_PLACES - 2)


def to_units(price: Decimal) -> int:
    return int(price.scaleb(_PLACES, EXACT))


def as_dollars(units: int) -> str:
    """'$0.23', '$0.1275'."""
    whole, part = divmod(units, 10**_PLACES)
    return f"${whole:,}.{f'{part:0{_PLACES}}'.rstrip('0'):0<2}"


@frozen
class Hold:
    """Why no call of some sort can be rated."""

    code: HoldCode
    reason: str
    clause: str = ""
    may_be_local: bool = False


@frozen
class Timing:
    """How a call's time is priced: at `flat` a minute, or else `by_period`."""

    rate_id: str
    rate: Rate
    row: str
    """The country or mileage band, in words."""
    first: int
    step: int
    flat: int
    by_period: dict[str, tuple[int, int]] | None


@frozen
class Fee:
    """A charge by the call."""

    text: str
    rule: Rule
    cents: int
    of_kind: bool = False
    """The kind's own charge, which exemptions and allowances can waive."""
    waived_by: str = ""


@frozen
class Quote:
    """Everything about a call's price that does not depend on its time or length."""

    prices: Prices
    plan: str
    kind_id: str
    kind: CallKind
    jurisdiction: Jurisdiction
    route: str
    timing: Timing | None
    surcharge: Surcharge | None
    has_fees: bool
    rounds_by: int
    may_be_local: bool = False
    """It is not known to be a toll call, and would cost the same as a local one."""

    def cents(self, cost: int) -> int:
        return (cost + self.rounds_by) // COST_OF_A_CENT

    def fees(self, call: Call) -> list[Fee]:
        fees = []
        if self.timing and (rate := self.timing.rate).per_call:
            fees.append(Fee(f"{rate.text}, service charge", rate, to_cents(rate.per_call)))
        if self.surcharge:
            claims = (call.exemption, "payphone" if call.payphone else "")
            waiver = next((claim for claim in claims if claim in self.kind.exempt), "")
            times = max(call.requests, 1) if self.kind.per == "request" else 1
            cents = 0 if waiver else to_cents(self.surcharge.amount) * times
            fees.append(Fee(self.kind.text, self.surcharge, cents, True, waiver))
        if (
            call.payphone
            and (payphone := self.prices.payphone)
            and self._among(payphone.only, call)
        ):
            waiver = call.exemption if call.exemption in payphone.exempt else ""
            cents = 0 if waiver else to_cents(payphone.amount)
            fees.append(Fee("Payphone surcharge", payphone, cents, False, waiver))
        return fees

    def _among(self, names: tuple[str, ...], call: Call) -> bool:
        return (
            not names
            or self.kind_id in names
            or (self.timing is not None and self.timing.rate_id in names)
            or (ACCESS_CODE in names and has_access_code(call.to))
        )


class Rated(Struct, frozen=True, gc=False):
    """A call with its price."""

    call: Call
    start: datetime
    """Local time at the origin, without an offset."""
    seconds: int
    """Billable time: 0 for an unanswered call, and for a service that is not timed."""
    charge: Decimal
    """Of the call alone. Bundles, allowances and volume come with `price_usage`."""
    quote: Quote
    tariff: str = ""
    """The tariff that priced it, if that is not its account's own."""

    @property
    def category(self) -> str:
        """The kind of call as rated, or 'unanswered'."""
        return self.quote.kind_id

    @property
    def text(self) -> str:
        """The tariff's words for its rate or, if it is not timed, for its kind."""
        return (self.quote.timing.rate if self.quote.timing else self.quote.kind).text

    @property
    def clause(self) -> str:
        """Where the tariff files that rate or kind."""
        return (self.quote.timing.rate if self.quote.timing else self.quote.kind).clause

    @property
    def jurisdiction(self) -> Jurisdiction:
        """Taxes and universal service fees depend on it."""
        return self.quote.jurisdiction

    @property
    def toll(self) -> bool:
        """Whether it counts as a toll charge, which a local call never does."""
        return self.quote.kind.toll and self.quote.jurisdiction != "local"

    @property
    def _listed(self) -> dict[str, object]:
        """Its JSON."""
        priced = {"billed_seconds": self.seconds, "text": self.text, "clause": self.clause}
        return {"ref": self.call.ref, "charge": self.charge, **priced}


class Held(Struct, frozen=True, gc=False):
    """A call that has no price. `code` says why, and `reason` says so in words.

    - `unknown-number`: a number is an extension, a feature or N11 code, junk, or in an area code
      newer than November 2025. Mend it, supply the code, or give its state in the rate centers.
    - `distance-unknown`, `lata-unknown`: the price depends on it. Give `miles`, `lata` or rate
      centers.
    - `local-area-unknown`: it crosses a state line, and may be near enough to be local. Give
      `band`, or supply the calling area.
    - `missing-price`: the filing offers the service and states no price. Supply the key that the
      reason names.
    - `no-rate`: no rate covers the destination. Add one in a tariff file.
    - `outside-jurisdiction`: another tariff governs the call, or the area about which a directory
      call asks. Give the account a plan of that tariff.
    - `local`, `blocked`: the filing refuses the call, or the line is under toll restriction.
    - `no-plan`: the plan did not exist on that day.
    - `unknown-kind`: the tariff has no such `kind` of call.
    - `bad-call`: it is longer than 31 days, or has an impossible date, distance or band.
    """

    call: Call
    code: HoldCode
    reason: str
    clause: str = ""
    may_be_local: bool = False
    """Whether what is not known of it could make it a local call."""

    @property
    def _listed(self) -> dict[str, object]:
        """Its JSON."""
        why = {"code": self.code, "reason": self.reason, "clause": self.clause}
        return {"ref": self.call.ref, "charge": None, **why}
