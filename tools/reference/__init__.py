"""The manual's reference, written from docstrings and tariff files: `make reference`."""

import json
from pathlib import Path

from tollbook.adapters.schema.json_schema import tariff_schema
from tools.reference import api, audit_codes, events, filings, formats, tariff_keys, verbs

DOCS = Path(__file__).parents[2] / "docs"
NOTE = "<!-- Written by `make reference`. To change it, change the code or the tariff file. -->"


def files() -> dict[Path, str]:
    """Every generated file, with its text."""
    found = {DOCS / "tariff.schema.json": _schema()}
    for module in (api, verbs, events, formats, tariff_keys, audit_codes, filings):
        for name, blocks in module.pages().items():
            found[DOCS / "reference" / name] = "\n\n".join(filter(None, [NOTE, *blocks])) + "\n"
    return found


def _schema() -> str:
    """A definition a line, so that a change is easy to find."""
    whole = tariff_schema()
    lines = ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in whole.pop("definitions").items())
    return f'{json.dumps(whole)[:-1]}, "definitions": {{\n{lines}\n}}}}\n'
