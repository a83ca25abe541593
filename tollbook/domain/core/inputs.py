"""How to build an event from outside values."""

from functools import cache
from typing import Any, TypeVar, cast, get_type_hints

import attrs

from tollbook.domain.core.errors import InvalidValue, nearest
from tollbook.domain.core.event import STAMPS, Event
from tollbook.domain.core.kinds import kind_of
from tollbook.domain.core.values import Kind

E = TypeVar("E", bound=Event)

COLUMNS = {"on": "date", "service_class": "class"}
"""The fields that the activity file calls by another name."""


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
        if field.name not in STAMPS
        and "derived" not in field.metadata
        and (value_kind := kind_of(hints[field.name]))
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
