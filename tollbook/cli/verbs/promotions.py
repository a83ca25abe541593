from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.output import say, show_json, show_table


def command(
    tariff: Annotated[str | None, typer.Option(metavar="ID", help="Default: all.")] = None,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """The promotions that have been announced, and which of them are running.

    Example: `tollbook promotions --on 2024-03-10`
    """
    with o.asking(book, on, known_at) as then:
        found = then.promotions(tariff)
    if as_json:
        show_json({"on": then.on, "promotions": found})
    elif not found:
        say(f"No promotion had been announced by {then.on}.")
    else:
        show_table(
            ("Tariff", "Ref", "Name", "Kind", "Percent", "Amount", "From", "To", "State"),
            (
                (
                    p.tariff,
                    p.ref,
                    p.name,
                    p.kind,
                    p.percent,
                    p.amount,
                    p.first_day,
                    p.last_day,
                    p.state,
                )
                for p in found
            ),
        )
