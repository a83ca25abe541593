"""Exact dollars and cents."""

from collections.abc import Callable, Iterable
from decimal import ROUND_HALF_UP, Context, Decimal, InvalidOperation, localcontext
from functools import wraps
from typing import ParamSpec, TypeVar

from tollbook.domain.core.errors import InvalidValue

P = ParamSpec("P")
T = TypeVar("T")

AmountLike = Decimal | str | int

ZERO = Decimal("0.00")
CENT = Decimal("0.01")
LARGEST = Decimal("999999999999.99")
EXACT = Context(prec=40, rounding=ROUND_HALF_UP)
"""The arithmetic of every answer, whatever decimal context the host has set."""


def exactly(work: Callable[P, T]) -> Callable[P, T]:
    """For arithmetic that runs outside a session of the book, such as a lazy property."""

    @wraps(work)
    def in_context(*args: P.args, **kwargs: P.kwargs) -> T:
        with localcontext(EXACT):
            return work(*args, **kwargs)

    return in_context


def exact(value: object) -> Decimal:
    """A finite Decimal of a sane size, from anything but a float."""
    if isinstance(value, bool) or not isinstance(value, AmountLike):
        raise InvalidValue(
            f"{value!r} is a {type(value).__name__}; give a Decimal, a str or an int"
        )
    try:
        number = Decimal(value)
    except InvalidOperation:
        raise InvalidValue(f"{value!r} is not a number") from None
    if not number.is_finite():
        raise InvalidValue(f"{value!r} is not a number")
    if number.copy_abs() > LARGEST:
        raise InvalidValue(f"{number:.3e} is above the limit of {LARGEST:,}")
    return number


def money(value: object) -> Decimal:
    """An amount with two places. A fraction of a cent is refused, never rounded."""
    number = exact(value)
    amount = rounded(number)
    if amount != number:
        raise InvalidValue(f"{number} has a fraction of a cent")
    return amount


def rounded(amount: Decimal, rounding: str = ROUND_HALF_UP) -> Decimal:
    """To the cent, half up unless told otherwise, and never a negative zero."""
    return amount.quantize(CENT, rounding, EXACT) or ZERO


def percent_of(amount: Decimal, percent: Decimal) -> Decimal:
    return rounded(amount * percent / 100)


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO)


def to_cents(amount: Decimal) -> int:
    return int(amount.scaleb(2, EXACT))


def from_cents(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2, EXACT)


def dollars(amount: Decimal) -> str:
    """'$1,200.50', '-$8.02'."""
    return f"-${-amount:,.2f}" if amount < 0 else f"${amount:,.2f}"
