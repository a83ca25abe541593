"""Business days and calendar arithmetic.

freezegun swaps `date` and `datetime` for subclasses in every loaded module, and a fast codec
accepts only the real classes. It leaves the `Day` and `Instant` aliases alone, so stored fields
are annotated with them.
"""

from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, Annotated, Any

from tollbook.domain.core.errors import InvalidValue


def _real(kind: type) -> Any:
    return next(base for base in kind.__mro__ if base.__module__ == "datetime")


if TYPE_CHECKING:
    Day = date
    Instant = datetime
else:
    Day = Annotated[_real(date), "day"]
    Instant = Annotated[_real(datetime), "instant"]

DayLike = date | str

from_ordinal: Callable[[int], date] = _real(date).fromordinal

ONE_DAY = timedelta(days=1)
MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
FIRST_DAY = from_ordinal(date(1900, 1, 1).toordinal())
LAST_DAY = from_ordinal(date(2999, 12, 31).toordinal())
_MONTH_LENGTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def as_day(value: object) -> date:
    """A real `date`, from a date or its ISO text."""
    if isinstance(value, str):
        try:
            value = date.fromisoformat(value.strip())
        except ValueError:
            raise InvalidValue(f"{value!r} is not a date such as 2024-03-31") from None
    if isinstance(value, datetime) or not isinstance(value, date):
        raise InvalidValue(f"{value!r} is a {type(value).__name__}; give a date")
    if not FIRST_DAY <= value <= LAST_DAY:
        raise InvalidValue(f"{value} is outside the years {FIRST_DAY.year} to {LAST_DAY.year}")
    return from_ordinal(value.toordinal())


def period_start(since: DayLike, last: date) -> date:
    if (first := as_day(since)) > last:
        raise InvalidValue(f"the period cannot begin on {first}, after its last day, {last}")
    return first


def add_days(day: date, days: int) -> date:
    return day + timedelta(days)


def add_months(day: date, months: int, day_of_month: int | None = None) -> date:
    """Keeps the day of the month, clamped to the month's end: Jan 31, Feb 29, Mar 31."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    leap = month == 1 and year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)
    return day.replace(year, month + 1, min(day_of_month or day.day, _MONTH_LENGTHS[month] + leap))


def whole_months(since: date, until: date) -> int:
    months = 0
    while add_months(since, months + 1) <= until:
        months += 1
    return months


def within_months(then: date, months: int, day: date) -> bool:
    """Whether `then` lies in the months that end on `day`. A day exactly that old is out."""
    return then <= day < add_months(then, months)


def quarter(day: date) -> date:
    """The first day of its calendar quarter."""
    return date(day.year, day.month - (day.month - 1) % 3, 1)
