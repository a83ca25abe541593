"""Turns parsed TOML into frozen rule classes, naming the key of every fault."""

from datetime import date
from functools import cache
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import attrs

from tollbook.domain.core.errors import BadTariff, Fault, InvalidValue, nearest
from tollbook.domain.core.kinds import kind_of, required
from tollbook.tariffs.schema.rule import Rule

T = TypeVar("T")

_FAULTY: Any = object()


def structure(kind: type[T], data: object, key: str, file: str, effective: date | None) -> T:
    """Fields may be single values, attrs classes, `tuple[X, ...]` or `dict[str, X]`.

    A class checks what spans its fields by raising InvalidValue in `__attrs_post_init__`.
    """
    walk = _Walk(file, effective)
    result: T = walk.value(kind, data, key)
    if walk.faults:
        raise BadTariff.of(*walk.faults)
    return result


@cache
def _hints(kind: type) -> dict[str, Any]:
    return get_type_hints(kind, include_extras=True)


@attrs.define
class _Walk:
    file: str
    effective: date | None
    faults: list[Fault] = attrs.Factory(list)

    def fault(self, key: str, problem: str) -> Any:
        self.faults.append(Fault(problem, self.file, column=key))
        return _FAULTY

    def value(self, annotation: Any, data: Any, key: str) -> Any:
        if kind := kind_of(annotation):
            try:
                return kind.check(data)
            except InvalidValue as error:
                return self.fault(key, str(error))
        annotation = required(annotation)
        if get_origin(annotation) is tuple:
            if not isinstance(data, list):
                return self.fault(key, "must be a list")
            member = get_args(annotation)[0]
            return tuple(self.value(member, item, f"{key}[{n}]") for n, item in enumerate(data, 1))
        if not isinstance(data, dict):
            return self.fault(key, "must be a table")
        if get_origin(annotation) is dict:
            member = get_args(annotation)[1]
            return {name: self.value(member, item, f"{key}.{name}") for name, item in data.items()}
        return self.record(annotation, data, key)

    def record(self, kind: type, data: dict[str, Any], key: str) -> Any:
        before, prefix = len(self.faults), f"{key}." if key else ""
        fields = {field.alias: field for field in attrs.fields(kind) if field.init}
        given = {"effective": self.effective} if issubclass(kind, Rule) else {}
        for name, item in data.items():
            if name in fields:
                given[name] = self.value(_hints(kind)[fields[name].name], item, prefix + name)
            else:
                self.fault(prefix + name, f"is not a known key{nearest(name, fields)}")
        for name, field in fields.items():
            if name not in data and field.default is attrs.NOTHING:
                self.fault(prefix + name, "is missing")
        if len(self.faults) > before:
            return _FAULTY
        try:
            return kind(**given)
        except InvalidValue as error:
            return self.fault(key, str(error))
