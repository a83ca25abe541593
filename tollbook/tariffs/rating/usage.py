"""Prices a billing period's calls together: bundles, allowances, accumulated time and volume."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import chain

from attrs import frozen

from tollbook.domain.core.money import ZERO, from_cents, total
from tollbook.tariffs.prices.rates import Volume
from tollbook.tariffs.rating.places import area_of
from tollbook.tariffs.rating.quote import (
    Fee,
    Held,
    Jurisdiction,
    Rated,
    Timing,
    as_dollars,
    in_cents,
    in_dollars,
    to_units,
)

_Sums = dict[tuple[str, str, str, Jurisdiction, bool, bool, str], list[int]]
"""By what a line says: its cents, calls and seconds."""
_LACKS_ONLY_A_PRICE = ("outside-jurisdiction", "missing-price", "distance-unknown", "lata-unknown")


@frozen
class UsageLine:
    text: str
    clause: str
    category: str
    jurisdiction: Jurisdiction
    toll: bool
    counts_toward_minimum: bool
    amount: Decimal = ZERO
    calls: int = 0
    seconds: int = 0
    tariff: str = ""


@frozen
class Usage:
    lines: tuple[UsageLine, ...]
    charges: tuple[Decimal, ...]
    """What each call comes to in the end, in the order given. They add up to the lines."""
    minutes: int
    """Billable minutes at the plan's own rates, for `Prices.minimum`."""
    used: dict[str, int]
    """Seconds of each rate and calls of each allowance, to carry into more of the same period."""
    credits: tuple[UsageLine, ...] = ()
    """What an exemption gives back on the bill after the one that carries these calls."""

    @property
    def total(self) -> Decimal:
        return total(line.amount for line in self.lines)


def price_usage(
    calls: Sequence[Rated],
    *,
    exemptions: Collection[str] = (),
    lines: int = 1,
    items: Collection[str] = (),
    used: Mapping[str, int] | None = None,
    unpriced: Sequence[Rated | Held] = (),
) -> Usage:
    """`calls` come in the order in which they began; `items` are those the account has ordered.

    `unpriced` are the period's other calls, which count only toward a shared volume.
    """
    period = _Period(calls, exemptions, lines, items, used or {}, unpriced)
    charges = tuple(map(in_dollars, map(period.add, calls)))
    return Usage(
        lines=_lines(period.sums),
        credits=_lines(period.credits),
        charges=charges,
        minutes=sum([rated.seconds for rated in calls if rated.quote.kind.plan_rates]) // 60,
        used=dict(period.used),
    )


def _lines(sums: _Sums) -> tuple[UsageLine, ...]:
    return tuple(
        UsageLine(*key[:6], from_cents(cents), number, seconds, key[6])
        for key, (cents, number, seconds) in sums.items()
    )


def pooled_cents(rated: Rated, timing: Timing, before: int) -> int:
    """The time of a call under a bundle or an accumulated rate, after so many seconds of it."""
    cents, after = rated.quote.cents, before + rated.seconds
    if included := timing.rate.included_minutes:
        return cents(max(after - max(before, included * 60), 0) * timing.flat)
    return cents(_whole_minutes(after) * timing.flat) - cents(_whole_minutes(before) * timing.flat)


def toll_seconds(outcome: Rated | Held) -> int:
    """Of an interstate or intrastate call. One that waits for a price counts in whole minutes."""
    if isinstance(outcome, Rated):
        return outcome.seconds if outcome.jurisdiction in ("intrastate", "interstate") else 0
    areas = area_of(outcome.call.origin), area_of(outcome.call.to)
    is_foreign = any(area and area.region and not area.domestic for area in areas)
    if is_foreign or outcome.may_be_local or outcome.code not in _LACKS_ONLY_A_PRICE:
        return 0
    return _whole_minutes(outcome.call.seconds)


def _counter(rated: Rated, timing: Timing) -> str:
    """Two tariffs may give their rates the same id."""
    return f"{rated.tariff}rates.{timing.rate_id}"


