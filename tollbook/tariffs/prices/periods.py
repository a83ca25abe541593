"""The rate periods of a week."""

import re

from attrs import Factory, frozen

from tollbook.domain.core.errors import InvalidValue
from tollbook.tariffs.schema.calendar import WEEK, Weekday
from tollbook.tariffs.schema.rule import Rule

MINUTES_A_DAY = 24 * 60


def _minute(time: str) -> int:
    if not re.fullmatch("([01][0-9]|2[0-3]):[0-5][0-9]|24:00", time):
        raise InvalidValue(f"{time!r} is not a time such as '08:00'")
    return int(time[:2]) * 60 + int(time[3:])


@frozen(kw_only=True)
class Hours:
    days: tuple[Weekday, ...]
    start: str
    """A time such as `"08:00"`."""
    until: str
    """Up to, but not including."""

    def __attrs_post_init__(self) -> None:
        if _minute(self.start) >= _minute(self.until):
            raise InvalidValue("start must come before until")


@frozen(kw_only=True)
class Periods(Rule):
    """The rate periods of a week."""

    hours: dict[str, Hours] = Factory(dict)
    """By the period's name."""
    otherwise: str = "any"
    """The period of all remaining time."""
    holiday: str = ""
    """On a holiday no minute costs more than in this period."""

    def __attrs_post_init__(self) -> None:
        if self.holiday and self.holiday not in self.names:
            raise InvalidValue(f"holiday names {self.holiday!r}, which is not a period")
        for weekday in range(7):
            self.of_each_minute(weekday)

    @property
    def names(self) -> list[str]:
        return [*self.hours, self.otherwise]

    def of_each_minute(self, weekday: int) -> list[str]:
        minutes = [self.otherwise] * MINUTES_A_DAY
        for name, hours in self.hours.items():
            if WEEK[weekday] in hours.days:
                start, until = _minute(hours.start), _minute(hours.until)
                if taken := set(minutes[start:until]) - {self.otherwise}:
                    raise InvalidValue(f"hours.{name} overlaps hours.{min(taken)}")
                minutes[start:until] = [name] * (until - start)
        return minutes
