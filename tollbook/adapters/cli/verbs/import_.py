from tollbook.adapters.cli import options as o
from tollbook.adapters.cli.output import progress, say, show_json, warn
from tollbook.domain.reasons import count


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
    warn(result.warnings)
    if as_json:
        show_json(result)
    else:
        verb = "Would record" if dry_run else "Recorded"
        say(f"{verb} {count(result.recorded, 'row')}; {count(result.duplicates, 'duplicate')}.")
