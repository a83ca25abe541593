"""Prices a stream of calls that belong to no book."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from attrs import evolve
from msgspec.structs import replace

from tollbook.domain.calls.events import DialPlanSet
from tollbook.domain.core.money import from_cents
from tollbook.tariffs.rating.call import Call
from tollbook.tariffs.rating.dial_plan import NO_PLAN, DialPlan
from tollbook.tariffs.rating.quote import Held, Rated
from tollbook.tariffs.rating.rater import Rater
from tollbook.tariffs.rating.usage import pooled_cents

NO_TOLL = {"internal": "Internal call", "received": "Received call"}


def running(
    rater: Rater, blocks: Iterable[Sequence[Call]], plan: DialPlanSet | None = None
) -> Iterator[Rated | Held]:
    """Bundles and accumulated time run by `account` and calendar month, in the order given.

    Allowances, volume rates and minimums depend on an account's service, and are left out.
    """
    alone = chain.from_iterable(_alone(rater, blocks, plan))
    return _pooled(alone) if rater.pools_time else alone


def _alone(
    rater: Rater, blocks: Iterable[Sequence[Call]], plan: DialPlanSet | None
) -> Iterator[Iterable[Rated | Held]]:
    compiled = DialPlan(plan) if plan else NO_PLAN

    def as_dialled(given: Call) -> Rated | Held:
        in_force = plan and plan.on <= given.start.date()
        if not (in_force or given.forwarded_by):
            return rater.rate(given)
        call, way = (compiled if in_force else NO_PLAN).applied(given, is_ours=bool)
        return rater.rate(call) if way == "outgoing" else _free(rater, call, NO_TOLL[way])

    for calls in blocks:
        needs_plan = plan or [call for call in calls if call.forwarded_by]
        yield map(as_dialled, calls) if needs_plan else rater.rate_each(calls)


def _free(rater: Rater, call: Call, text: str) -> Rated | Held:
    rated = rater.rate(replace(call, seconds=0))
    if isinstance(rated, Held) or not call.seconds:
        return rated
    quote = evolve(rated.quote, kind=evolve(rated.quote.kind, text=text, clause=""))
    return replace(rated, call=call, quote=quote)


def _pooled(calls: Iterable[Rated | Held]) -> Iterator[Rated | Held]:
    used: dict[tuple[str, int, int, str], int] = {}
    for rated in calls:
        if isinstance(rated, Rated) and (timing := rated.quote.timing) and timing.rate.pooled:
            key = rated.call.account, rated.start.year, rated.start.month, timing.rate_id
            before = used.get(key, 0)
            used[key] = before + rated.seconds
            fees = sum(fee.cents for fee in rated.quote.fees(rated.call))
            yield replace(rated, charge=from_cents(pooled_cents(rated, timing, before) + fees))
        else:
            yield rated
