from typing import Annotated

import typer

from tollbook.adapters.store.chain import Seal
from tollbook.api.book import Book
from tollbook.cli import options as o
from tollbook.cli.output import say, show_json
from tollbook.domain.core.reasons import count


def command(
    file: Annotated[str, typer.Argument(metavar="FILE", help="An export; '-' is standard input.")],
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Make a new book from an export, all or nothing, with the same seal and the same answers.

    Example: `tollbook restore book.jsonl --book copy.db`
    """
    with Book.restore(file, book, **o.tables()) as restored:
        seal = restored.seal()
    events = Seal.parse(seal).position
    if as_json:
        show_json({"events": events, "seal": seal})
    else:
        say(f"Restored {count(events, 'event')}.", f"Seal: {seal}")
