"""The facts that an import offers, in the order in which it records them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import merge
from itertools import groupby
from operator import itemgetter

from tollbook.domain.core.event import Event

Offer = tuple[str, list[list[Event]]]
"""A subject, and the events that each file has for it."""

Offered = Mapping[str, Iterable[Offer]]
"""By shelf, in order of subject. It can be read again, as a transaction that is retried needs."""

_subject = itemgetter(0)


def as_one_file(events: Iterable[Event], subjects: Iterable[tuple[str, str]] = ()) -> Offered:
    """`subjects` are offered too, if with nothing."""
    shelves: dict[str, dict[str, list[list[Event]]]] = {}
    for event in events:
        shelf, subject = event.filed
        shelves.setdefault(shelf, {}).setdefault(subject, [[]])[0].append(event)
    for shelf, subject in subjects:
        shelves.setdefault(shelf, {}).setdefault(subject, [])
    return {shelf: sorted(offers.items(), key=_subject) for shelf, offers in shelves.items()}


def together(sources: Sequence[Offered]) -> Iterator[tuple[str, Iterator[Offer]]]:
    """The tariffs, and then the other shelves as they first came."""
    for shelf in dict.fromkeys(["tariff", *(shelf for each in sources for shelf in each)]):
        offers = merge(*(each.get(shelf, ()) for each in sources), key=_subject)
        yield shelf, _joined(offers)


def _joined(offers: Iterable[Offer]) -> Iterator[Offer]:
    for subject, group in groupby(offers, _subject):
        yield subject, [file for _, files in group for file in files]
