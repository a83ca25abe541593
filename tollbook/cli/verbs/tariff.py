from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import Annotated, Any

import typer

from tollbook.adapters.files.tariff_file import load_tariff
from tollbook.adapters.plain import plain
from tollbook.application.clock import Clock
from tollbook.cli import options as o
from tollbook.cli.output import cell, say, show_json, show_reasons, show_table, warn
from tollbook.cli.tariff_lookup import find_tariff, tariffs_in
from tollbook.domain.carrier.tariff import RateSet
from tollbook.domain.core.dates import FIRST_DAY
from tollbook.domain.core.reasons import Reason
from tollbook.tariffs.schema.coverage import Coverage
from tollbook.tariffs.shipped import shipped_ids

app = typer.Typer(
    no_args_is_help=True,
    help="List, show, check and adopt tariffs.\n\nExample: `tollbook tariff show mettel-ok`",
)

TariffArgument = Annotated[str, typer.Argument(metavar="ID_OR_FILE", show_default=False)]

_NOT_FIGURES = ("clause", "reading")


@app.command("list")
def list_(book: o.BookOption = o.DEFAULT_BOOK, as_json: o.Json = False) -> None:
    """The shipped tariffs, and those that the book has adopted.

    Example: `tollbook tariff list`
    """
    adopted, today = tariffs_in(book), Clock().today()
    rows = [
        {
            "id": name,
            "name": (adopted.get(name) or load_tariff(name)).on(today).heading.name,
            "shipped": name in shipped_ids(),
            "adopted": name in adopted,
        }
        for name in sorted({*shipped_ids(), *adopted})
    ]
    if as_json:
        show_json({"tariffs": rows})
    else:
        show_table(("Id", "Name", "Shipped", "In the book"), (list(row.values()) for row in rows))


@app.command()
def show(
    tariff: TariffArgument,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Every rule and price in force on a day, with its clause and its reading.

    Example: `tollbook tariff show fidelity-mo --on 2009-10-14`
    """
    found, day = find_tariff(tariff, book, known_at), on or Clock().today()
    edition = found.on(day)
    document = {key: value for key, value in edition.document.items() if key != "coverage"}
    kinds = sorted({rate.kind for rate in found.facts.of(RateSet)})
    supplied = {kind: rate for kind in kinds if (rate := found.rate(kind, day)) is not None}
    if as_json:
        kinds_shown = {key: kind for key, kind in edition.part_classes().items() if key in document}
        parts: dict[str, object] = {key: edition.part(kind) for key, kind in kinds_shown.items()}
        figures = {"on": day, "rates": edition.terms.rates | supplied}
        show_json(plain(edition.heading) | plain(edition.terms) | parts | figures)
        return
    say(f"{found.id}: {edition.heading.name}, on {day}")
    rates = (Reason(f"supplied rate {kind}: {cell(rate)}", "") for kind, rate in supplied.items())
    show_reasons([*_rules("", document), *rates])


def _rules(key: str, table: dict[str, Any]) -> Iterator[Reason]:
    figures = "; ".join(
        f"{name} = {', '.join(map(cell, value)) if isinstance(value, list) else cell(value)}"
        for name, value in table.items()
        if name not in _NOT_FIGURES and not isinstance(value, dict)
    )
    if key and (figures or "clause" in table):
        text = f"{key}: {figures}" if figures else key
        yield Reason(text, table.get("clause", ""), reading=table.get("reading", ""))
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _rules(f"{key}.{name}".lstrip("."), value)


@app.command()
def coverage(
    tariff: TariffArgument, book: o.BookOption = o.DEFAULT_BOOK, as_json: o.Json = False
) -> None:
    """Every section of the filing: implemented, needs-data, no-effect or missing.

    Example: `tollbook tariff coverage mettel-ok`
    """
    found = find_tariff(tariff, book)
    clauses = found.on(Clock().today()).part(Coverage).clauses
    rows = [
        {"clause": name, "status": each.status, "note": each.note, "rule": each.rule}
        for name, each in clauses.items()
    ]
    totals = Counter(each.status for each in clauses.values())
    if as_json:
        show_json({"id": found.id, "clauses": rows, "totals": totals})
        return
    notes = (
        (n, c.status, f"{c.note} [{c.rule}]" if c.rule else c.note) for n, c in clauses.items()
    )
    show_table(("Clause", "Status", "Note"), notes)
    summary = ", ".join(f"{number} {status}" for status, number in totals.items())
    say("", summary or f"{found.id} has no clause table.")


@app.command()
def check(
    tariff: TariffArgument, book: o.BookOption = o.DEFAULT_BOOK, as_json: o.Json = False
) -> None:
    """Read a tariff file in full, and name the key and the reason of each fault.

    Example: `tollbook tariff check examples/sparklight-prices.toml`
    """
    found = find_tariff(tariff, book)
    changes = found.change_days()[1:]
    if as_json:
        show_json({"id": found.id, "valid": True, "changes": changes})
    else:
        dated = f"; it changes on {', '.join(map(str, changes))}" if changes else ""
        say(f"{found.id} is sound{dated}.")


@app.command()
def adopt(
    tariff: TariffArgument,
    since: Annotated[
        date | None, o.day_option("--from", "A revision's first day. Default: today.")
    ] = None,
    by: o.By = "",
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Copy a tariff into the book, or a revision of one that it has.

    Example: `tollbook tariff adopt examples/sparklight-prices.toml`
    """
    load_tariff(tariff)
    with o.to_change(book, by, create=True) as opened:
        adopted = opened.tariffs.adopt(tariff, on=since)
        warn(opened.tariffs.notice_warnings(adopted))
    first_day = None if adopted.on == FIRST_DAY else adopted.on
    if as_json:
        show_json({"id": adopted.tariff, "from": first_day, "position": adopted.position})
    else:
        say(f"{adopted.tariff} is adopted {f'from {first_day}' if first_day else 'for all days'}.")
