"""The JSON Schema of a tariff file, from the classes that read it.

A file may be one layer of several, so `false` may stand for any key, and a key is required only of
a file that is whole by itself.
"""

from typing import Any, Literal, get_args, get_origin

import attrs

from tollbook.adapters.schema.descriptions import attribute_docs
from tollbook.domain.core.kinds import kind_of, required
from tollbook.tariffs.edition import Heading
from tollbook.tariffs.overlay import RulesHeading
from tollbook.tariffs.parts import PARTS
from tollbook.tariffs.schema.short_key import short_keys
from tollbook.tariffs.schema.terms import Terms
from tollbook.tariffs.structure import choices, hints

Schema = dict[str, Any]

_DAY: Schema = {"type": "string", "format": "date"}
_SPELLINGS: dict[str, Schema] = {
    "text": {"type": "string"},
    "phone": {"type": "string"},
    "number": {"type": ["number", "string"], "minimum": 0, "pattern": "^[$0-9., ]+$"},
    "count": {"type": "integer", "minimum": 0},
    "flag": {"type": "boolean"},
    "day": _DAY,
}


def tariff_schema() -> Schema:
    """Draft 7, which is what editors read."""
    found = _Definitions()
    keys = found.keys(RulesHeading) | found.keys(Heading) | found.keys(Terms)
    keys |= {key: _removable(found.of(kind)) for key, kind in PARTS.items()}
    revision = {
        "type": "object",
        "properties": {"from": _DAY} | {key: {"$ref": f"#/properties/{key}"} for key in keys},
        "required": ["from"],
        "additionalProperties": False,
    }
    whole = {key: found.whole(kind) for key, kind in (hints(Terms) | PARTS).items()}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A Tollbook tariff, or a state's rules",
        "type": "object",
        "properties": keys | {"revision": {"type": "array", "items": revision}},
        "additionalProperties": False,
        "if": {"required": ["id"], "not": {"required": ["extends"]}},
        "then": {
            "properties": whole,
            "if": {"required": ["rules_only"]},
            "then": {"required": _needed(RulesHeading)},
            "else": {"required": _needed(Heading) + _needed(Terms)},
        },
        "definitions": dict(sorted(found.tables.items())),
    }


class _Definitions:
    def __init__(self) -> None:
        self.tables: dict[str, Schema] = {}

    def of(self, annotation: Any) -> Schema:
        if kind := kind_of(annotation):
            single = required(annotation)
            is_listed = get_origin(single) is Literal
            return {"enum": list(get_args(single))} if is_listed else _SPELLINGS[kind.spelling]
        if len(members := choices(annotation)) > 1:
            return {"anyOf": [self.of(each) for each in members]}
        if (origin := get_origin(only := members[0])) is tuple:
            return {"type": "array", "items": self.of(get_args(only)[0])}
        if origin is dict:
            member = _removable(self.of(get_args(only)[1]))
            return {"type": "object", "additionalProperties": member}
        return self._table(only)

    def keys(self, kind: type) -> dict[str, Schema]:
        found = {key: _removable(self.of(hint)) for key, hint in hints(kind).items()}
        said = attribute_docs(kind)
        for key, short in short_keys(kind).items():
            found[key], said[key] = _removable(self.of(short.kind)), f"Short for {short.path}."
        return {k: {"description": said[k], **v} if k in said else v for k, v in found.items()}

    def whole(self, annotation: Any) -> Schema:
        """The keys that a table, and the tables within it, cannot do without."""
        only = choices(annotation)[0]
        if get_origin(only) is dict:
            return {"additionalProperties": self.whole(get_args(only)[1])}
        if get_origin(only) is tuple:
            return {"items": self.whole(get_args(only)[0])}
        if kind_of(annotation):
            return {}
        if (name := f"whole.{_name(only)}") not in self.tables:
            self.tables[name] = {}
            inner = {key: each for key, hint in hints(only).items() if (each := self.whole(hint))}
            self.tables[name] = {"required": _needed(only), "properties": inner}
        return {"$ref": f"#/definitions/{name}"}

    def _table(self, kind: type) -> Schema:
        if (name := _name(kind)) not in self.tables:
            self.tables[name] = {}
            table = {"type": "object", "properties": self.keys(kind), "additionalProperties": False}
            if bare := vars(kind).get("bare"):
                table = {"anyOf": [table, self.of(hints(kind)[bare])]}
            self.tables[name] = {"description": text, **table} if (text := _doc(kind)) else table
        return {"$ref": f"#/definitions/{name}"}


def _removable(schema: Schema) -> Schema:
    return schema if schema == _SPELLINGS["flag"] else {"anyOf": [schema, {"const": False}]}


def _needed(kind: type) -> list[str]:
    return [each.alias for each in attrs.fields(kind) if each.default is attrs.NOTHING]


def _name(kind: type) -> str:
    return f"{kind.__module__.rpartition('.')[2]}.{kind.__name__}"


def _doc(kind: type) -> str:
    """Its first paragraph."""
    return " ".join((vars(kind).get("__doc__") or "").partition("\n\n")[0].split())
