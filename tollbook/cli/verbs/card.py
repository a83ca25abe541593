from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.output import say, show_figures, show_json, show_reasons, show_table


def command(
    card: Annotated[str, typer.Argument(metavar="CARD", show_default=False)],
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """What is left on a prepaid card, when it expires, and each use of it.

    Example: `tollbook card K1 --on 2024-03-01`
    """
    with o.asking(book, on, known_at) as then:
        answer = then.card(card)
    if as_json:
        show_json(answer)
        return
    figures = {
        "Balance": answer.balance,
        "Units left": "unknown" if answer.units_left is None else answer.units_left,
        "Good through": answer.expires or "no limit",
        "Forfeited": answer.forfeited,
    }
    show_figures(f"Card {answer.card} on {answer.on}: {answer.state}", figures)
    say()
    show_table(
        ("No.", "Date", "Type", "Ref", "Units", "Amount", "Balance"),
        ((e.position, e.date, e.type, e.ref, e.units, e.amount, e.balance) for e in answer.entries),
    )
    show_reasons(answer.reasons)
