from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.output import say, show_json
from tollbook.domain.core.reasons import count


def command(
    seal: Annotated[
        str | None, typer.Option("--seal", metavar="SEAL", help="A seal that was taken earlier.")
    ] = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Check that no event was changed, removed, inserted or reordered. The status is 3 if one was.

    Only a seal can show that the log was shortened, or rewritten with all its hashes.

    Example: `tollbook verify --seal "$(cat seal.txt)"`
    """
    with o.to_read(book) as opened:
        result = opened.verify(seal)
    if as_json:
        show_json(result)
    elif result.intact:
        sealed = "The seal matches." if seal else "No seal was given to check it against."
        say(f"Intact: {count(result.events, 'event')}. {sealed}", f"Seal now: {result.seal}")
    else:
        say("NOT INTACT.", *(f"  {problem.text}" for problem in result.problems))
    if not result.intact:
        raise typer.Exit(3)
