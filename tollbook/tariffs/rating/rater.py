"""Prices one call at a time."""

from collections.abc import Iterable
from copy import copy
from datetime import datetime
from functools import lru_cache
from typing import Literal
from zoneinfo import ZoneInfo

from tollbook.domain.core.dates import FIRST_DAY, LAST_DAY, from_ordinal
from tollbook.domain.core.money import ZERO
from tollbook.domain.core.reasons import Reason
from tollbook.tariffs.prices import Prices
from tollbook.tariffs.prices.local import SERVICE_CODE
from tollbook.tariffs.rating.call import Call, RateCenters
from tollbook.tariffs.rating.clock import Stretch
from tollbook.tariffs.rating.explain import explained
from tollbook.tariffs.rating.places import (
    Place,
    airline_miles,
    place_of,
    state_area,
    with_area_code,
    zone_of,
)
from tollbook.tariffs.rating.quote import Held, Hold, Rated, in_dollars
from tollbook.tariffs.rating.routes import governs
from tollbook.tariffs.rating.sheet import Sheet, sheet_of
from tollbook.tariffs.tariff import Tariff

LONGEST_CALL = 31 * 24 * 3600

_NOWHERE = Place(None)


class Rater:
    """Rates calls on one plan, each at the prices of its own local day.

    It remembers what it learns of numbers and days, so keep one for many calls.
    """

    def __init__(
        self,
        tariff: Tariff,
        plan: str | None,
        service_class: str,
        term: int = 0,
        rate_centers: RateCenters | None = None,
        unblocked: bool = False,
    ) -> None:
        """Without `plan`, the tariff's default. A plan that was never offered is refused."""
        self._unblocked = unblocked
        self._home: Place | None = None
        self._tariff, self._zone = tariff, tariff.zone
        self._choice = (plan or "", service_class, term)
        self._centers = rate_centers or {}
        sheets = (sheet_of(tariff.on(day), *self._choice) for day in tariff.change_days()[::-1])
        if all(isinstance(sheet.plan, Hold) for sheet in sheets):
            tariff.on(LAST_DAY).part(Prices).plan(plan, service_class)
        self._sheet = lru_cache(maxsize=1 << 12)(self._find_sheet)
        self._origin = lru_cache(maxsize=1 << 16)(self._find_origin)
        self._place = lru_cache(maxsize=1 << 16)(self._find_place)

    @property
    def pools_time(self) -> bool:
        """Whether the tariff has ever had a bundle or an accumulated rate."""
        editions = map(self._tariff.on, self._tariff.change_days())
        return any(rate.pooled for each in editions for rate in each.part(Prices).rates.values())

    def ringing_in(self, state: str) -> "Rater":
        """The same, for a customer whose toll-free numbers ring in this state."""
        rater = copy(self)
        rater._home = Place(state_area(state)) if state else None
        return rater

    def rate(self, call: Call) -> Rated | Held:
        """The call alone, with no bundle or allowance. One with no price is Held, not raised."""
        return self.rate_each((call,))[0]

    def rate_each(
        self, calls: Iterable[Call], _stretches: list[Stretch] | None = None
    ) -> list[Rated | Held]:
        """As `rate`, and quicker for many calls."""
        # One long method: a million calls pay for every function call in it.
        origin_at, place_at = self._origin, self._place
        outcomes: list[Rated | Held] = []
        day = sheet = None
        for call in calls:
            origin, zone = origin_at(call.origin[:-4])
            start, seconds = call.start, call.seconds
            if start.tzinfo is not None:
                start = _local(start, zone)
            if day != (day := start.toordinal()):
                sheet = self._sheet(day)
            if sheet is None or not 0 < seconds <= LONGEST_CALL:
                outcomes.append(_uncharged(call, start, sheet))
                continue

            kind, to, ending = call.kind, place_at(call.to[:-4]), call.to[-4:]
            if to is _NOWHERE or ending in sheet.service_endings or not ending.isdigit():
                kind, to = self._dialled(call, origin, sheet)
            if self._home:
                to = self._rung(kind, to, sheet)
            if to.office_code in sheet.blocked_offices or to.area_code in sheet.blocked_areas:
                blocked = sheet.prices.blocked
                if not (self._unblocked and blocked.unblocked_kind):
                    reason = f"calls to {call.to} are blocked"
                    outcomes.append(Held(call, "blocked", reason, blocked.clause))
                    continue
                kind = blocked.unblocked_kind if kind == "direct" else kind

            miles, lata, same_exchange = call.miles, call.lata, False
            if not sheet.by_distance:
                miles = None
            elif miles is None:
                miles = _miles(origin, to)
                same_exchange = miles == 0
            if lata is None and sheet.by_lata:
                lata = _lata(origin, to)
            if not (band := call.band) and sheet.by_area:
                band = sheet.band_between(origin, to)
            quote = sheet.quote(kind, origin.area, to.area, miles, lata, band, same_exchange)
            if isinstance(quote, Hold):
                outcomes.append(_held(call, quote, origin, to))
                continue

            if (timing := quote.timing) is None:
                seconds = cost = 0
            else:
                first, step = timing.first, timing.step
                seconds = first if seconds < first else seconds + (first - seconds) % step
                if (prices := timing.by_period) is None:
                    cost = seconds * timing.flat
                else:
                    cost = sheet.clock.cost(prices, zone, start, first, step, seconds, _stretches)
            cents = quote.cents(cost)
            if quote.has_fees or call.payphone:
                cents += sum(fee.cents for fee in quote.fees(call))
            outcomes.append(Rated(call, start, seconds, in_dollars(cents), quote))
        return outcomes

    def governs(self, call: Call) -> bool | None:
        """Whether it is of the tariff's jurisdiction. None if its numbers do not tell."""
        origin, zone = self._origin(call.origin[:-4])
        start = _local(call.start, zone) if call.start.tzinfo else call.start
        if (sheet := self._sheet(start.toordinal())) is None:
            return None
        to = self._rung(*self._dialled(call, origin, sheet), sheet)
        if to is _NOWHERE and SERVICE_CODE.fullmatch(call.to):
            to = origin
        return governs(sheet.prices, origin.area, to.area)

    def explain(self, call: Call) -> list[Reason]:
        """The steps by which `rate` reaches its answer."""
        stretches: list[Stretch] = []
        rated = self.rate_each((call,), stretches)[0]
        if isinstance(rated, Held):
            return [Reason(f"Held: {rated.reason}", rated.clause, met=False)]
        origin, zone = self._origin(call.origin[:-4])
        sheet = sheet_of(self._tariff.on(rated.start.date()), *self._choice)
        to = self._dialled(call, origin, sheet)[1]
        miles = _miles(origin, to) if call.miles is None else call.miles
        return explained(rated, zone, miles, stretches, sheet.holidays)

    def _find_sheet(self, ordinal: int) -> Sheet | None:
        day = from_ordinal(ordinal)
        if not FIRST_DAY <= day <= LAST_DAY:
            return None
        return sheet_of(self._tariff.on(day), *self._choice)

    def _find_origin(self, head: str) -> tuple[Place, ZoneInfo]:
        place = self._place(head)
        return place, zone_of(place.exchange) or self._zone

    def _find_place(self, head: str) -> Place:
        return place_of(head, self._centers) or _NOWHERE

    def _rung(self, kind: str, to: Place, sheet: Sheet) -> Place:
        """The customer's own toll-free number is where it rings."""
        rule, is_toll_free = sheet.prices.calls.get(kind), to.area and not to.area.region
        return self._home if self._home and is_toll_free and rule and rule.inbound else to

    def _dialled(self, call: Call, origin: Place, sheet: Sheet) -> tuple[str, Place]:
        """The kind and place of a number that may be short, a service or no number at all."""
        if code := SERVICE_CODE.fullmatch(call.to):
            return self._service(call.kind, code[1], origin, sheet)
        number = with_area_code(call.to, origin.area_code)
        to = self._place(number[:-4]) if number[-4:].isdigit() else _NOWHERE
        if call.kind == "direct" and (to.exchange or len(number) <= 7):
            return sheet.kind_dialled(number) or call.kind, to
        return call.kind, to

    def _service(self, kind: str, code: str, origin: Place, sheet: Sheet) -> tuple[str, Place]:
        """An N11 code leads to its number. One that is a timed kind stays in the exchange."""
        named = sheet.kind_dialled(code)
        kind = named if named and kind == "direct" else kind
        if routed := sheet.prices.codes.get(code):
            return kind, self._place(routed.number[:-4])
        return kind, origin if named and sheet.prices.calls[named].timed else _NOWHERE


