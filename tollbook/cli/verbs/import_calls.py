from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.imported import show_imported
from tollbook.cli.output import progress, warn
from tollbook.domain.core.reasons import count


def command(
    files: o.Files,
    switch: Annotated[
        str, typer.Option(metavar="NAME", help="The switch of calls whose row names none.")
    ] = "",
    time_zone: o.TimeZone = None,
    dry_run: o.DryRun = False,
    day_first: o.DayFirst = False,
    mapping: o.Mapping = None,
    encoding: o.Encoding = None,
    by: o.By = "",
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Record the calls in call files or a switch's Master.csv, all or nothing, and none twice.

    Example: `tollbook import-calls Master.csv --switch east --time-zone UTC`
    """
    with o.to_change(book, by, create=True, dry_run=dry_run) as opened, progress("rows") as step:
        result = opened.calls.import_file(
            *files,
            switch=switch,
            time_zone=time_zone,
            dry_run=dry_run,
            day_first=day_first or None,
            mapping=mapping,
            encoding=encoding,
            progress=step,
        )
    show_imported(result, "call", as_json)
    if result.without_account:
        warn([f"no account pays for {count(result.without_account, 'call')}; see held-calls"])
