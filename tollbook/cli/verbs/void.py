from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.output import say, show_json


def command(
    position: Annotated[int, typer.Argument(help="The entry's number, as `history` shows it.")],
    reason: Annotated[str, typer.Option(help="Why it was a mistake.")],
    by: o.By = "",
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Strike out a mistaken entry. The log keeps both, and the next close corrects what followed.

    Example: `tollbook void 42 --reason "posted to the wrong account"`
    """
    with o.to_change(book, by) as opened:
        void = opened.void(position, reason)
    if as_json:
        show_json(void)
    else:
        say(f"Voided entry {void.target}, {void.kind} of {void.subject} on {void.on}.")
