"""Amounts as people write them."""

import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal

from tollbook.adapters.files.limits import LONGEST_NUMBER
from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.money import exact

_PLAIN = re.compile(r"[0-9]{1,12}(?:\.[0-9]{1,2})?")
_DRESSED = re.compile(
    r"(?P<before>(?:[-+($ ]|US\$|USD)*)(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)"
    r"(?P<power>E[-+]?[0-9]{1,2})?(?P<after>(?:[-)$% ]|USD)*)"
)
_WITH_MARK = {
    ".": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}([,' ])[0-9]{3}(?:\1[0-9]{3})*)(?:\.[0-9]*)?"),
    ",": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}([.' ])[0-9]{3}(?:\1[0-9]{3})*)(?:,[0-9]+)?"),
}
_SIGNS = {"": "", "+": "", "-": "-", "()": "-"}


def read_number(cell: str, mark_for: Callable[[str, bool], str]) -> Decimal:
    """`mark_for(cell, in_doubt)` gives the file's decimal mark. It is asked only at need."""
    if _PLAIN.fullmatch(cell):
        return Decimal(cell)
    readings = readings_of(cell)
    if not readings:
        raise InvalidValue("this is not a number such as 1200.50")
    if "." in readings and readings["."] == readings.get(",", readings["."]):
        return exact(readings["."])
    return exact(readings[mark_for(cell, len(readings) > 1)])


def read_count(cell: str, mark_for: Callable[[str, bool], str]) -> int:
    number = read_number(cell, mark_for)
    if number != int(number) or "%" in cell:
        raise InvalidValue("this is not a whole number")
    return int(number)


def mark_proved_by(cell: str) -> str | None:
    readings = readings_of(cell)
    return next(iter(readings)) if len(readings) == 1 else None


def readings_of(cell: str) -> dict[str, str]:
    """The cell as a plain number, under each decimal mark with which it makes sense."""
    if len(cell) > LONGEST_NUMBER:
        return {}
    plain = unicodedata.normalize("NFKC", cell).upper()
    found = _DRESSED.fullmatch(re.sub("[\u2212\u2013]", "-", plain).replace("\u2019", "'"))
    if not found or not found["digits"].strip(".,' "):
        return {}
    sign = _SIGNS.get(re.sub(r"[^-+()]", "", found["before"] + found["after"]))
    if sign is None:
        return {}
    digits, power = found["digits"], found["power"] or ""
    return {
        mark: f"{Decimal(sign + re.sub(f'[^0-9{mark}]', '', digits).replace(',', '.') + power):f}"
        for mark, pattern in _WITH_MARK.items()
        if pattern.fullmatch(digits) and (mark in digits or not power or digits.isdigit())
    }
