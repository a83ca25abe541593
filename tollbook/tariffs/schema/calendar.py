"""A filing's holidays and working days."""

from datetime import date
from functools import cache
from typing import Literal

from attrs import frozen

from tollbook.domain.core.dates import ONE_DAY
from tollbook.tariffs.schema.rule import Rule

Holiday = Literal[
    "new-years-day",
    "martin-luther-king-jr-day",
    "washingtons-birthday",
    "memorial-day",
    "juneteenth-national-independence-day",
    "independence-day",
    "labor-day",
    "columbus-day",
    "veterans-day",
    "thanksgiving-day",
    "christmas-day",
]


@cache
def _federal_holidays(year: int) -> dict[date, str]:
    from holidays import country_holidays

    days = country_holidays("US", years=year, observed=False, language="en_US")
    plain = str.maketrans(" ", "-", "'.")
    return {day: name.lower().translate(plain) for day, name in days.items()}


@frozen(kw_only=True)
class Holidays(Rule):
    """A holiday is its calendar date; no other day is observed in its place."""

    days: tuple[Holiday, ...] = ()

    def __contains__(self, day: date) -> bool:
        return bool(self.days) and _federal_holidays(day.year).get(day) in self.days

    def add_working_days(self, day: date, days: int) -> date:
        while days:
            day += ONE_DAY
            days -= day.weekday() < 5 and day not in self
        return day
