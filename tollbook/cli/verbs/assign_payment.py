from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.output import say, show_json
from tollbook.domain.core.event import Event


def command(
    item: Annotated[str, typer.Argument(metavar="ITEM", help="As `held-payments` shows it.")],
    account: Annotated[str, typer.Argument(metavar="[ACCOUNT]", show_default=False)] = "",
    payment: Annotated[
        str, typer.Option(metavar="REF", help="For a return: the payment that it undoes.")
    ] = "",
    dismiss: Annotated[
        str, typer.Option(metavar="REASON", help="Post it to no account, for this reason.")
    ] = "",
    by: o.By = "",
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Post a held payment or return to an account, on the bank's day; or dismiss it.

    Example: `tollbook assign-payment lockbox-0012345-20240305-001-002 A2`
    """
    if bool(account) == bool(dismiss) or (dismiss and payment):
        raise typer.BadParameter("give either ACCOUNT or --dismiss")
    decision: Event
    with o.to_change(book, by) as opened:
        if dismiss:
            decision = opened.bank.dismiss(item, dismiss)
        else:
            decision = opened.bank.assign(item, account, payment=payment)
    if as_json:
        show_json(decision)
    else:
        say(f"Dismissed {item}." if dismiss else f"Posted {item} to {account} on {decision.on}.")