def _local(start: datetime, zone: ZoneInfo) -> datetime:
    try:
        return start.astimezone(zone).replace(tzinfo=None)
    except OverflowError:
        return start  # In year 1 or 9999, for which the call is held.


def _miles(origin: Place, to: Place) -> int | None:
    if origin.center and to.center:
        return airline_miles(origin.center, to.center)
    return 0 if to.exchange and to.exchange == origin.exchange else None


def _lata(origin: Place, to: Place) -> Literal["inter", "intra"] | None:
    if origin.center and to.center and origin.center.lata and to.center.lata:
        return "intra" if origin.center.lata == to.center.lata else "inter"
    return "intra" if to.exchange and to.exchange == origin.exchange else None


def _uncharged(call: Call, start: datetime, sheet: Sheet | None) -> Rated | Held:
    """It was not answered, or cannot have happened."""
    if sheet and not call.seconds:
        return Rated(call, start, 0, ZERO, sheet.unanswered)
    if 0 <= call.seconds <= LONGEST_CALL:
        return Held(call, "bad-call", f"a call cannot have begun in the year {call.start.year}")
    return Held(call, "bad-call", f"a call lasts from 0 to {LONGEST_CALL:,} seconds (31 days)")


def _held(call: Call, hold: Hold, origin: Place, to: Place) -> Held:
    reason = hold.reason
    if hold.code == "unknown-number":
        number, place = (call.to, to) if to.area is None else (call.origin, origin)
        reason = f"{number!r} is not a full telephone number"
        if code := SERVICE_CODE.fullmatch(number):
            reason = (
                f"{number!r} is a service code that the tariff does not know: supply "
                f"prices.codes.{code[1]}, or a kind of call that is dialled by it"
            )
        elif place.area_code:
            reason = (
                f"area code {place.area_code} of {number} is in no known place; "
                "if it is new, give its state in the rate centers"
            )
    return Held(call, hold.code, reason, hold.clause, hold.may_be_local)
