from tollbook.cli import options as o
from tollbook.cli.output import say, show_json, show_table
from tollbook.domain.core.money import dollars


def command(
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """The payments and returns from the bank that match no account, and why.

    Example: `tollbook held-payments`
    """
    with o.asking(book, on, known_at) as then:
        answer = then.held_payments()
    if as_json:
        show_json(answer)
    elif not answer.items:
        say(f"Nothing is held on {answer.on}.")
    else:
        show_table(
            ("Item", "Date", "Kind", "Amount", "Name", "Account given", "Held because"),
            (
                (i.ref, i.date, i.kind, i.amount, i.name, i.given_account, i.reason)
                for i in answer.items
            ),
        )
        say("", f"Payments held: {dollars(answer.total)}.")
