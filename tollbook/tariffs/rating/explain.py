"""Puts the rating of one call into words."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from tollbook.domain.core.money import dollars, from_cents
from tollbook.domain.core.reasons import Reason, count
from tollbook.tariffs.rating.clock import Stretch
from tollbook.tariffs.rating.quote import Rated, Timing, as_dollars
from tollbook.tariffs.schema.calendar import Holidays


def explained(
    rated: Rated, zone: ZoneInfo, miles: int | None, stretches: list[Stretch], holidays: Holidays
) -> list[Reason]:
    quote, call, day = rated.quote, rated.call, rated.start.date()
    timing = quote.prices.timing
    if not call.seconds:
        return [timing.reason(True, "The call was not answered, so it costs nothing")]
    answered = f"Answered on {rated.start:%A %Y-%m-%d at %H:%M:%S}, {zone.key} time"
    steps = [timing.reason(True, f"{answered}, and lasted {count(call.seconds, 'second')}")]
    if quote.timing:
        steps += _time(rated, quote.timing, miles, stretches, holidays)
    for fee in quote.fees(call):
        amount = f"waived ({fee.waived_by})" if fee.waived_by else dollars(from_cents(fee.cents))
        steps.append(fee.rule.reason(True, f"{fee.text}: {amount}", on=day))
    if allowance := quote.prices.allowances.get(quote.kind.allowance):
        free = f"On a bill, {count(allowance.calls, 'such call')} for each {allowance.per} are free"
        steps.append(allowance.reason(True, free))
    return [*steps, Reason(f"The call costs {dollars(rated.charge)}", rated.clause)]


def _time(
    rated: Rated, timing: Timing, miles: int | None, stretches: list[Stretch], holidays: Holidays
) -> Iterator[Reason]:
    prices, rate = rated.quote.prices, timing.rate
    distance = "" if miles is None else f", over {count(miles, 'mile')}"
    yield prices.scope.reason(True, f"It is {rated.quote.route}{distance}")
    priced_as = ", ".join(filter(None, (rate.text, timing.row)))
    yield rate.reason(True, f"It is priced as {priced_as}", on=rated.start.date())
    steps = f"{count(timing.first, 'second')} and then {timing.step} at a time"
    yield Reason(f"Billed for {count(rated.seconds, 'second')}: {steps}", rate.clause)
    if timing.by_period is None:
        stretches = [("", rated.seconds, timing.flat)]
    for period, seconds, price in (stretch for stretch in stretches if stretch[1]):
        text = f"{count(seconds, 'second')} at {as_dollars(price)} a minute"
        if period in prices.periods.names:
            yield prices.periods.reason(True, f"{text}, in the {period} period")
        elif period:
            yield holidays.reason(True, f"{text}, on a holiday")
        else:
            yield Reason(text, rate.clause)
    cents = rated.quote.cents(sum(seconds * price for _, seconds, price in stretches))
    way = "up to the" if prices.rounding.direction == "up" else "to the nearest"
    yield prices.rounding.reason(True, f"Rounded {way} cent: {dollars(from_cents(cents))}")
    if rate.included_minutes:
        yield Reason(f"On a bill, {rate.included_minutes:,} minutes are included", rate.clause)
    if rate.accumulated:
        yield Reason("On a bill, the period's time is added up before it is priced", rate.clause)
    if volume := rate.volume:
        yield volume.reason(True, f"Above {volume.above_minutes:,} minutes a lower rate may apply")
