from tollbook.cli import options as o
from tollbook.cli.imported import show_imported
from tollbook.cli.output import progress


def command(
    files: o.Files,
    dry_run: o.DryRun = False,
    day_first: o.DayFirst = False,
    mapping: o.Mapping = None,
    encoding: o.Encoding = None,
    by: o.By = "",
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Record the facts in activity files, all or nothing.

    Example: `tollbook import examples/activity.csv`
    """
    with o.to_change(book, by, create=True, dry_run=dry_run) as opened, progress("rows") as step:
        result = opened.import_file(
            *files,
            dry_run=dry_run,
            day_first=day_first or None,
            mapping=mapping,
            encoding=encoding,
            progress=step,
        )
    show_imported(result, "row", as_json)
