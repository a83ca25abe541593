from typing import Annotated

import typer

from tollbook.adapters.plain import plain
from tollbook.cli import options as o
from tollbook.cli.output import say, show_figures, show_json, show_reasons, show_table
from tollbook.projections.balance.owed import Owed


def command(
    account: Annotated[str | None, typer.Argument(help="Without it, every account.")] = None,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """What was owed on a day, with the open items and the reasons.

    Example: `tollbook owed A1 --on 2024-01-20 --known-at 2024-01-22`
    """
    with o.asking(book, on, known_at) as then:
        if account is not None:
            (show_json if as_json else _show)(then.owed(account))
        elif as_json:
            show_json(
                {"on": then.on, "accounts": (plain(a, details=False) for a in then.owed_by_all())}
            )
        else:
            show_table(
                ("Account", "Balance", "Past due", "Fees", "Disputed"),
                (
                    (a.account, a.balance, a.past_due, a.fees, a.disputed)
                    for a in then.owed_by_all()
                ),
            )


def _show(owed: Owed) -> None:
    figures = {
        "Balance": owed.balance,
        "Past due": owed.past_due,
        "Fees": owed.fees,
        "Disputed": owed.disputed,
    }
    show_figures(f"Owed by {owed.account} on {owed.on}", figures)
    if owed.items:
        say()
        show_table(
            ("Open item", "Ref", "Date", "Due", "Days past due", "Unpaid", "Disputed"),
            (
                (
                    i.kind,
                    i.ref,
                    i.date,
                    i.due,
                    i.days_past_due or None,
                    i.unpaid,
                    i.disputed or None,
                )
                for i in owed.items
            ),
        )
    show_reasons(owed.reasons)
