"""Lays a call over the rate periods, a stretch at a time."""

from bisect import bisect_right
from datetime import UTC, datetime, time, timedelta
from functools import lru_cache
from itertools import accumulate, groupby
from zoneinfo import ZoneInfo

from attrs import frozen

from tollbook.domain.core.dates import ONE_DAY, from_ordinal
from tollbook.tariffs.prices.periods import MINUTES_A_DAY, Periods
from tollbook.tariffs.schema.calendar import Holidays

Stretch = tuple[str, int, int]
"""A period, the seconds billed in it, and their price a minute."""

_MINUTE, _SECOND = timedelta(minutes=1), timedelta(seconds=1)


def on_holiday(period: str) -> str:
    return f"holiday {period}"


@frozen
class _Day:
    """Its seconds are those elapsed since midnight, which a clock change does not disturb."""

    zone: ZoneInfo | None
    ordinal: int
    ends: list[int]
    periods: list[str]
    midnight: datetime | None
    """In UTC; given only for a day on which the clocks change."""


class Clock:
    def __init__(self, periods: Periods, holidays: Holidays) -> None:
        self._week = [periods.of_each_minute(weekday) for weekday in range(7)]
        self._holidays = holidays if periods.holiday else Holidays(clause="")
        self._day = lru_cache(maxsize=4096)(self._lay_out)
        self._last = _Day(None, 0, [], [], None)

    def cost(
        self,
        prices: dict[str, tuple[int, int]],
        zone: ZoneInfo,
        start: datetime,
        first: int,
        step: int,
        seconds: int,
        stretches: list[Stretch] | None,
    ) -> int:
        """Seconds times price, each increment at the price of the period in which it starts."""
        day = self._last
        if day.ordinal != (ordinal := start.toordinal()) or day.zone is not zone:
            day = self._last = self._day(zone, ordinal)
        if day.midnight is None:
            now = start.hour * 3600 + start.minute * 60 + start.second
        else:
            now = (start.replace(tzinfo=zone) - day.midnight) // _SECOND
        cost = 0
        while True:
            at = bisect_right(day.ends, now)
            period, room = day.periods[at], day.ends[at] - now
            opening, additional = prices[period]
            span = seconds if seconds <= room else max(first, room + (first - room) % step)
            cost += first * opening + (span - first) * additional
            if stretches is not None:
                stretches += [(period, first, opening), (period, span - first, additional)]
            if span == seconds:
                return cost
            now, seconds, first = now + span, seconds - span, 0
            while now >= day.ends[-1]:
                now -= day.ends[-1]
                ordinal += 1
                day = self._day(zone, ordinal)

    def _lay_out(self, zone: ZoneInfo, ordinal: int) -> _Day:
        day = from_ordinal(ordinal)
        midnight, next_midnight = (
            datetime.combine(each, time(), zone).astimezone(UTC) for each in (day, day + ONE_DAY)
        )
        length, minutes = (next_midnight - midnight) // _MINUTE, self._week[day.weekday()]
        if changes := length != MINUTES_A_DAY:
            on_the_wall = ((midnight + n * _MINUTE).astimezone(zone) for n in range(length))
            minutes = [minutes[wall.hour * 60 + wall.minute] for wall in on_the_wall]
        runs = [(period, len(list(run)) * 60) for period, run in groupby(minutes)]
        holiday = day in self._holidays
        return _Day(
            zone,
            ordinal,
            ends=list(accumulate(seconds for _, seconds in runs)),
            periods=[on_holiday(period) if holiday else period for period, _ in runs],
            midnight=midnight if changes else None,
        )
