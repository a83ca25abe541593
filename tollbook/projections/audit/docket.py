"""What an audit was made from, so that a reader can make it again."""

from collections.abc import Iterator
from datetime import date
from hashlib import sha256
from itertools import zip_longest
from typing import Literal

from attrs import frozen

from tollbook.domain.carrier.tariff import adoption_on, adoptions_in_effect
from tollbook.domain.core.dates import FIRST_DAY, add_days
from tollbook.projections.audit.source_file import SourceFile
from tollbook.tariffs.corrections import base_of, own_texts
from tollbook.tariffs.source import latest_page
from tollbook.tariffs.tariff import Tariff


@frozen(kw_only=True)
class TariffEdition:
    """A tariff as it stood for a part of an audit's period."""

    tariff: str
    name: str
    carrier: str
    """Empty if the tariff names none."""
    origin: Literal["original", "revision", "adoption"]
    """The first text, a dated change within a text, or another text that the book adopted."""
    effective: date | None
    """None for an original that bears no date."""
    latest_page: date | None
    """The last date that any of its rules bears. A page that replaces one which is not on file
    applies to earlier days too."""
    first_day: date
    last_day: date
    texts: tuple[str, ...]
    """The shipped tariff that it begins with, and the carrier's own files."""
    digest: str
    """SHA-256 of the adopted files, one after another."""


@frozen(kw_only=True)
class Docket:
    """Whose records an audit judged, under which texts, and from which state of the log."""

    carriers: tuple[str, ...] = ()
    """By name, from the tariffs."""
    editions: tuple[TariffEdition, ...] = ()
    """By tariff and day. An audit of the whole book lists every tariff that the book holds."""
    first_day: date | None = None
    """`since`, or else the first day of the records, or of an earlier act that is reported. A
    balance brought forward begins the records. None if there are none."""
    last_day: date | None = None
    accounts: tuple[str, ...] | None = None
    """Those that were asked for. None for the whole book."""
    sources: tuple[SourceFile, ...] = ()
    """Those of the whole book, in the order of recording."""
    seal: str = ""
    """Of the log up to the audit's position."""
    version: str = ""
    """Tollbook's."""
    made: date | None = None
    """The day by the book's clock."""


def editions_in_force(tariff: Tariff, first: date, last: date) -> Iterator[TariffEdition]:
    adopted_on = {adopted.on for adopted in adoptions_in_effect(tariff.facts)[1:]}
    starts = [day for day in tariff.change_days() if day <= last]
    for start, following in zip_longest(starts, starts[1:]):
        if following and following <= first:
            continue
        edition, texts = tariff.on(start), adoption_on(tariff.facts, start).texts
        heading = edition.heading
        shipped = [f"{base} as shipped"] if (base := base_of(texts)) else []
        is_first = start == FIRST_DAY
        yield TariffEdition(
            tariff=tariff.id,
            name=heading.name,
            carrier=heading.carrier.name if heading.carrier else "",
            origin="original" if is_first else "adoption" if start in adopted_on else "revision",
            effective=heading.effective if is_first else start,
            latest_page=latest_page(edition.document),
            first_day=max(start, first),
            last_day=add_days(following, -1) if following else last,
            texts=(*shipped, *(text.name for text in own_texts(texts))),
            digest=sha256("".join(text.text for text in texts).encode()).hexdigest(),
        )
