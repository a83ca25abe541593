from tollbook.cli import options as o
from tollbook.cli.output import say, show_json


def command(book: o.BookOption = o.DEFAULT_BOOK, as_json: o.Json = False) -> None:
    """Print a short value that stands for the whole log so far. Keep it away from the book.

    Example: `tollbook seal`
    """
    with o.to_read(book) as opened:
        seal = opened.seal()
    if as_json:
        show_json({"seal": seal})
    else:
        say(seal)
