"""Putting facts into the book, striking them out, closing the day, and locking a period."""

from datetime import date
from typing import Annotated

import typer

import tollbook
from tollbook.cli.group import Group
from tollbook.cli.imported import show_imported
from tollbook.cli.options import Change, DatedTable, Day, Files, Trial, day_option
from tollbook.cli.output import complain, progress, say, show_figures, show_json, warn
from tollbook.cli.workers import Split
from tollbook.domain.core.reasons import count

verbs = Group("Recording")


@verbs.verb(add_help_option=False, context_settings={"ignore_unknown_options": True})
def record(
    change: Trial,
    context: typer.Context,
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="TYPE [ACCOUNT] --COLUMN VALUE",
            help="The fact, as a row of the activity file has it.",
        ),
    ] = None,
    on: Annotated[
        str | None,
        typer.Option("--on", "--date", metavar="DATE", help="The business day. Default: today."),
    ] = None,
    override: Annotated[
        str | None,
        typer.Option(metavar="REASON", help="Record it although the tariff forbids it, and why."),
    ] = None,
    key: Annotated[
        str | None,
        typer.Option("--key", metavar="KEY", help="A repeat with the same key records nothing."),
    ] = None,
    helping: Annotated[
        bool, typer.Option("--help", help="List the types or, after a TYPE, its columns.")
    ] = False,
) -> None:
    """Record one fact, such as a payment or a new account, if the tariff allows it.

    Unlike an import, it refuses a forbidden act, with its clauses. A column is written `--bill-day
    5`, `--bill_day 5` or `--bill-day=5`, and a yes-or-no column with no value is yes. A value is
    spelled as in a file: `1,200` is twelve hundred, and `1/5/2024` is January 5, with a warning.

    A repeat with the same `--ref` and content, or the same `--key`, records nothing and shows the
    earlier event. With neither it is another fact, and on an account there is a warning. In a dry
    run the event's `position` is null.

    A row that names a tariff, such as `open` or `rate`, creates the book if there is none; a
    refusal leaves none behind. A PIN is in no output, but the shell's history and the list of
    processes may still show it.

    Example: `tollbook record payment A1 --ref P1 --amount 40.00 --method check`
    """
    from tollbook.cli import rows  # heavy: every kind of event

    if not words:
        typer.echo(context.get_help())
        rows.show_types()
        raise typer.Exit(0 if helping else 2)
    if helping:
        rows.show_columns(words[0])
    else:
        rows.record(rows.read_row(words, on), change, override=override, key=key)


@verbs.verb()
def import_(
    table: DatedTable,
    change: Trial,
    files: Files,
    draft: Annotated[
        bool,
        typer.Option(
            "--draft-mapping", help="Print a first mapping for these files; record nothing."
        ),
    ] = False,
) -> None:
    """Record the facts in activity files, or in a carrier's own by a mapping, all or nothing.

    `--draft-mapping` touches no book. It prints a table for each set of headings, guesses the usual
    columns, and lists the others as comments. It gives each code with its count and a `"?"`, and an
    import with any `"?"` left lists them all.

    Example: `tollbook import examples/activity.csv`
    """
    if draft:
        if table.mapping:
            raise typer.BadParameter("give --mapping or --draft-mapping, not both")
        text = tollbook.draft_mapping(*files, encoding=table.encoding)
        change.tell({"mapping": text}, *text.splitlines())
        return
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
    change: Trial,
    through: Annotated[
        date | None, day_option("--through", "The last day. Default: today.")
    ] = None,
) -> None:
    """Post what time and the facts require: late charges, interest, refunds and bills.

    A bill or deposit that lacks a required figure is reported, as is an account with over 300 back
    bills, and the status is 1; everything else is still posted.

    Example: `tollbook close-day --through 2024-03-31`
    """
    opening = change.reading if change.dry_run else change.writing
    with split.executor() as pool, opening() as book, progress("accounts") as step:
        closed = book.close_day(through, dry_run=change.dry_run, executor=pool, progress=step)
    events = count(closed.recorded, "event")
    if change.dry_run:
        title = f"A close through {closed.through} would record {events}. Nothing was recorded."
    else:
        title = f"Closed through {closed.through}: {events} recorded."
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


@verbs.verb()
def lock(change: Change, through: Day) -> None:
    """Make the journal through a day final. It cannot be undone.

    What is recorded later for a locked day is journaled on the day of its recording.

    Example: `tollbook lock 2024-03-31`
    """
    with change.writing() as book:
        done = book.lock_period(through)
    change.tell(done, f"The journal is locked through {done.on}, by entry {done.position}.")
