"""Billing periods, and the stretches of one in which service and prices stood still."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from attrs import frozen

from tollbook.domain.core.dates import ONE_DAY, add_months, whole_months
from tollbook.domain.core.errors import InvalidValue, MissingFigure
from tollbook.domain.service_order.service import Agreement, Service
from tollbook.ledger.case import Case
from tollbook.ledger.service.monthly import monthly_charges
from tollbook.ledger.service.term import term_on

MONTH = 30
"""The days of every month, for proration."""

Span = tuple[date, date]
"""A first and a last day."""


class Period(NamedTuple):
    """From one bill day up to, but not including, the next."""

    start: date
    end: date
    is_month: bool = True
    """False for the odd days that join one bill day to another."""

    @staticmethod
    @lru_cache(maxsize=1 << 14)
    def around(day: date, bill_day: int) -> "Period":
        start = add_months(day, 0, bill_day)
        if start > day:
            start = add_months(day, -1, bill_day)
        return Period(start, add_months(start, 1, bill_day))

    @property
    def days(self) -> int:
        return (self.end - self.start).days


@frozen
class Stretch:
    first_day: date
    last_day: date
    service: Service
    priced_on: date
    turned: Collection[Agreement] = ()
    """Those of its lines and items that may be in another term than in the stretch before."""

    @property
    def days(self) -> int:
        return (self.last_day - self.first_day).days + 1


def stretches(case: Case, period: Period, today: date) -> Iterator[Stretch]:
    """The days charged, as a bill of `today` sees them: it expects nothing more to change.

    A day is charged for the service that the day before ended with.
    """
    days = case.services.days
    days = days[bisect_left(days, period.start) : bisect_left(days, period.end)]
    ends = {day for day in (*days, *(e.on for e in case.account.changes)) if day <= today}
    ends.update(day - ONE_DAY for day in case.tariff.change_days() if period.start < day <= today)
    first, terms = period.start, dict[Agreement, date]()
    while first < period.end:
        eve = min(first - ONE_DAY, today)
        service = case.services.on(eve)
        agreements = service.agreements
        turned = [each for each in agreements if terms.get(each, date.min) < first]
        terms.update((x, term_on(x, first, case.tariff).last_day or date.max) for x in turned)
        term = term_on(service, first, case.tariff).last_day
        stops = (*ends, term, period.end - ONE_DAY, *map(terms.get, agreements))
        last = min([day for day in stops if day and day >= first])
        if service.started and not case.account.disconnection(eve):
            if first > today and _has_no_price(case, service, first):
                return
            yield Stretch(first, last, service, min(first, today), turned)
        first = last + ONE_DAY


def _has_no_price(case: Case, service: Service, day: date) -> bool:
    """What is offered only for a term is not billed ahead past that term's end."""
    if not any(each.term_notice for each in (service, *service.agreements)):
        return False
    try:
        monthly_charges(case.tariff, service, day)
    except (InvalidValue, MissingFigure):
        return True
    return False


def thirtieths(days: int, period: Period) -> int:
    """A whole period is a month however long it is, and no part of one is more."""
    return MONTH if days == period.days and period.is_month else min(days, MONTH)


def months_between(since: date, until: date) -> Decimal:
    """Whole months, and thirtieths for the days left over. February 28 to March 31 is a month."""
    whole = whole_months(since, until)
    months = whole + Decimal(max((until - add_months(since, whole)).days, 0)) / MONTH
    if since < until and (clamped := add_months(since, 0, until.day)).day < until.day:
        whole = (until.year - since.year) * 12 + until.month - since.month
        return min(months, whole + Decimal((clamped - since).days) / MONTH)
    return months
