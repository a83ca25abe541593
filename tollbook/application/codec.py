"""Events to JSON and back, under stable names and versions."""

import os
from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, date, datetime
from functools import cache, lru_cache
from itertools import compress
from operator import attrgetter, is_not
from typing import Any, NamedTuple, cast

import attrs
import msgspec
from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import Mapper, Notification, StoredEvent

from tollbook.application.binding import digest, joined
from tollbook.application.log import Entry, Filed
from tollbook.domain.account.opening import AccountOpened
from tollbook.domain.core.errors import StoreError
from tollbook.domain.core.event import Event, Voided, stamp
from tollbook.domain.core.money import to_cents
from tollbook.domain.core.personal import personal_fields, residues
from tollbook.domain.topics import kind_stored_as

Upcaster = Callable[[dict[str, Any]], dict[str, Any]]

UPCASTERS: Mapping[tuple[str, int], Upcaster] = {}
"""For a topic and a past version: its stored fields, turned into those of the next version."""

_UNREADABLE = (msgspec.MsgspecError, TypeError, ValueError, LookupError, RecursionError)
_IN_COLUMNS = ("position", "originator_version")


def instant_text(instant: datetime) -> str:
    """UTC at a fixed width, so that text order is time order."""
    return instant.astimezone(UTC).isoformat(timespec="microseconds").replace("+00:00", "Z")


def _frozen_time(value: object) -> str:
    """freezegun's dates are subclasses, which msgspec hands back to us."""
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"cannot store a {type(value).__name__}")


encode = msgspec.json.Encoder(enc_hook=_frozen_time).encode


class _Layout(NamedTuple):
    values: Callable[[Event], tuple[Any, ...]]
    stored: Callable[..., msgspec.Struct]
    """Of those values. Its JSON leaves out each that is its field's very default."""
    defaults: dict[str, object]
    personal_values: Callable[[Event], tuple[Any, ...]]


@cache
def _layout(kind: type) -> _Layout:
    defaults = {f.name: f.default for f in attrs.fields(kind) if f.name not in _IN_COLUMNS}
    fields = [(name, Any, default) for name, default in defaults.items()]
    stored = msgspec.defstruct(kind.__name__, fields, omit_defaults=True, gc=False)
    return _Layout(attrgetter(*defaults), stored, defaults, attrgetter(*personal_fields(kind)))


def stored_fields(event: Event) -> dict[str, Any]:
    """A field at its default is left out. A default is therefore part of the event's version."""
    values, _, defaults, _ = _layout(type(event))  # type: ignore[arg-type]
    held = values(event)
    return dict(compress(zip(defaults, held, strict=False), map(is_not, held, defaults.values())))


def entry_of(event: Event, stream: str) -> Entry:
    """Of an event that has its stamps. `stream` is its `originator_id`."""
    values, stored, _, personal_values = _layout(type(event))  # type: ignore[arg-type]
    if any(personal_values(event)) and (left := residues(event)):
        state, salt, personal = _parted(stored_fields(event), left)
    else:
        state, salt, personal = encode(stored(*values(event))).decode(), "", None
    lookups = tuple(event.lookups())
    if event.files:
        lookups += tuple(("file", file.digest) for file in event.files)
    if event.key:
        lookups += (("command", event.key),)
    shelf, subject = event.filed
    effect, deposit_effect, instant = event.effect, event.deposit_effect, event.recorded_at
    assert instant is not None
    recorded_at, recorded_on = _recorded(instant, instant.tzinfo)
    return Entry(
        stream,
        event.originator_version,
        event.topic,
        state,
        event.version,
        shelf,
        subject,
        _day_text(event.on),
        recorded_at,
        recorded_on,
        to_cents(effect) if effect else 0,
        to_cents(deposit_effect) if deposit_effect else 0,
        _opened(event) if isinstance(event, (AccountOpened, Voided)) else 0,
        lookups,
        salt,
        personal,
    )


def _parted(fields: dict[str, Any], left: dict[str, Any]) -> tuple[str, str, str]:
    """An event's state, and the salt and the personal fields that go beside it."""
    salt, personal = os.urandom(16).hex(), encode({name: fields[name] for name in left}).decode()
    return encode({"personal": digest(salt, personal), **fields, **left}).decode(), salt, personal


class Codec(Mapper[str]):
    def __init__(self, upcasters: Mapping[tuple[str, int], Upcaster] = UPCASTERS) -> None:
        self._upcasters = upcasters
        self._decoders: dict[tuple[str, int], Callable[[str | bytes], Event]] = {}

    def to_stored_event(self, domain_event: DomainEventProtocol[str]) -> Filed:
        e = entry_of(cast(Event, domain_event), domain_event.originator_id)
        return Filed(e.originator_id, e.originator_version, e.topic, e.state.encode(), e)

    def to_domain_event(self, stored_event: StoredEvent) -> Event:
        position = stored_event.id if isinstance(stored_event, Notification) else 0
        version = getattr(stored_event, "version", 1)
        personal = getattr(stored_event, "personal", None)
        event = self.decode(position, stored_event.topic, version, stored_event.state, personal)
        stamp(event, originator_version=stored_event.originator_version)
        return event

    def decode(
        self,
        position: int,
        topic: str,
        version: int,
        state: str | bytes,
        personal: str | None = None,
    ) -> Event:
        return self.decode_all([("", position, topic, version, state, personal)])[0]

    def decode_all(
        self, rows: Iterable[tuple[str, int, str, int, str | bytes, str | None]]
    ) -> list[Event]:
        events, decoders = [], self._decoders
        for _, position, topic, version, state, personal in rows:
            try:
                decode = decoders.get((topic, version)) or self._decoder(topic, version)
                event = decode(joined(state, personal) if personal else state)
            except _UNREADABLE as error:
                problem = f"event {position} cannot be read ({error}); verify the book"
                raise StoreError(problem) from None
            event.__dict__["position"] = position
            events.append(event)
        return events

    def _decoder(self, topic: str, version: int) -> Callable[[str | bytes], Event]:
        kind = kind_stored_as(topic)
        if kind is None or not isinstance(version, int) or version > kind.version:
            raise StoreError(
                f"the book holds {topic} version {version}, which this Tollbook does not know; "
                "upgrade Tollbook, or verify the book"
            )
        if any((topic, past) not in self._upcasters for past in range(version, kind.version)):
            raise StoreError(f"there is no way to read {topic} version {version}; verify the book")

        def upcast(state: str | bytes) -> Event:
            fields = msgspec.json.decode(state)
            for past in range(version, kind.version):
                fields = self._upcasters[topic, past](fields)
            return msgspec.convert(fields, kind)

        current = version == kind.version
        self._decoders[topic, version] = msgspec.json.Decoder(kind).decode if current else upcast
        return self._decoders[topic, version]


def _opened(event: AccountOpened | Voided) -> int:
    if isinstance(event, Voided):
        return -issubclass(kind_stored_as(event.kind) or Event, AccountOpened)
    return 1


@lru_cache(maxsize=1 << 12)
def _day_text(day: date) -> str:
    return day.isoformat()


@lru_cache(maxsize=16)
def _recorded(instant: datetime, _zone: object) -> tuple[str, str]:
    """Equal instants in two zones can fall on two days, so the zone is part of the key."""
    return instant_text(instant), instant.date().isoformat()
