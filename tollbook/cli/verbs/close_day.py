from datetime import date
from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.output import complain, progress, say, show_figures, show_json, warn
from tollbook.cli.workers import Scheduler, WorkerCount, executor
from tollbook.domain.core.reasons import count


def command(
    through: Annotated[
        date | None, o.day_option("--through", "The last day. Default: today.")
    ] = None,
    workers: WorkerCount = 1,
    scheduler: Scheduler = None,
    by: o.By = "",
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Post what time and the facts require: late charges, interest, refunds and bills.

    A bill or deposit that lacks a required figure is reported, and the status is 1; everything
    else is still posted.

    Example: `tollbook close-day --through 2024-03-31`
    """
    with (
        executor(workers, scheduler) as pool,
        o.to_change(book, by) as opened,
        progress("accounts") as step,
    ):
        closed = opened.close_day(through, executor=pool, progress=step)
    title = f"Closed through {closed.through}: {count(closed.recorded, 'event')} recorded."
    if as_json:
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
