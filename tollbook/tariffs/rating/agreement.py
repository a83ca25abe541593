"""Whether a call can be priced without knowing its distance or its LATA."""

from attrs import evolve

from tollbook.tariffs.rating.quote import Hold, Quote


def agreed(outcomes: list[list[Quote | Hold]]) -> Quote | Hold:
    """`outcomes` has a row for each distance that the call may have, a column for each LATA."""
    prices = [[_price(outcome) for outcome in row] for row in outcomes]
    quotes = (outcome for row in outcomes for outcome in row if isinstance(outcome, Quote))
    clause = next((quote.timing.rate.clause for quote in quotes if quote.timing), "")
    if any(row != prices[-1] for row in prices):
        reason = "the price depends on the distance: give miles, or rate centers for both numbers"
        return Hold("distance-unknown", reason, clause)
    if prices[-1][0] != prices[-1][-1]:
        reason = "the price depends on the LATA: give lata, or rate centers with their LATAs"
        return Hold("lata-unknown", reason, clause)
    farthest = outcomes[-1][0]
    if len(outcomes) > 1 and isinstance(farthest, Quote) and (timing := farthest.timing):
        row = "the same in every mileage band" if timing.by_period else timing.row
        return evolve(farthest, timing=evolve(timing, row=row))
    return farthest


def _price(outcome: Quote | Hold) -> object:
    if isinstance(outcome, Hold) or not (timing := outcome.timing):
        return None
    rate = timing.rate
    counted_in = timing.rate_id if rate.included_minutes or rate.accumulated or rate.volume else ""
    time = (timing.first, timing.step, timing.flat, timing.by_period)
    return time, counted_in, rate.per_call, outcome.surcharge
