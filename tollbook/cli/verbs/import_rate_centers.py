from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.imported import show_imported


def command(
    file: Annotated[str, typer.Argument(metavar="FILE", help="'-' is standard input.")],
    dry_run: o.DryRun = False,
    mapping: o.Mapping = None,
    encoding: o.Encoding = None,
    by: o.By = "",
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Record where exchanges lie, so that calls get their mileage and LATA.

    Example: `tollbook import-rate-centers centers.csv`
    """
    with o.to_change(book, by, create=True, dry_run=dry_run) as opened:
        result = opened.calls.import_rate_centers(
            file, dry_run=dry_run, mapping=mapping, encoding=encoding
        )
    show_imported(result, "rate center", as_json)
