"""A period: how long, counted from what, and whether it may end on a day off."""

from datetime import date
from typing import ClassVar, Literal

from attrs import frozen

from tollbook.domain.core.dates import add_days, add_months
from tollbook.domain.core.errors import InvalidKey, InvalidValue
from tollbook.domain.core.reasons import count
from tollbook.domain.core.values import Days, Months
from tollbook.tariffs.schema.calendar import Holidays
from tollbook.tariffs.schema.rule import Rule

Start = Literal["bill", "due", "next-bill", "notice", "suspension", "disconnection", "final-bill"]

STARTS: dict[Start, str] = {
    "bill": "the bill's date",
    "due": "the due date",
    "next-bill": "the next bill",
    "notice": "the notice",
    "suspension": "the suspension",
    "disconnection": "disconnection",
    "final-bill": "the final bill",
}


@frozen(kw_only=True, slots=False)
class Period:
    """A length of time. A bare number is so many days.

    Give one of `days`, `working_days`, `months` and `day_of_month`. The day from which a period is
    counted is not one of its days. A table merges with the one that it extends, so a new kind of
    length must remove the old one: `due = { days = false, day_of_month = 15 }`.
    """

    bare: ClassVar[str] = "days"

    days: Days | None = None
    working_days: Days | None = None
    """They leave out weekends and the tariff's holidays."""
    months: Months | None = None
    day_of_month: int | None = None
    """It ends on the next such day, or on the last of a shorter month."""
    counted_from: Start | None = None
    """What it is counted from, where its rule allows a choice."""
    rolls: bool = False
    """If it would end on a weekend or a holiday, it ends on the next working day."""

    def __attrs_post_init__(self) -> None:
        given = [key for key in _LENGTHS if getattr(self, key) is not None]
        if not given and self.counted_from != "next-bill":
            raise InvalidKey("is missing, and no other length is given", key="days")
        if len(given) > 1:
            raise InvalidValue(
                f"give one length, not {' and '.join(given)}; "
                "set one that comes from another file to false"
            )
        if self.day_of_month is not None and not 1 <= self.day_of_month <= 31:
            raise InvalidKey("must lie between 1 and 31", key="day_of_month")

    def __str__(self) -> str:
        """Its length alone."""
        if self.day_of_month:
            return f"the time until day {self.day_of_month} of the month"
        if self.working_days is not None:
            return count(self.working_days, "working day")
        return count(self.days or 0, "day") if self.months is None else count(self.months, "month")

    @property
    def is_nothing(self) -> bool:
        return not any(getattr(self, key) for key in _LENGTHS)

    def end(self, start: date, holidays: Holidays) -> date:
        """Its last day."""
        return self.rolled(self.unrolled(start, holidays), holidays)

    def unrolled(self, start: date, holidays: Holidays) -> date:
        if self.day_of_month:
            day = add_months(start, 0, self.day_of_month)
            return day if day > start else add_months(start, 1, self.day_of_month)
        if self.working_days:
            return holidays.add_working_days(start, self.working_days)
        return add_months(start, self.months) if self.months else add_days(start, self.days or 0)

    def rolled(self, day: date, holidays: Holidays) -> date:
        return holidays.working_day_from(day) if self.rolls else day


_LENGTHS = "days", "working_days", "months", "day_of_month"


@frozen(kw_only=True)
class TimeLimit(Rule, Period):
    """A rule that is a period, whose place says what it is counted from."""

    def __attrs_post_init__(self) -> None:
        Period.__attrs_post_init__(self)
        counts_from(self, "")


def counts_from(period: Period | None, key: str, *starts: Start) -> None:
    """A rule's check of one of its periods. With no `starts`, the rule says what begins it."""
    if period and period.counted_from and period.counted_from not in starts:
        problem = f"must be {' or '.join(starts)}" if starts else "cannot be chosen for this period"
        raise InvalidKey(problem, key=f"{key}.counted_from".lstrip("."))
