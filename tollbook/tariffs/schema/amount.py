"""An amount: flat, a percent, so many months, or the greater, lesser or sum of others."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import Annotated, ClassVar, Literal, Protocol, Self

from attrs import evolve, frozen

from tollbook.domain.core.errors import InvalidKey, InvalidValue
from tollbook.domain.core.money import ZERO, dollars, total
from tollbook.domain.core.reasons import listed
from tollbook.domain.core.values import Figure, Keyword, Kind, Money, ServiceClass, figure
from tollbook.tariffs.schema.rule import EVERY_CLASS

Basis = Literal["estimate", "average-bill", "deposit", "security", "season"]

SEASONAL = "seasonal"
"""The status of service for a season, which lasts as long as the status does."""

BASES: dict[Basis, str] = {
    "estimate": "a month's estimated charges",
    "average-bill": "the average bill",
    "deposit": "the deposit",
    "security": "the deposit and guarantees",
    "season": "the estimated charges of a seasonal customer's season",
}


def _multiple(value: object) -> Decimal | int:
    if (number := figure(value)) > 1200:
        raise InvalidValue("it can be at most 1,200")
    return int(number) if number == int(number) else number


Multiple = Annotated[Decimal | int, Kind("number", _multiple)]


class Figures(Protocol):
    """What an amount may ask about an account. A figure that is unknown raises MissingFigure."""

    def figure(self, of: Basis | None) -> Decimal:
        """None is the sum that the rule is about."""

    def is_of(self, classes: tuple[ServiceClass, ...]) -> bool: ...

    def has_status(self, kinds: Iterable[str]) -> bool: ...

    def is_in(self, places: Iterable[str]) -> bool: ...


@frozen(kw_only=True, slots=False)
class Amount:
    """A sum of money, which is rounded once, when it is charged. A bare number is dollars.

    `amount`, `percent` and `months` add up. One of the three lists may take the place of all of
    them, and it passes over any member that is not for the account:

    ```toml
    [late_charge]
    clause = "2.4"
    above = 25.00
    sum_of = [
      { classes = ["residential"], lesser_of = [{ percent = 5 }, 10.00] },
      { classes = ["business"], amount = 5.00, percent = 1.5 },
    ]
    ```

    In a condition, a percent may be `of` one of four figures. The `estimate` is an applicant's new
    one, or for a present customer the one behind the security held. The `average-bill` is that
    before the bill in question. The `security` is the `deposit` and the guarantees together.

    In `deposit.cap` it may be of the `season`: the estimated charges from the status `seasonal`, or
    from the start of service if that is later, through the status's `until`. Odd days count at 1/30
    of a month. A list passes over it for any other customer, as in `greater_of = [{ months = 2,
    exempt = ["seasonal"] }, { percent = 50, of = "season" }]`.
    """

    bare: ClassVar[str] = "amount"

    amount: Money | None = None
    """Dollars."""
    percent: Figure | None = None
    """A percent of the sum that the rule is about."""
    of: Basis | None = None
    """What the percent is of, if not the sum that the rule is about."""
    months: Multiple | None = None
    """A multiple, such as 2.3, of a month's estimated charges."""
    greater_of: tuple["Amount", ...] = ()
    lesser_of: tuple["Amount", ...] = ()
    sum_of: tuple["Amount", ...] = ()
    above: Money | None = None
    """It is nothing unless the sum that the rule is about is above this."""
    classes: tuple[ServiceClass, ...] = EVERY_CLASS
    """It is only for these classes of service."""
    places: tuple[Keyword, ...] = ()
    """If any are listed, it is only for an account in one of these places. A place is a name in the
    account's `jurisdictions` row, or its `county` in lower case with hyphens."""
    exempt: tuple[Keyword, ...] = ()
    """It is nothing for a customer who has a `status` row of one of these kinds."""

    def __attrs_post_init__(self) -> None:
        own = [key for key in ("amount", "percent", "months") if getattr(self, key) is not None]
        if len(given := [*own[:1], *(key for key in _JOINS if getattr(self, key))]) > 1:
            raise InvalidValue(
                f"give {' or '.join(given)}, not both; "
                "set one that comes from another file to false"
            )
        if type(self) is Amount and not given:
            raise InvalidValue("give amount, percent, months, greater_of, lesser_of or sum_of")
        if self.of and self.percent is None:
            raise InvalidKey("is what a percent is of, and none is given", key="of")

    def __str__(self) -> str:
        return self.in_words()

    @property
    def members(self) -> tuple["Amount", ...]:
        return self.greater_of or self.lesser_of or self.sum_of

    @property
    def has_a_figure(self) -> bool:
        return bool(self.members) or (self.amount, self.percent, self.months) != (None,) * 3

    def each(self) -> Iterator["Amount"]:
        """Itself, and all within it."""
        yield self
        for member in self.members:
            yield from member.each()

    def value(self, figures: Figures) -> Decimal | None:
        """Unrounded. None where it says nothing of this account, which a list then passes over."""
        if not figures.is_of(self.classes) or (self.places and not figures.is_in(self.places)):
            return None
        if self.of == "season" and not figures.has_status([SEASONAL]):
            return None
        if self.exempt and figures.has_status(self.exempt):
            return ZERO
        if self.above is not None and figures.figure(None) <= self.above:
            return ZERO
        for key, (_, join) in _JOINS.items():
            if members := getattr(self, key):
                values = [v for member in members if (v := member.value(figures)) is not None]
                return join(values) if values else None
        if not self.has_a_figure:
            return None
        found = self.amount or ZERO
        if self.percent:
            found += figures.figure(self.of) * self.percent / 100
        return found + self.months * figures.figure("estimate") if self.months else found

    def narrowed(self, figures: Figures) -> Self:
        """Without the members that are not for this account, for an answer's words."""
        for key in _JOINS if self.members and self.value(figures) else ():
            kept = (m.narrowed(figures) for m in getattr(self, key) if m.value(figures) is not None)
            if (members := tuple(kept)) and members != self.members:
                return evolve(self, **{key: members})  # type: ignore[arg-type]
        return self

    def in_words(self, base: str = "it", month: str = BASES["estimate"]) -> str:
        """Its arithmetic, without the limits on whom it is for."""
        for key, (name, _) in _JOINS.items():
            if members := getattr(self, key):
                words = [m.in_words(base, month) + m.limits for m in members]
                return f"the {name} of {listed(words)}" if words[1:] else words[0]
        percent = f"{self.percent}% of {BASES[self.of] if self.of else base}"
        terms = (
            self.amount is not None and dollars(self.amount),
            self.percent is not None and percent,
            self.months is not None and f"{self.months} x {month}",
        )
        return " plus ".join(str(term) for term in terms if term)

    @property
    def limits(self) -> str:
        """' (for business service)'."""
        limits = (
            set(self.classes) != set(EVERY_CLASS) and f"for {' or '.join(self.classes)} service",
            self.places and f"in {' or '.join(self.places)}",
            self.above is not None and f"on more than {dollars(self.above)}",
            self.exempt and f"nothing with the status {' or '.join(self.exempt)}",
        )
        return f" ({said})" if (said := "; ".join(str(each) for each in limits if each)) else ""


_JOINS: dict[str, tuple[str, Callable[[list[Decimal]], Decimal]]] = {
    "greater_of": ("greater", max),
    "lesser_of": ("lesser", min),
    "sum_of": ("sum", total),
}


def needs_a_figure(amount: Amount | None, key: str) -> None:
    """`key` is the one that such a rule most often gives."""
    if amount and not amount.has_a_figure:
        raise InvalidKey("is missing, and no other amount is given", key=key)


def check_ceiling(amount: Amount, *bases: Basis) -> None:
    """A rule's check of the most that may be asked. Its percent may be `of` only these."""
    Amount.__attrs_post_init__(amount)
    if not bases:
        never_uses(amount, "of")
    elif any(each.of not in (None, *bases) for each in amount.each()):
        raise InvalidValue(f"in this amount, of can only be {' or '.join(bases)}")
    needs_a_figure(amount, "months")


def never_uses(amount: Amount | None, *keys: str) -> None:
    """A rule's check of an amount, for figures that it has no means of knowing."""
    for key in keys:
        if amount and any(getattr(each, key) is not None for each in amount.each()):
            raise InvalidValue(f"{key} has no meaning in this amount")
