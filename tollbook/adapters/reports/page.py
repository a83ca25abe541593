"""The audit as one page that needs no network and runs nothing but its own script."""

import gzip
import os
from base64 import b64encode
from collections.abc import Iterable, Iterator
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from uuid import uuid4

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from tollbook.adapters.reports.page_data import AccountData, compact
from tollbook.application.view import batches
from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.money import dollars, to_cents
from tollbook.projections.audit.finding import Finding, Report
from tollbook.projections.audit.summary import Audit

ACCOUNTS_A_PACK = 100
SCRIPTS = ("tables.js", "account.js", "page.js")


def page_path(file: str | os.PathLike[str]) -> Path:
    """The ending is required so that a slip can never put a page in the place of a book."""
    path = Path(file)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InvalidValue(f"the page's name must end in .html, and {str(path)!r} does not")
    if not path.parent.is_dir():
        raise InvalidValue(f"the page cannot be written: there is no folder {path.parent}")
    return path


def write_page(path: Path, audit: Audit, accounts: Iterable[AccountData]) -> None:
    """It streams, and replaces an earlier page only once the new one is whole."""
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.filters |= {"dollars": dollars, "number": "{:,}".format}
    style, script = _asset("page.css"), "\n".join(map(_asset, SCRIPTS))
    parts = environment.from_string(_asset("page.html")).generate(
        audit=audit,
        style=Markup(style),
        script=Markup(script),
        policy=(
            f"default-src 'none'; script-src '{_digest(script)}'; style-src '{_digest(style)}'; "
            "base-uri 'none'; form-action 'none'"
        ),
        lists={
            "findings": _json(map(_report, audit.findings)),
            "unchecked": _json(map(_report, audit.unchecked)),
            "customers": _json(
                (c.customer, c.name, c.findings, to_cents(c.restitution)) for c in audit.by_customer
            ),
        },
        packs=map(_pack, batches(accounts, ACCOUNTS_A_PACK)),
    )
    draft = path.with_name(f".{uuid4().hex}.part")
    try:
        with draft.open("w", encoding="utf-8", newline="\n") as out:
            out.writelines(parts)
        draft.replace(path)
    except OSError as error:
        raise InvalidValue(f"the page cannot be written to {path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)


def _asset(name: str) -> str:
    return files(__package__).joinpath("templates", name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"sha256-{b64encode(sha256(text.encode()).digest()).decode()}"


def _report(report: Report) -> tuple[object, ...]:
    row = report.account, report.date, report.code, report.clause, report.text, report.events
    if not isinstance(report, Finding):
        return row
    amount = None if report.amount is None else to_cents(report.amount)
    return *row, amount, to_cents(report.restitution)


def _json(rows: Iterable[object]) -> Iterator[Markup]:
    """A long list is written as several short ones, which the page joins."""
    return (Markup(compact(batch)) for batch in batches(rows, 2000))


def _pack(accounts: list[AccountData]) -> tuple[Markup, str]:
    names = compact([(each.account, each.name) for each in accounts])
    records = f"[{','.join(each.record for each in accounts)}]"
    return Markup(names), b64encode(gzip.compress(records.encode(), 6, mtime=0)).decode()
