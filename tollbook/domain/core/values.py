"""The kinds of value that an event's field can hold.

Each alias carries the function that checks and normalises it, so a command's argument and a
file's cell pass through the same gate.
"""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Annotated, Literal

from attrs import frozen

from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.money import EXACT, exact, money

LONGEST_NAME = 200
LONGEST_TEXT = 10_000
LARGEST_COUNT = 10**9

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
PHONE_PUNCTUATION = re.compile(r"^tel:|[\s().\-/\u2010-\u2015]")
TOLL_FREE = frozenset({"800", "833", "844", "855", "866", "877", "888"})
_NANP = re.compile(r"(?:\+?1)?([2-9][0-9]{9})")


@frozen
class Kind:
    """`spelling` tells a file reader how to read the cell; `check` has the last word."""

    spelling: Literal["text", "number", "count", "day", "flag", "phone"]
    check: Callable[[object], object]


def text(value: object) -> str:
    if not isinstance(value, str):
        raise InvalidValue(f"{value!r} is a {type(value).__name__}; give a str")
    if len(value) > LONGEST_TEXT:
        raise InvalidValue(f"text is longer than {LONGEST_TEXT:,} characters")
    if _UNSTORABLE.search(value):
        raise InvalidValue(f"{value!r} holds a character that cannot be stored")
    return value.strip()


def name(value: object, what: str = "an id") -> str:
    """An id or reference. Letter case and leading zeros count."""
    word = text(value)
    if not word:
        raise InvalidValue(f"{what} cannot be empty")
    if len(word) > LONGEST_NAME or not word.isprintable():
        raise InvalidValue(f"{what} is at most {LONGEST_NAME} printable characters on one line")
    return word


def keyword(value: object) -> str:
    """'Bank Error' and 'BANK_ERROR' are both 'bank-error'."""
    return "-".join(name(text(value).replace("_", " "), "a keyword").lower().split())


def positive_money(value: object) -> Decimal:
    if (amount := money(value)) <= 0:
        raise InvalidValue(f"{amount} must be above zero")
    return amount


def unsigned_money(value: object) -> Decimal:
    if (amount := money(value)) < 0:
        raise InvalidValue(f"{amount} cannot be negative")
    return amount


def figure(value: object) -> Decimal:
    """A rate or unit price: not negative, with up to eight places."""
    number = exact(value)
    if number < 0:
        raise InvalidValue(f"{number} cannot be negative")
    if number != number.quantize(Decimal("1e-8"), context=EXACT):
        raise InvalidValue(f"{number} has more than eight decimal places")
    return number


def whole(value: object, what: str = "the number") -> int:
    if isinstance(value, bool) or not isinstance(value, int):
        raise InvalidValue(f"{value!r} is not a whole number")
    if not 0 <= value <= LARGEST_COUNT:
        raise InvalidValue(f"{what} must lie between 0 and {LARGEST_COUNT:,}")
    return value


def _at_most(most: int) -> Kind:
    def check(value: object) -> int:
        if (number := whole(value)) > most:
            raise InvalidValue(f"it can be at most {most:,}")
        return number

    return Kind("count", check)


def flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise InvalidValue(f"{value!r} is not true or false")
    return value


def phone(value: object) -> str:
    """A North American number, as ten digits."""
    if found := _NANP.fullmatch(PHONE_PUNCTUATION.sub("", text(value))):
        return found[1]
    raise InvalidValue(f"{value!r} is not a ten-digit telephone number")


def is_toll_free(number: str) -> bool:
    return number[-10:-7] in TOLL_FREE


def carrier_code(value: object) -> str:
    """A carrier identification code, as four digits: 288 is 0288. 'none' is no carrier."""
    code = str(value) if isinstance(value, int) else keyword(value)
    if code in ("none", "no-pic"):
        return "none"
    if not (code.isascii() and code.isdigit() and len(code) <= 4):
        raise InvalidValue(f"{value!r} is not a carrier code of up to four digits, or 'none'")
    return code.zfill(4)


Name = Annotated[str, Kind("text", name)]
Keyword = Annotated[str, Kind("text", keyword)]
Phone = Annotated[str, Kind("phone", phone)]
CarrierCode = Annotated[str, Kind("text", carrier_code)]
Money = Annotated[Decimal, Kind("number", unsigned_money)]
PositiveMoney = Annotated[Decimal, Kind("number", positive_money)]
SignedMoney = Annotated[Decimal, Kind("number", money)]
Figure = Annotated[Decimal, Kind("number", figure)]
Days = Annotated[int, _at_most(36_500)]
Months = Annotated[int, _at_most(1200)]
ServiceClass = Literal["residential", "business"]
