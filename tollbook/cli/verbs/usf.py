from datetime import date
from typing import Annotated

from tollbook.cli import options as o
from tollbook.cli.output import show_json, show_table
from tollbook.domain.core.money import total


def command(
    since: Annotated[date | None, o.day_option("--since", "The first bill date to count.")] = None,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Universal service fees billed in each month, and the charges on which they fell.

    Example: `tollbook usf --since 2024-01-01 --on 2024-03-31`
    """
    with o.asking(book, on, known_at) as then:
        months = then.usf_billed(since)
    billed = total(month.amount for month in months)
    if as_json:
        show_json({"on": then.on, "total": billed, "months": months})
    else:
        rows = ((m.month, m.tariff, m.kind, m.bills, m.base, m.amount) for m in months)
        show_table(
            ("Month", "Tariff", "Kind", "Bills", "Charges", "Fee"),
            [*rows, ("Total", None, None, None, None, billed)],
        )
