from tollbook.cli import options as o
from tollbook.cli.output import say, show_json, warn
from tollbook.domain.core.reasons import count


def command(
    files: o.Files,
    dry_run: o.DryRun = False,
    by: o.By = "",
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Record the payments and returns in lockbox and NACHA files, all or nothing.

    Example: `tollbook import-bank lockbox.bai returns.ach`
    """
    with o.to_change(book, by) as opened:
        result = opened.bank.import_file(*files, dry_run=dry_run)
    warn(result.warnings)
    if as_json:
        show_json(result)
        return
    say(
        f"{'Would record' if dry_run else 'Recorded'} {count(result.payments, 'payment')} and "
        f"{count(result.dishonors, 'dishonor')}; {result.held} held, {result.skipped} skipped, "
        f"{count(result.duplicates, 'duplicate')}."
    )
    if result.held and not dry_run:
        say("`tollbook held-payments` lists what is held.")
