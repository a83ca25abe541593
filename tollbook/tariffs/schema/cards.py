"""The `[cards]` table. A tariff without `[cards.usage]` offers no prepaid cards."""

import re
from typing import ClassVar

from attrs import frozen

from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.values import Figure, Months, PositiveMoney
from tollbook.tariffs.schema.rule import Rule


@frozen(kw_only=True)
class Usage(Rule):
    """What a call takes from a card."""

    unit_seconds: int
    """A part of a unit counts as a whole one."""
    price: Figure | None = None
    """Of one unit. Where none is filed, the carrier supplies a `card-price` row."""

    def __attrs_post_init__(self) -> None:
        if not self.unit_seconds or self.price == 0:
            raise InvalidValue("unit_seconds and price must be above zero")


@frozen(kw_only=True)
class FaceValues(Rule):
    """A card is sold for `least` or more, in steps of `step`."""

    least: PositiveMoney
    step: PositiveMoney


@frozen(kw_only=True)
class Expiry(Rule):
    months: Months | None = None
    """From purchase or the last recharge, for a card that bears no date. Without it, such a card
    never expires."""


@frozen(kw_only=True)
class Blocked(Rule):
    """The numbers that a card cannot call."""

    area_codes: tuple[str, ...] = ()
    exchanges: tuple[str, ...] = ()


@frozen(kw_only=True)
class WithinState(Rule):
    """Both ends of a call must be in this state."""

    state: str

    def __attrs_post_init__(self) -> None:
        if not re.fullmatch("[A-Z]{2}", self.state):
            raise InvalidValue(f"state {self.state!r} must be two capital letters")


@frozen(kw_only=True)
class Cards:
    """Prepaid cards. A tariff without `usage` offers none."""

    table: ClassVar[str] = "cards"

    usage: Usage | None = None
    face_values: FaceValues | None = None
    expiry: Expiry | None = None
    taxes_included: Rule | None = None
    """A card's price includes its taxes."""
    blocked: Blocked | None = None
    within_state: WithinState | None = None
    bad_call_credit: Rule | None = None
    """A card is credited for a bad call that was the carrier's fault."""
    no_refund: Rule | None = None
    """What is left on a card is not refunded."""
    sponsors: Rule | None = None
    """A card may have a sponsor, who may close it to recharges."""
