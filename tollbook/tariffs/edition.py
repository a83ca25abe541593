"""A tariff as it stands between two changes."""

import re
from functools import cached_property
from typing import Any, ClassVar, Protocol, TypeVar
from zoneinfo import ZoneInfo

import attrs

from tollbook.domain.core.dates import Day
from tollbook.domain.core.errors import BadTariff, Fault, InvalidValue, nearest
from tollbook.tariffs.schema.calendar import Holidays
from tollbook.tariffs.schema.terms import Contact, Terms
from tollbook.tariffs.source import FORMAT, Document
from tollbook.tariffs.structure import structure


class Part(Protocol):
    """An optional top-level table. Each is read on first use, so `owed` never pays for prices."""

    table: ClassVar[str]


T = TypeVar("T", bound=Part)


@attrs.frozen(kw_only=True)
class Heading:
    """The keys at the top of a file, which say what the tariff is."""

    id: str
    """Lower-case words joined by hyphens. Accounts name their tariff by it."""
    name: str
    """Its title."""
    zone: str
    """An IANA time zone, such as `America/Denver`."""
    format: int = FORMAT
    extends: str = ""
    """A shipped tariff's id, or the path of a `.toml` file from this one. This file is merged over
    it."""
    subject_to: tuple[str, ...] = ()
    """Files of a state's rules, which lie over it."""
    effective: Day | None = None
    """The day on which the filing took effect."""
    carrier: Contact | None = None
    commission: Contact | None = None
    holidays: Holidays = attrs.Factory(lambda: Holidays(clause=""))

    def __attrs_post_init__(self) -> None:
        if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", self.id):
            raise InvalidValue(f"id {self.id!r} must be lower-case words joined by hyphens")
        try:
            ZoneInfo(self.zone)
        except (KeyError, ValueError, OSError):
            raise InvalidValue(f"zone {self.zone!r} is not an IANA time zone") from None


class Edition:
    def __init__(self, document: Document, file: str) -> None:
        self.document = document
        self.file = file
        self._parts: dict[type, Any] = {}

    @cached_property
    def heading(self) -> Heading:
        return structure(Heading, self._keys_of(Heading), "", self.file, None)

    @cached_property
    def terms(self) -> Terms:
        return structure(Terms, self._keys_of(Terms), "", self.file, self.heading.effective)

    def part(self, kind: type[T]) -> T:
        """A tariff that lacks the table gets the class's defaults."""
        if kind not in self._parts:
            key = kind.table
            table = self.document.get(key, {})
            self._parts[kind] = structure(kind, table, key, self.file, self.heading.effective)
        part: T = self._parts[kind]
        return part

    def parts(self) -> dict[str, object]:
        """The optional tables that this edition has."""
        return {key: self.part(kind) for key, kind in self.part_classes().items()}

    def part_classes(self) -> dict[str, type]:
        return {key: kind for key, kind in _parts().items() if key in self.document}

    def check(self) -> None:
        """Reads every key, and raises BadTariff with all the faults."""
        known = {*attrs.fields_dict(Heading), *attrs.fields_dict(Terms), *_parts()}
        faults = [
            Fault(f"is not a known key{nearest(key, known)}", self.file, column=key)
            for key in self.document
            if key not in known
        ]
        tables: list[tuple[type, object, str]] = [
            (Heading, self._keys_of(Heading), ""),
            (Terms, self._keys_of(Terms), ""),
        ]
        tables += ((kind, self.document[key], key) for key, kind in self.part_classes().items())
        for kind, table, key in tables:
            try:
                structure(kind, table, key, self.file, None)
            except BadTariff as error:
                faults += error.faults
        if faults:
            raise BadTariff.of(*faults)

    def _keys_of(self, kind: type) -> Document:
        return {key: self.document[key] for key in attrs.fields_dict(kind) if key in self.document}


def _parts() -> dict[str, type]:
    from tollbook.tariffs.parts import PARTS  # heavy: the whole schema

    return PARTS
