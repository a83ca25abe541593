"""The calls that count toward a plan's minimum charge.

Where the minimum is `shared`, a call adds its charge under whichever tariff prices it, or the
amount that another system billed for it. One that is held for want of a rate or a price adds
nothing until it is priced. Each interstate or intrastate call also counts toward a shared volume of
minutes, and a held one counts in whole minutes.
"""

from collections.abc import Iterator
from decimal import Decimal

from tollbook.domain.core.money import ZERO
from tollbook.ledger.billing.draft import Month
from tollbook.ledger.calls.agreements import agreement_for
from tollbook.tariffs.prices import CallKind, Prices
from tollbook.tariffs.rating.places import local_start
from tollbook.tariffs.rating.quote import Held, Rated
from tollbook.tariffs.rating.usage import toll_seconds

Counted = tuple[int, Decimal]
"""A call's seconds at a plan's own rates, and what it adds to the sum that must be reached."""


def priced_under(month: Month, tariff: str, plan: str) -> Iterator[Counted]:
    """Those that the bill prices under a tariff: on one plan, or with none named on any."""
    for rated, charge in zip(month.calls, month.usage.charges, strict=True):
        if rated.tariff == tariff and plan in ("", rated.quote.plan):
            yield _counted(rated.quote.kind, rated.seconds, charge)


def priced_otherwise(month: Month, tariff: str, plan: str, prices: Prices) -> Iterator[Counted]:
    """The other toll calls of a plan's lines: another tariff's, another system's, or held."""
    case = month.bill.case
    priced = zip(month.calls, month.usage.charges, strict=True)
    others: list[tuple[Rated | Held, Decimal]] = [x for x in priced if x[0].tariff != tariff]
    others += ((each, really_cost(each)) for each in month.unpriced)
    for each, charge in others:
        if isinstance(each, Rated) and not each.toll:
            continue
        day = local_start(each.call, case.tariff.zone).date()
        had = agreement_for(case, tariff, each.call, day)
        if had and (had.plan or prices.default_plan) == plan:
            yield _counted(_kind(each, prices), toll_seconds(each), charge)


def really_cost(outcome: Rated | Held) -> Decimal:
    """Of a call by itself: what another system billed for it, or else its price if it has one."""
    if outcome.call.billed is not None:
        return outcome.call.billed
    return outcome.charge if isinstance(outcome, Rated) else ZERO


def _kind(outcome: Rated | Held, prices: Prices) -> CallKind | None:
    if isinstance(outcome, Rated):
        return outcome.quote.kind
    dialled = (kind for kind in prices.calls.values() if outcome.call.to[-7:] in kind.dialled)
    return next(dialled, prices.calls.get(outcome.call.kind))


def _counted(kind: CallKind | None, seconds: int, charge: Decimal) -> Counted:
    counts = kind is None or kind.counts_toward_minimum
    return seconds if kind and kind.plan_rates else 0, charge if counts else ZERO
