from tollbook.cli import options as o
from tollbook.cli.output import show_json, show_table


def command(
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Every account's balance on a day, and their total.

    Example: `tollbook balances --on 2024-03-31`
    """
    with o.asking(book, on, known_at) as then:
        answer = then.balances()
    if as_json:
        show_json(answer)
    else:
        rows = [(each.account, each.balance) for each in answer.accounts]
        show_table(("Account", "Balance"), [*rows, ("Total", answer.total)])
