from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.output import say, show_json, show_reasons, show_table


def command(
    account: o.AccountArgument,
    line: Annotated[str | None, typer.Option(metavar="N", help="Default: the first line.")] = None,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """The toll carriers to which a line was presubscribed.

    Example: `tollbook pic A1 --line 304-555-0101 --on 2024-03-10`
    """
    with o.asking(book, on, known_at) as then:
        answer = then.pic(account, line)
    if as_json:
        show_json(answer)
        return
    carriers = {"interlata": answer.interlata, "intralata": answer.intralata}
    say(f"Toll carriers of {answer.line or answer.account} on {answer.on}")
    rows = ((scope, code or "none", scope in answer.frozen) for scope, code in carriers.items())
    show_table(("Scope", "Carrier", "Frozen"), rows)
    if answer.waiting:
        say(f"Orders waiting: {', '.join(answer.waiting)}")
    show_reasons(answer.reasons)
