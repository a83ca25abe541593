"""Dates and times as people write them."""

import re
import unicodedata
from collections.abc import Callable
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import get_args

from tollbook.domain.core.dates import FIRST_DAY, LAST_DAY, MONTH_NAMES, Instant, as_day
from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.money import EXACT

from_iso: Callable[[str], datetime] = get_args(Instant)[0].fromisoformat
"""Gives a real datetime, even under freezegun."""

DayFirst = Callable[[str], bool]
"""Whether the file puts the day first. It is asked only for a cell that depends on it."""

_ZONES = {"z": 0, "utc": 0, "gmt": 0, "edt": 4, "est": 5, "cdt": 5, "cst": 6, "mdt": 6}
_ZONES |= {"mst": 7, "pdt": 7, "pst": 8, "akdt": 8, "akst": 9, "hst": 10}
_TIME = re.compile(
    r"(?:t|,? )(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)?"
    rf" ?(?:(?:utc|gmt)?([-+]\d\d(?::?\d\d)?)|({'|'.join(_ZONES)}))?$",
    re.ASCII,
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR = r"(?P<y>\d{4}|\d\d)"
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.])(\d\d?)\2{_YEAR}(?!\d)", re.ASCII)
_IN_NO_DOUBT = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(?P<y>\d{4})[-/. ](?P<m>\d\d?|[a-z]{3,9})[-/. ](?P<d>\d\d?)",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
        rf"(?P<d>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?P<m>[a-z]{{3,9}})[.,]?[-/ ]?{_YEAR}",
        rf"(?P<m>[a-z]{{3,9}})\.?[-/ ](?P<d>\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ]){_YEAR}",
    )
]
_SERIAL = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?", re.ASCII)
_COMPACT = re.compile(r"^(\d{8})t?(\d\d)(\d\d)(\d\d)(?=z?$)")
_SERIAL_ZERO = from_iso("1899-12-30")
_UNIX_ZERO = from_iso("1970-01-01T00:00Z")


def read_day(cell: str, day_first: DayFirst) -> date:
    """The day as written. A time after it is checked and dropped."""
    return as_day(_read(cell, day_first)[0].date())


def read_moment(cell: str, day_first: DayFirst, *, needs_time: bool = True) -> datetime:
    if len(cell) == 10 and cell.isascii() and cell.isdigit() and cell[0] == "1":
        return _UNIX_ZERO + timedelta(seconds=int(cell))
    moment, timed = _read(cell, day_first)
    if needs_time and not timed:
        raise InvalidValue("it has no time of day; write it as 2024-03-31 14:05:00")
    return moment


def order_proved_by(cell: str) -> str | None:
    if found := _YEAR_LAST.match(_plain(cell)):
        first, second = int(found[1]), int(found[3])
        if 1 <= second <= 12 < first <= 31:
            return "day first"
        if 1 <= first <= 12 < second <= 31:
            return "month first"
    return None


def _plain(cell: str) -> str:
    return _WEEKDAY.sub("", " ".join(unicodedata.normalize("NFKC", cell[:80]).lower().split()))


def _read(cell: str, day_first: DayFirst) -> tuple[datetime, bool]:
    text = _COMPACT.sub(r"\1 \2:\3:\4", _plain(cell))
    if _SERIAL.fullmatch(text):
        seconds = EXACT.multiply(Decimal(text.replace(",", ".")), 86_400)
        return _SERIAL_ZERO + timedelta(seconds=round(seconds)), True
    time = _TIME.search(text)
    year, month, day = _calendar_day(text[: time.start()] if time else text, day_first)
    if not FIRST_DAY.year <= year <= LAST_DAY.year:
        raise InvalidValue(f"it is outside the years {FIRST_DAY.year} to {LAST_DAY.year}")
    try:
        return from_iso(f"{year}-{month:02}-{day:02}{_clock(time) if time else ''}"), bool(time)
    except ValueError as error:
        raise InvalidValue(f"there is no such date or time: {error}") from None


def _calendar_day(text: str, day_first: DayFirst) -> tuple[int, int, int]:
    if found := _YEAR_LAST.fullmatch(text):
        month, day = int(found[1]), int(found[3])
        if month != day and day_first(text):
            month, day = day, month
        return _year(found["y"]), month, day
    for pattern in _IN_NO_DOUBT:
        if found := pattern.fullmatch(text):
            return _year(found["y"]), _month(found["m"]), int(found["d"])
    raise InvalidValue("this is not a date such as 2024-03-31 or 3/31/2024")


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= 69 else 2000)


def _month(word: str) -> int:
    if word.isdigit():
        return int(word)
    for number, name in enumerate(MONTH_NAMES, 1):
        if name.lower().startswith(word):
            return number
    raise InvalidValue(f"{word!r} is not the English name of a month")


def _clock(time: re.Match[str]) -> str:
    hours, minute, second, fraction, half, offset, zone = time.groups("")
    hour = int(hours)
    if half and hour <= 12:
        hour = hour % 12 + (12 if half == "p" else 0)
    elif half == "a":
        raise ValueError(f"{hour} is not an hour of the morning")
    if zone:
        offset = f"-{_ZONES[zone]:02}:00"
    return f"T{hour:02}:{minute}:{second or '00'}.{fraction[:6]:0<6}{offset}"
