"""A small TOML file, given as `--mapping`, fits an export's own columns and codes to Tollbook's.

Every key on the left of `[columns]` and `[constants]` is Tollbook's name for a column. One heading
may feed several columns.

```toml
[columns]
date = "TRN_DT"
type = "TRN_CD"
account = "CUST_NO"

[codes.type]    # the export's codes, in any letter case; other values pass through
PMT = "payment"
NSF = "dishonor"

[constants]     # for a column that is absent, and for its empty cells
method = "check"
```
"""

import os
import tomllib
from collections.abc import Collection
from typing import Any

from attrs import Factory, frozen

from tollbook.adapters.files.decoding import open_text, to_utf8
from tollbook.adapters.files.limits import LARGEST_MAPPING
from tollbook.adapters.files.source import open_source
from tollbook.domain.core.errors import BadInput, Fault, nearest
from tollbook.domain.core.event import FileDigest

_TABLES = ("columns", "codes", "constants")


@frozen
class Mapping:
    """Each part is keyed by our name for the column."""

    columns: dict[str, str] = Factory(dict)
    codes: dict[str, dict[str, str]] = Factory(dict)
    """The export's codes are in lower case."""
    constants: dict[str, str] = Factory(dict)
    file: FileDigest | None = None


@frozen
class Document:
    """A mapping file's TOML. Each method takes the dotted key that a refusal is to name."""

    file: FileDigest
    content: dict[str, Any]

    def refusal(self, problem: str, key: str) -> BadInput:
        return BadInput.of(Fault(problem, self.file.name, column=key))

    def table(self, key: str, value: object) -> dict[str, object]:
        if not isinstance(value, dict):
            raise self.refusal(f"this must be a table, [{key}]", key)
        return value

    def text(self, key: str, value: object) -> str:
        if isinstance(value, list | dict):
            raise self.refusal("give one value, in quotes", key)
        return str(value).strip()

    def texts(self, key: str, value: object) -> dict[str, str]:
        return {k.strip(): self.text(f"{key}.{k}", v) for k, v in self.table(key, value).items()}


def load_document(file: str | os.PathLike[str], what: str = "a mapping file") -> Document:
    with open_source(file) as source:
        if source.path.stat().st_size > LARGEST_MAPPING:
            raise source.refusal(f"{what} is at most {LARGEST_MAPPING:,} bytes")
        to_utf8(source, None)
        try:
            with open_text(source) as text:
                return Document(source.digest(), tomllib.loads(text.read(), parse_float=str))
        except (ValueError, RecursionError) as error:
            raise source.refusal(f"this is not valid TOML: {error}") from None


def read_mapping(file: str | os.PathLike[str] | None, known: Collection[str]) -> Mapping:
    return Mapping() if file is None else mapping_in(load_document(file), known)


def mapping_in(document: Document, known: Collection[str]) -> Mapping:
    """The form that describes one table."""
    content = document.content
    for key in content:
        if key in ("tables", "rows", "skip"):
            raise document.refusal("this belongs to a mapping of [tables], for `import`", key)
        if key not in _TABLES:
            raise document.refusal(f"this table is not known{nearest(key, _TABLES)}", key)
        for name in document.table(key, content[key]):
            if name not in known:
                problem = f"Tollbook has no such column{nearest(name, known)}"
                raise document.refusal(problem, f"{key}.{name}")
    codes = {
        name: {code.casefold(): to for code, to in document.texts(f"codes.{name}", table).items()}
        for name, table in content.get("codes", {}).items()
    }
    columns, constants = (document.texts(k, content.get(k, {})) for k in ("columns", "constants"))
    return Mapping(columns, codes, constants, document.file)
