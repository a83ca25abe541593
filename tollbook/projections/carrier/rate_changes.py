"""Changes of rates and terms that need notice, and whether they had it."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any

from attrs import frozen

from tollbook.domain.carrier.promotions import NoticeKind, RateNoticeGiven
from tollbook.domain.carrier.tariff import adoption_on, adoptions_in_effect
from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.reasons import Reason, count
from tollbook.tariffs.corrections import rebased
from tollbook.tariffs.schema.billing import Billing
from tollbook.tariffs.schema.promotions import Notice, Promotions
from tollbook.tariffs.source import Source
from tollbook.tariffs.tariff import Tariff

Key = tuple[str, ...]

_PRICES = {"monthly", "installation", "amount", "per_minute", "per_call", "first", "additional"}
_PRICE_TABLES = {"terms", "bands"}
_NOT_TERMS = {
    "name",
    "extends",
    "format",
    "carrier",
    "commission",
    "coverage",
    "documents",
    "prices",
}
_REMARKS = {"clause", "reading", "text", "effective", "adds"}


@frozen
class Change:
    day: date
    reason: Reason
    noticed: bool
    """Whether the book holds a notice of it, in time or not."""


@frozen(kw_only=True)
class RatesMayRise:
    """Whether enough notice has been given for an increase on a day. It is true if so."""

    tariff: str
    on: date
    eligible: bool
    reasons: tuple[Reason, ...]

    def __bool__(self) -> bool:
        return self.eligible


def can_raise_rates(tariff: Tariff, day: date) -> RatesMayRise:
    """Whether an increase that takes effect on a day has had its notice."""
    rules = tariff.on(day - ONE_DAY).part(Promotions)
    reason = Reason("The tariff asks for no notice of an increase.", "")
    if rule := rules.increase_notice or rules.terms_notice:
        reason = _change(tariff, rule, "revision", day, "An increase").reason
    return RatesMayRise(tariff=tariff.id, on=day, eligible=reason.met, reasons=(reason,))


def revisions(tariff: Tariff) -> Iterator[Change]:
    """Those that need notice under the edition that they replace.

    A first adoption is none. Nor is a correction of the shipped text, also where it comes with a
    revision: the earlier texts are read over the same copy of it as the later.
    """
    adoptions = adoptions_in_effect(tariff.facts)
    if len(adoptions) < 2:
        return
    for before, day in pairwise(tariff.change_days()):
        if day < adoptions[1].on:
            continue
        rules = tariff.on(before).part(Promotions)
        earlier = rebased(*(adoption_on(tariff.facts, each).texts for each in (before, day)))
        old, new = dict(_leaves(Source(earlier).on(before))), dict(_leaves(tariff.on(day).document))
        raised = [key for key in old if _is_price(key) and new.get(key, old[key]) > old[key]]
        changed = [key for key in old if _is_term(key) and new.get(key) != old[key]]
        if raised and (rule := rules.increase_notice or rules.terms_notice):
            yield _change(tariff, rule, "revision", day, f"The increase of {_named(raised)}")
        elif changed and rules.terms_notice:
            yield _change(
                tariff, rules.terms_notice, "revision", day, f"The change of {_named(changed)}"
            )


def usf_changes(tariff: Tariff) -> Iterator[Change]:
    for day in usf_change_days(tariff):
        if rule := tariff.on(day - ONE_DAY).part(Promotions).state_usf_notice:
            old, new = recovery_factor(tariff, day - ONE_DAY), recovery_factor(tariff, day)
            what = f"The change of the state USF factor from {old}% to {new}%"
            yield _change(tariff, rule, "state-usf", day, what)


def usf_change_days(tariff: Tariff) -> Iterator[date]:
    """A factor that is supplied for the first time is no change."""
    for before, day in pairwise(tariff.change_days("state-usf")):
        if recovery_factor(tariff, before) not in (None, recovery_factor(tariff, day)):
            yield day


def recovery_factor(tariff: Tariff, day: date) -> Decimal | None:
    supplied = tariff.rate("state-usf", day)
    return tariff.on(day).part(Billing).state_usf.percent if supplied is None else supplied


def _change(tariff: Tariff, rule: Notice, kind: NoticeKind, day: date, what: str) -> Change:
    """A notice serves the first change on or after the day that it names."""
    days = tariff.change_days("state-usf") if kind == "state-usf" else tariff.change_days()
    since = max((each for each in days if each < day), default=date.min)
    notices = tariff.facts.of(RateNoticeGiven)
    serving = [n for n in notices if n.kind == kind and since < n.first_day <= day]
    if not serving:
        text = f"{what} on {day} needs {count(rule.days, 'day')} of notice, and none is recorded."
        return Change(day, rule.reason(False, text, on=day), noticed=False)
    best = min(serving, key=lambda notice: _earliest(rule, notice))
    earliest = _earliest(rule, best)
    text = f"{what} on {day} had notice on {best.on}, which allows it from {earliest}."
    return Change(day, rule.reason(earliest <= day, text, [best], day), noticed=True)


def _earliest(rule: Notice, notice: RateNoticeGiven) -> date:
    return add_days(notice.on, rule.days_for(notice.competitive))


def _leaves(value: Any, key: Key = ()) -> Iterator[tuple[Key, Any]]:
    if isinstance(value, dict):
        for name, each in value.items():
            yield from _leaves(each, (*key, name))
    elif isinstance(value, list) and "bands" in key:
        yield from (((*key, str(n)), each) for n, each in enumerate(value, 1))
    else:
        yield key, value


def _is_price(key: Key) -> bool:
    if key[0] not in ("prices", "orders", "assistance") or {"steps", "business_steps"} & {*key}:
        return False
    if key[0] == "assistance":
        return key[-1] == "monthly"
    return key[-1] in _PRICES or (key[0] == "prices" and bool(_PRICE_TABLES & {*key[3:4]}))


def _is_term(key: Key) -> bool:
    return key[0] not in _NOT_TERMS and key[-1] not in _REMARKS and not _is_price(key)


def _named(keys: list[Key]) -> str:
    more = f" and {len(keys) - 1} more" if len(keys) > 1 else ""
    return f"{'.'.join(keys[0])}{more}"
