"""The filters that templates may use. None depends on the locale."""

import re
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal

from tollbook.domain.core.dates import MONTH_NAMES
from tollbook.domain.core.money import dollars
from tollbook.domain.core.reasons import count


def long_day(day: date) -> str:
    return f"{MONTH_NAMES[day.month - 1]} {day.day}, {day.year}"


def short_day(day: date) -> str:
    return f"{MONTH_NAMES[day.month - 1][:3]} {day.day}, {day.year}"


def time_of_day(instant: datetime) -> str:
    return f"{instant.hour % 12 or 12}:{instant.minute:02} {'am' if instant.hour < 12 else 'pm'}"


def minutes(seconds: int) -> str:
    return f"{seconds // 60:,}:{seconds % 60:02}"


def phone(number: str) -> str:
    """A North American number in its usual form, and any other as it stands."""
    found = re.fullmatch(r"(?:\+?1)?([2-9]\d\d)(\d{3})(\d{4})", number)
    return "({}) {}-{}".format(*found.groups()) if found else number


def address_lines(address: str) -> list[str]:
    """Its own lines; else the street, and then the town with its state."""
    if "\n" in address:
        return address.splitlines()
    street, *town = address.rsplit(", ", 2)
    return [street, ", ".join(town)] if len(town) == 2 else [address]


def percent(figure: Decimal) -> str:
    return f"{figure.normalize():f}%"


FILTERS: dict[str, Callable[..., object]] = {
    "address_lines": address_lines,
    "count_of": count,
    "day": long_day,
    "dollars": dollars,
    "minutes": minutes,
    "percent": percent,
    "phone": phone,
    "short_day": short_day,
    "time": time_of_day,
}
