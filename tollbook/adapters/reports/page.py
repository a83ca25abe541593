"""The audit as one page that needs no network and runs nothing but its own script.

Its content security policy enforces that. Its lists can be sorted and filtered. Every account has a
timeline, a balance chart and two date controls, "On" and "As known at". Python works out each
figure for every day and every day of knowledge on which it changes, and the page only looks it up.

It works by keyboard, shows rows as cards on a narrow screen, and needs a browser from 2024 or
later. A printout holds the open account and the first 2,000 rows of each list as filtered, and says
so when it leaves rows out.
"""

import gzip
from base64 import b64encode
from collections.abc import Iterable, Iterator
from decimal import Decimal
from hashlib import sha256
from pathlib import Path

from markupsafe import Markup

from tollbook.adapters.reports.content import Section, Value
from tollbook.adapters.reports.markup import assets, markup
from tollbook.adapters.reports.page_data import AccountData, compact
from tollbook.application.view import batches
from tollbook.domain.core.money import to_cents
from tollbook.projections.audit.summary import Audit

ACCOUNTS_A_PACK = 100
ROWS_A_BLOCK = 2000


def write_page(path: Path, audit: Audit, accounts: Iterable[AccountData]) -> None:
    """It streams."""
    style, script = assets("report.css", "page.css"), assets("tables.js", "account.js", "page.js")
    parts = markup(
        "page.html",
        audit,
        style=Markup(style),
        script=Markup(script),
        policy=(
            f"default-src 'none'; script-src '{_digest(script)}'; style-src '{_digest(style)}'; "
            "base-uri 'none'; form-action 'none'"
        ),
        layout=_layout,
        blocks=_blocks,
        packs=map(_pack, batches(accounts, ACCOUNTS_A_PACK)),
    )
    with path.open("w", encoding="utf-8", newline="\n") as out:
        out.writelines(parts)


def _digest(text: str) -> str:
    return f"sha256-{b64encode(sha256(text.encode()).digest()).decode()}"


def _layout(section: Section) -> Markup:
    cells = [[column._asdict() for column in cell] for cell in section.cells]
    return Markup(compact({"name": section.name, "empty": section.empty, "cells": cells}))


def _blocks(section: Section) -> Iterator[Markup]:
    """A long list is written as several short ones, which the page joins."""
    rows = ([_datum(column.of(record)) for column in section.columns] for record in section.records)
    return (Markup(compact(batch)) for batch in batches(rows, ROWS_A_BLOCK))


def _datum(value: Value) -> Value:
    return to_cents(value) if isinstance(value, Decimal) else value


def _pack(accounts: list[AccountData]) -> tuple[Markup, str]:
    names = compact([(each.account, each.name) for each in accounts])
    records = f"[{','.join(each.record for each in accounts)}]"
    return Markup(names), b64encode(gzip.compress(records.encode(), 6, mtime=0)).decode()
