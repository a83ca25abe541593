from tollbook.cli import options as o
from tollbook.cli.output import say, show_json
from tollbook.domain.core.reasons import count


def command(book: o.BookOption = o.DEFAULT_BOOK, as_json: o.Json = False) -> None:
    """Make every derived table again from the log. The log and its seal do not change.

    Example: `tollbook rebuild`
    """
    with o.to_change(book) as opened:
        replayed = opened.rebuild()
    if as_json:
        show_json(replayed)
    else:
        say(f"Rebuilt from {count(replayed.events, 'event')}.", f"Seal: {replayed.seal}")
