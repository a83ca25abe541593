"""Putting facts into the book, striking them out, and closing the day."""

from datetime import date
from typing import Annotated

import typer

from tollbook.cli.group import Group
from tollbook.cli.imported import show_imported
from tollbook.cli.options import Change, DatedTable, Files, Trial, day_option
from tollbook.cli.output import complain, progress, say, show_figures, show_json, warn
from tollbook.cli.workers import Split
from tollbook.domain.core.reasons import count

verbs = Group("Recording")


@verbs.verb()
def import_(table: DatedTable, change: Trial, files: Files) -> None:
    """Record the facts in activity files, all or nothing.

    Example: `tollbook import examples/activity.csv`
    """
    with change.writing(create=True) as book, progress("rows") as step:
        result = book.import_file(
            *files, dry_run=change.dry_run, progress=step, **table.arguments()
        )
    show_imported(result, "row", change)


@verbs.verb()
def void(
    change: Change,
    position: Annotated[int, typer.Argument(help="The entry's number, as `history` shows it.")],
    reason: Annotated[str, typer.Option(help="Why it was a mistake.")],
) -> None:
    """Strike out a mistaken entry. The log keeps both, and the next close corrects what followed.

    Example: `tollbook void 42 --reason "posted to the wrong account"`
    """
    with change.writing() as book:
        done = book.void(position, reason)
    change.tell(done, f"Voided entry {done.target}, {done.kind} of {done.subject} on {done.on}.")


@verbs.verb()
def close_day(
    split: Split,
    change: Change,
    through: Annotated[
        date | None, day_option("--through", "The last day. Default: today.")
    ] = None,
) -> None:
    """Post what time and the facts require: late charges, interest, refunds and bills.

    A bill or deposit that lacks a required figure is reported, and the status is 1; everything
    else is still posted.

    Example: `tollbook close-day --through 2024-03-31`
    """
    with split.executor() as pool, change.writing() as book, progress("accounts") as step:
        closed = book.close_day(through, executor=pool, progress=step)
    title = f"Closed through {closed.through}: {count(closed.recorded, 'event')} recorded."
    if change.as_json:
        show_json(closed)
    elif closed.by_topic:
        show_figures(title, closed.by_topic)
    else:
        say(title)
    warn(f"{note.account}: {note.text}" for note in closed.notes)
    for trouble in closed.troubles:
        complain(f"{trouble.account}: {trouble.text}")
    if closed.troubles:
        raise typer.Exit(1)
