from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.output import say, show_json
from tollbook.domain.core.reasons import count


def command(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="'-' is standard output; a .gz name is gzipped.")
    ] = "-",
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Write the whole log, tariffs and rates included, as JSON Lines.

    Example: `tollbook export book.jsonl`
    """
    with o.to_read(book) as opened:
        written = opened.export(file)
    if file == "-":
        return
    if as_json:
        show_json(written)
    else:
        say(f"Exported {count(written.events, 'event')} to {file}.", f"Seal: {written.seal}")
