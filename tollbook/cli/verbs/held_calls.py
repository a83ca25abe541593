from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.output import say, show_json, show_table


def command(
    account: Annotated[
        str | None, typer.Argument(help="Without it, every account's, and those of none.")
    ] = None,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """The calls that cannot be billed, and why. Each goes on a bill once its cause is mended.

    Example: `tollbook held-calls A1`
    """
    with o.asking(book, on, known_at) as then:
        calls = then.held_calls(account)
    if as_json:
        show_json({"on": then.on, "calls": calls})
    elif calls:
        show_table(
            ("Account", "Ref", "Start", "From", "To", "Seconds", "Code", "Reason"),
            (
                (c.account, c.ref, c.start, c.origin, c.to, c.seconds, c.code, c.reason)
                for c in calls
            ),
        )
    else:
        say("No call is held.")
