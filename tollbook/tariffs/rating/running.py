"""Prices a stream of calls that belong to no book."""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from tollbook.domain.core.money import from_cents
from tollbook.tariffs.rating.call import Call
from tollbook.tariffs.rating.quote import Held, Rated
from tollbook.tariffs.rating.rater import Rater
from tollbook.tariffs.rating.usage import pooled_cents


def running(rater: Rater, calls: Iterable[Call]) -> Iterator[Rated | Held]:
    """Bundles and accumulated time run by `account` and calendar month, in the order given.

    Allowances, volume rates and minimums depend on an account's service, and are left out.
    """
    alone = map(rater.rate, calls)
    return _pooled(alone) if rater.pools_time else alone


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
