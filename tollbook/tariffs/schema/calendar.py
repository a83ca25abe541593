"""A filing's holidays and working days."""

from datetime import date
from functools import cache
from typing import Annotated, Literal, Self, get_args

from attrs import frozen

from tollbook.domain.core.dates import ONE_DAY, Day, add_days
from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.values import Kind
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


Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEK: tuple[Weekday, ...] = get_args(Weekday)


def _day_of_year(value: object) -> str:
    try:
        return f"{date.fromisoformat(f'2000-{value}'):%m-%d}"
    except ValueError:
        raise InvalidValue(f"{value!r} is not a month and a day, such as '12-24'") from None


DayOfYear = Annotated[str, Kind("text", _day_of_year)]


@cache
def _holidays(year: int, state: str, observed: bool) -> dict[date, set[str]]:
    """The nation's, or a state's with those of the nation that it keeps."""
    from holidays import country_holidays

    days = country_holidays("US", state or None, year, observed=observed, language="en_US")
    plain = str.maketrans(" ", "-", "'.")
    return {
        day: {name.lower().translate(plain).removesuffix("-(observed)") for name in names}
        for day in list(days)
        if (names := days.get_list(day))
    }


@frozen(kw_only=True)
class Holidays(Rule):
    """The days, besides weekends, that are no working days. Listing one bars nothing by itself: a
    rule must use it, by `working_days`, `rolls` or `barred`."""

    days: tuple[Holiday, ...] = ()
    """Federal holidays, by name."""
    state: str = ""
    """A state's postal code, for all of its holidays as the `holidays` package has them."""
    observed: bool = False
    """One that falls on a weekend is also kept on the weekday that stands for it."""
    yearly: tuple[DayOfYear, ...] = ()
    """The carrier's own holidays of every year, as `["12-24"]`."""
    dates: tuple[Day, ...] = ()
    """Single days, as `[2025-11-28]`."""
    also: tuple[Self, ...] = ()
    """Further lists. They count for periods and barred days, and never for a price."""

    def __attrs_post_init__(self) -> None:
        if self.state:
            from holidays.countries.united_states import UnitedStates

            if self.state not in UnitedStates.subdivisions:
                raise InvalidValue(f"state {self.state!r} is not a postal code, such as 'PA'")

    def __contains__(self, day: date) -> bool:
        """By this list alone."""
        if self.state and day in _holidays(day.year, self.state, self.observed):
            return True
        if self.days and not _holidays(day.year, "", self.observed).get(day, set()).isdisjoint(
            self.days
        ):
            return True
        return day in self.dates or (bool(self.yearly) and f"{day:%m-%d}" in self.yearly)

    @property
    def is_empty(self) -> bool:
        own = self.days or self.state or self.yearly or self.dates
        return not own and all(each.is_empty for each in self.also)

    def is_holiday(self, day: date) -> bool:
        return day in self or any(each.is_holiday(day) for each in self.also)

    def is_working_day(self, day: date) -> bool:
        return day.weekday() < 5 and not self.is_holiday(day)

    def working_day_from(self, day: date) -> date:
        """That day, or the next that is one. A year without any is taken to have one."""
        days = (add_days(day, n) for n in range(366))
        return next(filter(self.is_working_day, days), day)

    def add_working_days(self, day: date, days: int) -> date:
        for _ in range(days):
            day = self.working_day_from(day + ONE_DAY)
        return day
