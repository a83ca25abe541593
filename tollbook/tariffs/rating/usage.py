"""Prices a billing period's calls together: bundles, allowances, accumulated time and volume."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from attrs import evolve, frozen

from tollbook.domain.money import ZERO, from_cents, to_cents, total
from tollbook.tariffs.rating.quote import Fee, Jurisdiction, Rated, Timing, as_dollars, to_units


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


@frozen
class Usage:
    lines: tuple[UsageLine, ...]
    charges: tuple[Decimal, ...]
    """What each call comes to in the end, in the order given. They add up to the lines."""
    minutes: int
    """Billable minutes at the plan's own rates, for `Prices.minimum`."""
    used: dict[str, int]
    """Seconds of each rate and calls of each allowance, to carry into more of the same period."""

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
) -> Usage:
    """`calls` come in the order in which they began; `items` are those the account has ordered."""
    period = _Period(calls, exemptions, lines, items, used or {})
    charges = tuple(from_cents(period.add(rated)) for rated in calls)
    return Usage(
        lines=tuple(
            evolve(UsageLine(*key), amount=from_cents(cents), calls=number, seconds=seconds)
            for key, (cents, number, seconds) in period.sums.items()
        ),
        charges=charges,
        minutes=sum(rated.seconds for rated in calls if rated.quote.kind.plan_rates) // 60,
        used=dict(period.used),
    )


def _counter(timing: Timing) -> str:
    return f"rates.{timing.rate_id}"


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
    ) -> None:
        self._exemptions, self._lines, self._items = set(exemptions), lines, items
        self.used, self._in_all = Counter(used), Counter(used)
        for rated in calls:
            if timing := rated.quote.timing:
                self._in_all[_counter(timing)] += rated.seconds
        self.sums: dict[tuple[str, str, str, Jurisdiction, bool, bool], tuple[int, int, int]] = {}

    def add(self, rated: Rated) -> int:
        """Puts a call on the lines, and returns its cents."""
        if not rated.call.seconds:
            return 0
        fees, cents = rated.quote.fees(rated.call), 0
        if timing := rated.quote.timing:
            alone = to_cents(rated.charge) - sum(fee.cents for fee in fees)
            cents = self._time(rated, timing, alone)
        return cents + sum(self._fee(rated, fee) for fee in fees)

    def _time(self, rated: Rated, timing: Timing, cents: int) -> int:
        rate, quote = timing.rate, rated.quote
        text, clause, volume = rate.text, rate.clause, rate.volume
        before = self.used[_counter(timing)]
        after = self.used[_counter(timing)] = before + rated.seconds
        if rate.included_minutes:
            beyond = max(after - max(before, rate.included_minutes * 60), 0)
            cents = quote.cents(beyond * timing.flat)
        elif rate.accumulated:
            so_far, with_it = (
                quote.cents(_whole_minutes(n) * timing.flat) for n in (before, after)
            )
            cents = with_it - so_far
        elif (
            volume
            and (not volume.item or volume.item in self._items)
            and self._in_all[_counter(timing)] > volume.above_minutes * 60
        ):
            price = to_units(volume.per_minute)
            text, clause = f"{text} at {as_dollars(price)} a minute", volume.clause
            cents = quote.cents(rated.seconds * price)
        return self._post(rated, text, clause, cents, rated.seconds)

    def _fee(self, rated: Rated, fee: Fee) -> int:
        kind, clause = rated.quote.kind, fee.rule.clause
        if not (fee.of_kind and fee.cents):
            return self._post(rated, fee.text, clause, fee.cents)
        if self._exemptions.intersection(kind.exempt):
            return self._post(rated, f"{fee.text}, exempt", clause, 0)
        if allowance := rated.quote.prices.allowances.get(kind.allowance):
            counter = f"allowances.{kind.allowance}"
            self.used[counter] += 1
            units = max(self._lines, 1) if allowance.per == "line" else 1
            if self.used[counter] <= allowance.calls * units:
                return self._post(rated, f"{fee.text}, within the allowance", allowance.clause, 0)
        cents = self._post(rated, fee.text, clause, fee.cents)
        if self._exemptions.intersection(kind.credited):
            cents += self._post(rated, f"{fee.text}, credit for exemption", clause, -fee.cents)
        return cents

    def _post(self, rated: Rated, text: str, clause: str, cents: int, seconds: int = 0) -> int:
        counts = rated.quote.kind.counts_toward_minimum
        key = (text, clause, rated.category, rated.jurisdiction, rated.toll, counts)
        amount, number, time = self.sums.get(key, (0, 0, 0))
        self.sums[key] = (amount + cents, number + 1, time + seconds)
        return cents
