"""Every kind of event, and how to build one from outside values."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any, TypeVar, cast, get_type_hints

import attrs

from tollbook import domain
from tollbook.domain.errors import InvalidValue, nearest
from tollbook.domain.event import STAMPS, TOPICS, Event
from tollbook.domain.kinds import kind_of
from tollbook.domain.values import Kind
from tollbook.domain.voiding import VoidRow

E = TypeVar("E", bound=Event)

COLUMNS = {"on": "date", "service_class": "class"}
"""The fields that the activity file calls by another name."""


@cache
def topics() -> Mapping[str, type[Event]]:
    for module in iter_modules(domain.__path__):
        import_module(f"{domain.__name__}.{module.name}")
    return TOPICS


def kind_stored_as(topic: str) -> type[Event] | None:
    return TOPICS.get(topic) or topics().get(topic)


def row_types() -> dict[str, type[Event]]:
    kinds: list[type[Event]] = [*topics().values(), VoidRow]
    return {kind.row: kind for kind in kinds if kind.row}


@attrs.frozen
class Input:
    """A field that a command or a row supplies."""

    name: str
    kind: Kind
    required: bool

    @property
    def column(self) -> str:
        return COLUMNS.get(self.name, self.name)


def inputs(kind: type[Event]) -> dict[str, Input]:
    return _inputs(cast(type, kind))


@cache
def _inputs(kind: type) -> dict[str, Input]:
    hints = get_type_hints(kind, include_extras=True)
    return {
        field.name: Input(field.name, value_kind, field.default is attrs.NOTHING)
        for field in attrs.fields(kind)
        if field.name not in STAMPS and (value_kind := kind_of(hints[field.name]))
    }


def build(kind: type[E], /, **values: object) -> E:
    """Checks and normalises each value. None and "" leave a field to its default."""
    fields = inputs(kind)
    checked: dict[str, Any] = {}
    for name, value in values.items():
        if name not in fields:
            raise InvalidValue(f"{kind.row or kind.topic} has no {name}{nearest(name, fields)}")
        if value is not None and value != "":
            try:
                checked[name] = fields[name].kind.check(value)
            except InvalidValue as error:
                raise InvalidValue(f"{name}: {error}") from None
    for name, field in fields.items():
        if field.required and name not in checked:
            raise InvalidValue(f"{name} is required")
    return kind(**checked)
