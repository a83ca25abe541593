"""What is charged by the minute."""

import re
from decimal import Decimal
from typing import Literal

from attrs import Factory, frozen

from tollbook.domain.core.errors import InvalidValue, nearest
from tollbook.domain.core.values import Money, ServiceClass
from tollbook.tariffs.prices.offers import is_whole
from tollbook.tariffs.schema.rule import EVERY_CLASS, Rule

LAST_BAND = "beyond"
DESTINATIONS = ("local", "intrastate", "interstate", "territories", "international", "toll-free")
_PLACE = re.compile(r"(US-)?[A-Z]{2}|band-.+")

Band = dict[str, tuple[Decimal, ...]]
"""By period: the price of the first minute, and of each one after it."""


def check_destinations(names: tuple[str, ...]) -> None:
    for name in names:
        if name not in DESTINATIONS and not _PLACE.fullmatch(name):
            raise InvalidValue(f"to has {name!r}, which is not known{nearest(name, DESTINATIONS)}")


@frozen(kw_only=True)
class Steps:
    """A call is billed for `first` seconds at least, and `then` so many at a time."""

    first: int = 60
    then: int = 60

    def __attrs_post_init__(self) -> None:
        if not (0 < self.first <= 3600 and 0 < self.then <= 3600):
            raise InvalidValue("first and then must lie between 1 and 3,600 seconds")


@frozen(kw_only=True)
class Country:
    per_minute: Decimal
    regions: tuple[str, ...] = ()
    """ISO 3166 codes."""
    prefixes: tuple[str, ...] = ()
    """The first digits of numbers, from the country code on. The longest prefix outranks a
    region."""

    def __attrs_post_init__(self) -> None:
        if not all(re.fullmatch("[A-Z]{2}", region) for region in self.regions):
            raise InvalidValue("regions must be two capital letters each, such as 'GB'")
        if not all(map(is_whole, self.prefixes)):
            raise InvalidValue("prefixes must be up to nine digits each, such as '1416'")


@frozen(kw_only=True)
class Volume(Rule):
    """A lower price for every minute of a month that passes a threshold."""

    above_minutes: int
    per_minute: Decimal
    item: str = ""
    """The item that an account must have ordered, where the discount is an option."""
    shared: bool = False
    """The threshold counts all domestic calls of the kind, whoever prices them."""


@frozen(kw_only=True)
class Rate(Rule):
    """What is charged by the minute, by one of `per_minute`, `bands` and `countries`. With none of
    them, its calls are held."""

    text: str
    """Its name on a bill."""
    to: tuple[str, ...]
    """The calls that it covers: any of `local`, `band-NAME`, `intrastate`, `interstate` (the 50
    states and DC), `territories`, `international`, `toll-free`, a state such as `US-AK`, or a
    region such as `MX`."""
    classes: tuple[ServiceClass, ...] = EVERY_CLASS
    lata: Literal["inter", "intra"] | None = None
    """Only for calls between LATAs, or only for those within one."""
    least_term: int = 0
    """Only under a term agreement of at least so many months."""
    steps: Steps = Steps()
    business_steps: Steps | None = None
    """For a business, if they differ."""
    per_minute: Decimal | None = None
    bands: dict[str, Band] = Factory(dict)
    """Prices a minute, as `MILES = { PERIOD = [first, additional] }`, by each band's upper end. A
    band with no end is named `beyond`."""
    countries: dict[str, Country] = Factory(dict)
    per_call: Money | None = None
    """A service charge on each call."""
    included_minutes: int = 0
    """A bundle of free minutes on each bill."""
    accumulated: bool = False
    """Time is added up over the period, and only then rounded up to a minute. Each new minute is
    charged to the call that begins it, so the calls add up to the bill's lines."""
    volume: Volume | None = None

    def __attrs_post_init__(self) -> None:
        check_destinations(self.to)
        if (self.per_minute is not None) + bool(self.bands) + bool(self.countries) > 1:
            raise InvalidValue("give only one of per_minute, bands and countries")
        by_period = bool(self.included_minutes) + self.accumulated + bool(self.volume)
        if by_period > 1 or (by_period and (self.bands or self.countries)):
            raise InvalidValue(
                "included_minutes, accumulated and volume each need per_minute, "
                "and cannot be combined"
            )
        for miles, band in self.bands.items():
            if miles != LAST_BAND and not is_whole(miles):
                raise InvalidValue(f"bands.{miles} must be named by its miles, or {LAST_BAND!r}")
            if any(len(prices) != 2 for prices in band.values()):
                raise InvalidValue(f"bands.{miles} needs [first minute, additional minute] prices")
        self._check_countries()

    def _check_countries(self) -> None:
        rows: dict[str, str] = {}
        for name, country in self.countries.items():
            for code in (*country.regions, *country.prefixes):
                if rows.setdefault(code, name) != name:
                    raise InvalidValue(f"countries {rows[code]!r} and {name!r} both claim {code}")

    @property
    def pooled(self) -> bool:
        """A call's price depends on the time that the period has used before it."""
        return bool(self.included_minutes or self.accumulated)

    def band(self, miles: int) -> str | None:
        reaching = [end for end in self.bands if end != LAST_BAND and miles <= int(end)]
        return min(reaching, key=int, default=LAST_BAND if LAST_BAND in self.bands else None)

    def country(self, region: str, digits: str) -> str | None:
        rows = self.countries.items()
        by_prefix = [(p, name) for name, row in rows for p in row.prefixes if digits.startswith(p)]
        if by_prefix:
            return max(by_prefix)[1]
        return next((name for name, row in rows if region in row.regions), None)
