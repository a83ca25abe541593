"""A tariff as it stands between two changes."""

import re
from functools import cached_property
from importlib import import_module
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

import attrs

from tollbook.domain.dates import Day
from tollbook.domain.errors import BadTariff, Fault, InvalidValue, nearest
from tollbook.tariffs.calendar import Holidays
from tollbook.tariffs.source import FORMAT, Document
from tollbook.tariffs.structure import structure
from tollbook.tariffs.terms import Contact, Terms

T = TypeVar("T")

PARTS = {
    "prices": "tollbook.tariffs.prices:Prices",
    "billing": "tollbook.tariffs.billing:Billing",
    "orders": "tollbook.tariffs.orders:Orders",
    "presubscription": "tollbook.tariffs.presubscription:PresubscriptionRules",
    "credit": "tollbook.tariffs.credit:Credit",
    "transfer": "tollbook.tariffs.transfer:Transfer",
    "cards": "tollbook.tariffs.cards:Cards",
    "assistance": "tollbook.tariffs.assistance:Assistance",
    "promotions": "tollbook.tariffs.promotions:Promotions",
    "documents": "tollbook.tariffs.documents:Documents",
    "coverage": "tollbook.tariffs.coverage:Coverage",
}
"""The optional top-level tables. Each is read on first use, so `owed` never pays for prices."""

_PART_KEYS = {path: key for key, path in PARTS.items()}


@attrs.frozen(kw_only=True)
class Heading:
    id: str
    name: str
    zone: str
    format: int = FORMAT
    extends: str = ""
    effective: Day | None = None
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
        """One of PARTS. A tariff that lacks the table gets the class's defaults."""
        if kind not in self._parts:
            key = _PART_KEYS[f"{kind.__module__}:{kind.__name__}"]
            table = self.document.get(key, {})
            self._parts[kind] = structure(kind, table, key, self.file, self.heading.effective)
        part: T = self._parts[kind]
        return part

    def part_classes(self) -> dict[str, type]:
        """Of the optional tables that this edition has."""
        paths = ((key, *PARTS[key].split(":")) for key in PARTS if key in self.document)
        return {key: getattr(import_module(module), name) for key, module, name in paths}

    def check(self) -> None:
        """Reads every key, and raises BadTariff with all the faults."""
        known = {*attrs.fields_dict(Heading), *attrs.fields_dict(Terms), *PARTS}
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
