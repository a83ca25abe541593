"""The rate centers that a book holds."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from tollbook.domain.calls.events import RATE_CENTERS, RateCentersListed, RateCentersLoaded
from tollbook.ledger.case import Records
from tollbook.tariffs.rating.call import RateCenter


class Centers(Mapping[str, RateCenter]):
    """Hashed by identity, so that raters can be remembered by it."""

    __hash__ = object.__hash__
    __eq__ = object.__eq__

    def __init__(self) -> None:
        self.by_exchange: dict[str, RateCenter] = {}

    def __getitem__(self, exchange: str) -> RateCenter:
        return self.by_exchange[exchange]

    def __iter__(self) -> Iterator[str]:
        return iter(self.by_exchange)

    def __len__(self) -> int:
        return len(self.by_exchange)


@lru_cache(maxsize=4)
def _remembered(_digests: tuple[str, ...]) -> Centers:
    """The digests name the content, so every book and batch with these imports can share it."""
    return Centers()


def rate_centers(records: Records) -> Centers:
    loads = records.history("reference", RATE_CENTERS).of(RateCentersLoaded)
    digests = tuple(load.digest for load in sorted(loads, key=lambda load: load.position))
    centers = _remembered(digests)
    if not centers.by_exchange:
        centers.by_exchange = {
            exchange: RateCenter(v, h, lata, state)
            for digest in digests
            for part in records.history("reference", f"{RATE_CENTERS} {digest}").of(
                RateCentersListed
            )
            for exchange, v, h, lata, state in part.centers
        }
    return centers
