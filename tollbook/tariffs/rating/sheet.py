"""One plan under one edition of a tariff: finds the prices for each sort of call."""

from collections.abc import Iterator
from functools import lru_cache

from attrs import evolve

from tollbook.domain.core.errors import InvalidValue, NotFound, nearest
from tollbook.tariffs.edition import Edition
from tollbook.tariffs.prices import CallKind, Plan, Prices, Rate, unsupplied
from tollbook.tariffs.prices.calls import Surcharge
from tollbook.tariffs.prices.rates import LAST_BAND, Band
from tollbook.tariffs.rating.agreement import agreed
from tollbook.tariffs.rating.clock import Clock, on_holiday
from tollbook.tariffs.rating.places import Area, Place
from tollbook.tariffs.rating.quote import COST_OF_A_CENT, Hold, Quote, Timing, to_units
from tollbook.tariffs.rating.routes import Route, governs, route_of

_FAR = 10**9
NOT_LOCAL, ACROSS = " not local", " across"
"""In place of a band, whose name never starts with a space."""


class Sheet:
    def __init__(self, edition: Edition, plan: str, service_class: str, term: int) -> None:
        self.prices = prices = edition.part(Prices)
        self.holidays = edition.heading.holidays
        self.clock = Clock(prices.periods, self.holidays)
        self.plan: Plan | Hold
        try:
            self.plan = prices.plan(plan, service_class)
        except (NotFound, InvalidValue) as error:
            self.plan = Hold("no-plan", f"on the day of the call, {error}")
        self._plan_id = plan or prices.default_plan
        self._class, self._term = service_class, term
        self._dialled = {n: name for name, kind in prices.calls.items() for n in kind.dialled}
        self.service_endings = frozenset(number[-4:] for number in self._dialled)
        self.blocked_offices = frozenset(prices.blocked.exchanges)
        self.blocked_areas = frozenset(prices.blocked.area_codes)
        self._distances = _band_ends(prices)
        self.by_distance = len(self._distances) > 1 or prices.local is not None
        self._reached = prices.local.reached() if prices.local else {}
        self._across = prices.local.across if prices.local else ()
        self.by_area = bool(self._reached or self._across)
        self.by_lata = any(rate.lata for rate in prices.rates.values())
        self.quote = lru_cache(maxsize=1 << 14)(self._quote)
        timing = prices.timing
        free = CallKind(text="Unanswered", per="call", clause=timing.clause)
        self.unanswered = self._quoted("unanswered", free, None, None, None)

    def kind_dialled(self, number: str) -> str | None:
        return self._dialled.get(number) or self._dialled.get(number[-7:])

    def band_between(self, origin: Place, to: Place) -> str:
        """What the calling areas say: a band, `NOT_LOCAL`, `ACROSS`, or nothing."""
        if (reached := self._reached.get(origin.exchange)) is not None:
            return reached.get(to.exchange, NOT_LOCAL)
        return ACROSS if to.area_code in self._across else ""

    def _quote(
        self,
        kind_id: str,
        origin: Area | None,
        to: Area | None,
        miles: int | None,
        lata: str | None,
        band: str,
        same_exchange: bool,
    ) -> Quote | Hold:
        """An unknown distance or LATA holds a call only if some value of it changes the price."""
        if isinstance(self.plan, Hold):
            return self.plan
        if not (kind := self.prices.calls.get(kind_id)):
            hint = nearest(kind_id, self.prices.calls)
            return Hold("unknown-kind", f"the tariff has no call of kind {kind_id!r}{hint}")
        if kind.plans and self.plan not in map(self.prices.plans.get, kind.plans):
            reason = f"a call of kind {kind_id!r} needs the plan {' or '.join(kind.plans)}"
            return Hold("no-rate", reason, kind.clause)
        if not kind.timed:
            return self._elsewhere(kind, origin, to) or self._priced(kind_id, None, None)
        if origin is None or to is None:
            return Hold("unknown-number", "a number is not known")
        if fault := self._fault(miles, band):
            return fault
        rates = (*(self.plan.rates if kind.plan_rates else ()), *kind.rates)
        latas = (lata,) if lata or not self.by_lata else ("inter", "intra")
        out_of_state = origin.state != to.state
        outcomes, is_local = [], set()
        readings = self._readings(miles, band, same_exchange, out_of_state, kind.inbound)
        for distance, local in readings:
            route = route_of(self.prices, origin, to, kind.inbound, local)
            outcomes.append([self._timed(kind_id, rates, route, distance, each) for each in latas])
            is_local.add(route.is_local)
        outcome = agreed(outcomes)
        if len(is_local) == 1 or kind.inbound:
            return outcome
        if out_of_state and isinstance(outcome, Hold) and self.prices.local:
            known = "band or distance" if miles is None else "band"
            reason = (
                f"a local calling area may reach from {origin} to {to}: give the call's {known}, "
                "or supply prices.local.areas in a tariff file that extends this one"
            )
            outcome = Hold("local-area-unknown", reason, self.prices.local.clause)
        return evolve(outcome, may_be_local=True)

    def _readings(
        self, miles: int | None, band: str, same_exchange: bool, out_of_state: bool, inbound: bool
    ) -> Iterator[tuple[int, str | None]]:
        """Each distance and local band that a call may have, the farthest last.

        Within a state the distance decides. Beyond it, a short distance only raises the question.
        """
        for distance in self._distances if miles is None else (miles,):
            local = self._local_band(distance, band, same_exchange and not out_of_state)
            if out_of_state and local is not None and band in ("", ACROSS):
                if not inbound and (miles is not None or band):
                    yield distance, local
                local = None
            yield distance, local

    def _elsewhere(self, kind: CallKind, origin: Area | None, to: Area | None) -> Hold | None:
        """A service that is dialled in any area code is of that area's jurisdiction.

        Without one, as by 411, it is refused only to a caller in another intrastate tariff's state.
        """
        if not (kind.in_every_area and origin and origin.region):
            return None
        if not (to and to.region):
            to = origin if self.prices.scope.jurisdiction == "intrastate" else None
        if governs(self.prices, origin, to) is not False:
            return None
        reason = f"{kind.text} for {to}, from {origin}, is outside what the tariff covers"
        return Hold("outside-jurisdiction", reason, self.prices.scope.clause)

    def _fault(self, miles: int | None, band: str) -> Hold | None:
        if miles is not None and miles < 0:
            return Hold("bad-call", f"a distance of {miles} miles is not possible")
        local = self.prices.local
        if local and local.bands and band not in ("", NOT_LOCAL, ACROSS, *local.bands):
            return Hold("bad-call", f"there is no band {band!r}{nearest(band, local.bands)}")
        return None

    def _local_band(self, miles: int, band: str, same_exchange: bool) -> str | None:
        local = self.prices.local
        if local is None or (band == NOT_LOCAL and not same_exchange):
            return None
        band = "" if band in (NOT_LOCAL, ACROSS) else band
        if not local.bands:
            return "" if same_exchange or band else None
        reaching = [name for name, end in local.bands.items() if miles <= end]
        return band or min(reaching, key=local.bands.__getitem__, default=None)

    def _timed(
        self, kind_id: str, ids: tuple[str, ...], route: Route, miles: int, lata: str | None
    ) -> Quote | Hold:
        for rate_id in ids:
            rate = self.prices.rates[rate_id]
            if (
                route.names.intersection(rate.to)
                and self._class in rate.classes
                and self._term >= rate.least_term
                and rate.lata in (None, lata)
                and (timing := self._timing(rate_id, rate, route, miles))
            ):
                if isinstance(timing, Hold):
                    return timing
                return self._priced(kind_id, route, timing)
        return self._uncovered(ids, route)

    def _timing(self, rate_id: str, rate: Rate, route: Route, miles: int) -> Timing | Hold | None:
        steps = (rate.business_steps if self._class == "business" else None) or rate.steps
        timing = Timing(rate_id, rate, "", steps.first, steps.then, 0, None)
        if rate.per_minute is not None:
            return evolve(timing, flat=to_units(rate.per_minute))
        if rate.countries:
            if not (name := rate.country(route.far.region, route.far.digits)):
                return None
            return evolve(timing, row=name, flat=to_units(rate.countries[name].per_minute))
        if rate.bands:
            if not (end := rate.band(miles)):
                return None
            row = "the last mileage band" if end == LAST_BAND else f"the band up to {end} miles"
            return evolve(timing, row=row, by_period=self._by_period(rate.bands[end]))
        key = f"prices.rates.{rate_id}.per_minute"
        return Hold("missing-price", unsupplied(rate.text, key), rate.clause)

    def _by_period(self, band: Band) -> dict[str, tuple[int, int]]:
        prices = {
            period: (to_units(first), to_units(more)) for period, (first, more) in band.items()
        }
        if cap := prices.get(self.prices.periods.holiday):
            for period, (first, more) in list(prices.items()):
                prices[on_holiday(period)] = (min(first, cap[0]), min(more, cap[1]))
        return prices

    def _uncovered(self, ids: tuple[str, ...], route: Route) -> Hold:
        local, scope = self.prices.local, self.prices.scope
        if route.is_local and local and not local.bands:
            return Hold("local", "the tariff does not carry local calls", local.clause)
        if "toll-free" in route.names:
            return Hold("no-rate", "the called party pays for a call to a toll-free number")
        covered = {name for rate_id in ids for name in self.prices.rates[rate_id].to}
        if route.names and route.jurisdiction in {"local", scope.jurisdiction, *covered}:
            return Hold("no-rate", f"no rate of the plan covers {route.text}", scope.clause)
        reason = f"{route.text} is outside what the tariff covers on this plan"
        return Hold("outside-jurisdiction", reason, scope.clause)

    def _priced(self, kind_id: str, route: Route | None, timing: Timing | None) -> Quote | Hold:
        kind, surcharge = self.prices.calls[kind_id], None
        if route and kind.to and not route.names.intersection(kind.to):
            if not (surcharge := kind.elsewhere):
                return Hold("no-rate", f"{kind.text} is not offered for {route.text}", kind.clause)
        elif kind.per:
            if kind.amount is None:
                key = f"prices.calls.{kind_id}.amount"
                return Hold("missing-price", unsupplied(kind.text, key), kind.clause)
            surcharge = Surcharge(
                amount=kind.amount,
                clause=kind.clause,
                reading=kind.reading,
                effective=kind.effective,
            )
        return self._quoted(kind_id, kind, route, timing, surcharge)

    def _quoted(
        self,
        kind_id: str,
        kind: CallKind,
        route: Route | None,
        timing: Timing | None,
        surcharge: Surcharge | None,
    ) -> Quote:
        up = self.prices.rounding.direction == "up"
        return Quote(
            prices=self.prices,
            plan=self._plan_id,
            kind_id=kind_id,
            kind=kind,
            jurisdiction=route.jurisdiction if route else self.prices.scope.jurisdiction,
            route=route.text if route else "",
            timing=timing,
            surcharge=surcharge,
            has_fees=bool(surcharge or (timing and timing.rate.per_call)),
            rounds_by=COST_OF_A_CENT - 1 if up else COST_OF_A_CENT // 2,
        )


sheet_of = lru_cache(maxsize=128)(Sheet)
"""Accounts on the same plan share what has been worked out for it."""


def _band_ends(prices: Prices) -> tuple[int, ...]:
    """A distance in every band that the tariff knows, and one beyond them all."""
    ends = {int(end) for rate in prices.rates.values() for end in rate.bands if end != LAST_BAND}
    return tuple(sorted({*ends, *(prices.local.bands.values() if prices.local else ()), _FAR}))