def _whole_minutes(seconds: int) -> int:
    return seconds + -seconds % 60


class _Period:
    def __init__(
        self,
        calls: Sequence[Rated],
        exemptions: Collection[str],
        lines: int,
        items: Collection[str],
        used: Mapping[str, int],
        unpriced: Sequence[Rated | Held],
    ) -> None:
        self._calls, self._unpriced = calls, unpriced
        self._exemptions, self._lines, self._items = set(exemptions), lines, items
        self._used_before, self.used = used, defaultdict(int, used)
        self.sums: _Sums = {}
        self.credits: _Sums = {}

    def add(self, rated: Rated) -> int:
        """Puts a call on the lines, and returns its cents."""
        if not rated.call.seconds:
            return 0
        quote, cents = rated.quote, 0
        fees = quote.fees(rated.call) if quote.has_fees or rated.call.payphone else ()
        if timing := quote.timing:
            alone = in_cents(rated.charge)
            for fee in fees:
                alone -= fee.cents
            cents = self._time(rated, timing, alone)
        for fee in fees:
            cents += self._fee(rated, fee)
        return cents

    def _time(self, rated: Rated, timing: Timing, cents: int) -> int:
        rate, quote = timing.rate, rated.quote
        text, clause, volume = rate.text, rate.clause, rate.volume
        before = self.used[counter := _counter(rated, timing)]
        self.used[counter] = before + rated.seconds
        if rate.pooled:
            cents = pooled_cents(rated, timing, before)
        elif (
            volume
            and (not volume.item or volume.item in self._items)
            and self._volume(rated, timing, volume) > volume.above_minutes * 60
        ):
            price = to_units(volume.per_minute)
            text, clause = f"{text} at {as_dollars(price)} a minute", volume.clause
            cents = quote.cents(rated.seconds * price)
        return _post(self.sums, rated, text, clause, cents, rated.seconds)

    def _volume(self, rated: Rated, timing: Timing, volume: Volume) -> int:
        own = self._in_all[_counter(rated, timing)]
        return max(own, self._by_kind[rated.call.kind]) if volume.shared else own

    @cached_property
    def _in_all(self) -> Counter[str]:
        seconds = Counter(self._used_before)
        for rated in self._calls:
            if timing := rated.quote.timing:
                seconds[_counter(rated, timing)] += rated.seconds
        return seconds

    @cached_property
    def _by_kind(self) -> Counter[str]:
        seconds = Counter[str]()
        for each in chain[Rated | Held](self._calls, self._unpriced):
            seconds[each.call.kind] += toll_seconds(each)
        return seconds

    def _fee(self, rated: Rated, fee: Fee) -> int:
        kind, clause = rated.quote.kind, fee.rule.clause
        if not (fee.of_kind and fee.cents):
            return _post(self.sums, rated, fee.text, clause, fee.cents)
        if self._exemptions.intersection(kind.exempt):
            return _post(self.sums, rated, f"{fee.text}, exempt", clause, 0)
        if allowance := rated.quote.prices.allowances.get(kind.allowance):
            counter = f"{rated.tariff}allowances.{kind.allowance}"
            self.used[counter] += 1
            units = max(self._lines, 1) if allowance.per == "line" else 1
            if self.used[counter] <= allowance.calls * units:
                return _post(
                    self.sums, rated, f"{fee.text}, within the allowance", allowance.clause, 0
                )
        if self._exemptions.intersection(kind.credited):
            _post(self.credits, rated, f"{fee.text}, credit for exemption", clause, -fee.cents)
        return _post(self.sums, rated, fee.text, clause, fee.cents)


def _post(sums: _Sums, rated: Rated, text: str, clause: str, cents: int, seconds: int = 0) -> int:
    quote = rated.quote
    counts = quote.kind.counts_toward_minimum
    key = (text, clause, quote.kind_id, quote.jurisdiction, rated.toll, counts, rated.tariff)
    if (line := sums.get(key)) is None:
        line = sums[key] = [0, 0, 0]
    line[0] += cents
    line[1] += 1
    line[2] += seconds
    return cents
