from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.output import show_eligibility
from tollbook.domain.account.standing import NONPAYMENT


def command(
    account: o.AccountArgument,
    reason: Annotated[str, typer.Option(help="The ground: nonpayment, fraud, ...")] = NONPAYMENT,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Whether service may be suspended or disconnected, and if not, from when.

    Example: `tollbook can-disconnect A1 --on 2024-02-01`
    """
    with o.asking(book, on, known_at) as then:
        answer = then.can_disconnect(account, reason)
    show_eligibility(
        f"May {answer.account} be cut off for {reason} on {answer.on}?", answer, as_json
    )
