"""What a term agreement has saved a customer on calls."""

from datetime import date
from decimal import Decimal

from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.money import ZERO, total
from tollbook.ledger.billing.draft import Draft, Month
from tollbook.ledger.billing.steps import month_lines
from tollbook.ledger.calls.account_calls import AccountCalls
from tollbook.ledger.case import Case
from tollbook.ledger.service.cycle import Cycle
from tollbook.tariffs.prices import Prices
from tollbook.tariffs.rating.quote import Rated


def discount_enjoyed(case: Case, since: date, day: date) -> Decimal:
    """The term's calls at the base rate, less what they cost with the minimum charges."""
    then = case.through(day)
    calls = [rated for rated in _calls(then) if since <= rated.start.date() <= day]
    if not (saved := total(_saving(then, rated) for rated in calls)):
        return ZERO
    draft = Draft(then, day)
    for period in Cycle(then).periods(since, day + ONE_DAY):
        within = [rated for rated in calls if period.start <= rated.start.date() < period.end]
        lines = month_lines(Month(draft, period, within))
        saved -= total(line.amount for line in lines if line.category == "minimum")
    return max(saved, ZERO)


def _calls(case: Case) -> list[Rated]:
    held = AccountCalls(case)
    ids = ((position, n) for position, b in held.batches.items() for n in range(len(b.calls)))
    found = map(held.rate, filter(None, map(held.call, ids)))
    return sorted((each for each in found if isinstance(each, Rated)), key=lambda each: each.start)


def _saving(case: Case, rated: Rated) -> Decimal:
    timing, day = rated.quote.timing, rated.start.date()
    if not (timing and timing.rate.least_term) or timing.rate.per_minute is None:
        return ZERO
    prices = case.tariff.on(day).part(Prices)
    plan = prices.plans[case.services.on(day).plan or prices.default_plan]
    for base in (prices.rates[name] for name in plan.rates):
        if not base.least_term and base.to == timing.rate.to and base.per_minute is not None:
            return (base.per_minute - timing.rate.per_minute) * rated.seconds / 60
    return ZERO
