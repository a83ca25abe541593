"""What is charged by the call, and which calls a tariff carries at all."""

import re
from typing import Literal

from attrs import frozen

from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.values import Keyword, Money
from tollbook.tariffs.prices.rates import check_destinations
from tollbook.tariffs.schema.rule import Rule

ACCESS_CODE = "access-code"


@frozen(kw_only=True)
class Scope(Rule):
    """Which calls the tariff governs."""

    jurisdiction: Literal["intrastate", "interstate"] = "intrastate"
    """That of monthly charges, and of services that have no destination."""
    state: str = ""
    """The only state whose intrastate calls are rated, and where toll-free numbers ring."""

    def __attrs_post_init__(self) -> None:
        if not re.fullmatch("([A-Z]{2})?", self.state):
            raise InvalidValue(f"state {self.state!r} must be two capital letters")

    def takes_in(self, jurisdiction: str, state: str) -> bool:
        """Whether a call of this jurisdiction, made in this state, is the tariff's to govern."""
        if self.jurisdiction == "interstate":
            return jurisdiction in ("interstate", "international")
        return jurisdiction in ("local", "intrastate") and self.state in ("", state)


@frozen(kw_only=True)
class Rounding(Rule):
    """How a call's charge is rounded to a cent."""

    direction: Literal["nearest", "up"] = "nearest"


@frozen(kw_only=True)
class Blocked(Rule):
    """The numbers to which the carrier refuses calls."""

    area_codes: tuple[str, ...] = ()
    exchanges: tuple[str, ...] = ()
    unblocked_kind: str = ""
    """The kind of such a call once the customer has the block removed. Empty if no one may."""


@frozen(kw_only=True)
class Surcharge(Rule):
    amount: Money


@frozen(kw_only=True)
class Payphone(Surcharge):
    """The surcharge on a call from a payphone."""

    only: tuple[str, ...] = ()
    """Kinds of call, rates or `access-code`. If empty, every call from a payphone."""
    exempt: tuple[Keyword, ...] = ()
    """The exemptions that waive it."""


@frozen(kw_only=True)
class Allowance(Rule):
    """So many `calls` on each bill are free."""

    calls: int
    per: Literal["account", "line"] = "line"


@frozen(kw_only=True)
class CallKind(Rule):
    """What a call of this `kind` pays. It needs `plan_rates`, `rates` or `per`."""

    text: str
    """Its name on a bill."""
    plan_rates: bool = False
    """Its time is priced by the account's plan."""
    rates: tuple[str, ...] = ()
    """Rates of its own, tried after the plan's."""
    plans: tuple[str, ...] = ()
    """The plans that have it, if not all. On another plan the call is held."""
    inbound: bool = False
    """The called party pays, so the caller's place is the one that a rate must cover."""
    per: Literal["call", "request"] | None = None
    """Whether `amount` is charged for each call or for each request."""
    amount: Money | None = None
    to: tuple[str, ...] = ()
    """Where `amount` applies, if not everywhere."""
    elsewhere: Surcharge | None = None
    """The amount for other places."""
    dialled: tuple[str, ...] = ()
    """A direct call to one of these, such as `411` or `5551212`, is of this kind. If the kind is
    timed, a call to an N11 code counts as one to the caller's own exchange."""
    allowance: str = ""
    """The name of the allowance that waives `amount`."""
    exempt: tuple[Keyword, ...] = ()
    """Exemptions, of the call or of the account, that waive `amount`."""
    credited: tuple[Keyword, ...] = ()
    """Exemptions of the account for which `amount` is billed, and credited on the following
    bill."""
    toll: bool = True
    """Its charges are toll charges. A local call never is."""
    counts_toward_minimum: bool = True
    """Its charges count toward the plan's minimum."""

    def __attrs_post_init__(self) -> None:
        check_destinations(self.to)
        if self.amount is not None and self.per is None:
            raise InvalidValue("amount needs per = 'call' or per = 'request'")
        if not (self.timed or self.per):
            raise InvalidValue("needs plan_rates, rates or per")

    @property
    def in_every_area(self) -> bool:
        """It has a number of seven digits, which reaches the area whose code is dialled."""
        return any(len(number) == 7 for number in self.dialled)

    @property
    def timed(self) -> bool:
        return self.plan_rates or bool(self.rates)
