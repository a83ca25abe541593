from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.listing import Accounts
from tollbook.cli.output import say, show_json, show_table
from tollbook.domain.core.reasons import count
from tollbook.projections.audit.difference import AccountDiff, Figure


def command(
    earlier: Annotated[
        str,
        typer.Option(
            "--from", metavar="WHEN", help="The earlier moment: a date, an instant or a position."
        ),
    ],
    accounts: Accounts = None,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """What changed in one day's answers between two moments of knowledge, and what changed it.

    The later moment is `--known-at`, or now.

    Example: `tollbook diff A1 --on 2024-01-31 --from 2024-02-01`
    """
    with o.asking(book, on, known_at) as then:
        answer = then.diff(earlier, accounts or None)
    if as_json:
        show_json(answer)
        return
    for each in answer.accounts:
        _show(each)
    say(
        f"The answers for {answer.on} changed for {count(len(answer.accounts), 'account')} "
        f"between positions {answer.before} and {answer.after} of the log."
    )


def _show(diff: AccountDiff) -> None:
    show_table(
        (diff.account, "Before", "After"),
        ((c.figure.replace("_", " "), _shown(c.before), _shown(c.after)) for c in diff.changes),
    )
    say()
    show_table(
        ("No.", "Date", "Event", "Effect", "Recorded", "By", "Source"),
        (
            (
                e.position,
                e.on,
                e.label,
                e.effect or None,
                f"{e.recorded_at:%Y-%m-%d %H:%M}",
                e.by,
                e.source,
            )
            for e in diff.events
        ),
    )
    say()


def _shown(figure: Figure) -> object:
    return "no rate" if figure is None else figure
