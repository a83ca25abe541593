"""Which calls are local, and where the service codes lead."""

import re
from collections.abc import Iterable

from attrs import Factory, frozen

from tollbook.domain.core.errors import InvalidValue, nearest
from tollbook.tariffs.schema.rule import Rule

SERVICE_CODE = re.compile("1?([2-9]11)")
"""As it may be dialled."""

_EXCHANGE = "[2-9][0-9]{5}"


@frozen(kw_only=True)
class CallingArea(Rule):
    """All that is local from some exchanges, in whichever state it lies."""

    exchanges: tuple[str, ...]
    """Each as area code and office code. They reach one another in the nearest band."""
    bands: dict[str, tuple[str, ...]] = Factory(dict)
    """The other exchanges that they reach, by band."""

    def __attrs_post_init__(self) -> None:
        lists = {"exchanges": self.exchanges} | {f"bands.{n}": x for n, x in self.bands.items()}
        seen: dict[str, str] = {}
        for key, exchanges in lists.items():
            _check(key, exchanges, _EXCHANGE, "an area code and an office code, such as '304555'")
            for exchange in exchanges:
                if seen.setdefault(exchange, key) != key:
                    raise InvalidValue(f"{exchange} is in both {seen[exchange]} and {key}")


@frozen(kw_only=True)
class Local(Rule):
    """Which calls are local.

    No shipped filing lists its exchanges, so a carrier supplies them in a file that extends the
    filed tariff:

    ```toml
    [prices.local.areas.huntington]
    clause = "5.7"
    exchanges = ["304555", "304556"]
    bands = { 2 = ["304557", "740555"] }
    ```

    A call from one of an area's `exchanges` is local only if the area has the called exchange, or
    both are in one rate center. An exchange may be in several areas, and has the nearest band of
    any.

    From any other exchange, a call is local if it stays within the state and within the last band.
    One that crosses the state line within that distance, or goes an unknown distance to an area
    code in `across`, is held if being local would change its price.
    """

    bands: dict[str, int] = Factory(dict)
    """Each band's upper end in miles; the caller's own exchange is at 0. Without bands, the carrier
    offers no local service. An area then has only `exchanges`, and a call within it is held as
    `local`."""
    areas: dict[str, CallingArea] = Factory(dict)
    """For a call from one of their exchanges, they decide in place of the distance."""
    across: tuple[str, ...] = ()
    """Area codes of other states into which some calling area is known to reach."""

    def __attrs_post_init__(self) -> None:
        _check("across", self.across, "[2-9][0-9]{2}", "an area code")
        for name, area in self.areas.items():
            for band in area.bands.keys() - self.bands.keys():
                hint = nearest(band, self.bands) if self.bands else "; list all under exchanges"
                raise InvalidValue(f"areas.{name}.bands: there is no band {band!r}{hint}")

    def reached(self) -> dict[str, dict[str, str]]:
        """From each exchange that has an area, the band of each that is local: its nearest."""
        names = sorted(self.bands, key=self.bands.__getitem__) or ["local"]
        found: dict[str, dict[str, str]] = {}
        for name in reversed(names):
            for area in self.areas.values():
                within = (*area.bands.get(name, ()), *(area.exchanges if name == names[0] else ()))
                for exchange in area.exchanges:
                    found.setdefault(exchange, {}).update(dict.fromkeys(within, name))
        return found


@frozen(kw_only=True)
class ServiceCode(Rule):
    """An N11 code that the switch routes to a number. A call to it is a call to that number."""

    number: str

    def __attrs_post_init__(self) -> None:
        _check("number", [self.number], f"{_EXCHANGE}[0-9]{{4}}", "a number of ten digits")


def _check(key: str, values: Iterable[str], pattern: str, what: str) -> None:
    for value in values:
        if not re.fullmatch(pattern, value):
            raise InvalidValue(f"{key} has {value!r}, which is not {what}")
