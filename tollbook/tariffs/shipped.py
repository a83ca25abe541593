"""The tariffs that come with the package: one folder of TOML files each.

The shipped tariffs are readings of their filings, and not legal advice. Where a filing leaves room,
doubt is resolved in the customer's favour. Each reading stands beside its rule, and an answer shows
those on which it relies. These hold under every tariff:

- A figure on a day is the figure at that day's end. No fact dated later affects it.
- A late charge is worked out on the evening before. The day's facts come next, and the deposit
  last.
- Months keep their day where they can: January 31, February 29, March 31.
- Each posted amount is rounded once, half up, unless its filing says otherwise.
- Only the latest page of each filing is on file. One that adds a rule applies from its effective
  date. One that replaces a page applies to earlier days too, and the answer says so.
- No price is invented. Without one, a charge that the filing *permits* is not made, and the close
  says so. A figure that it *requires* stops that answer, call or bill, with a message that names
  what to supply.
"""

from functools import cache
from importlib.resources import files

from tollbook.domain.carrier.tariff import TariffText
from tollbook.domain.core.errors import NotFound, nearest
from tollbook.tariffs.tariff import Tariff


def shipped_ids() -> list[str]:
    folders = (files("tollbook.tariffs") / "filed").iterdir()
    return sorted(folder.name for folder in folders if (folder / "terms.toml").is_file())


def shipped_texts(tariff: str) -> tuple[TariffText, ...]:
    if tariff not in shipped_ids():
        raise NotFound(f"there is no tariff {tariff!r}{nearest(tariff, shipped_ids())}")
    folder = files("tollbook.tariffs") / "filed" / tariff
    return tuple(
        TariffText(f"{tariff}/{file.name}", file.read_text(encoding="utf-8"))
        for file in sorted(folder.iterdir(), key=lambda file: file.name)
        if file.name.endswith(".toml")
    )


@cache
def shipped(tariff: str) -> Tariff:
    return Tariff.of(shipped_texts(tariff))
