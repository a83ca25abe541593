from tollbook.cli import options as o
from tollbook.cli.output import show_eligibility


def command(
    account: o.AccountArgument,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """Whether the deposit is due back, and if not, from when.

    Example: `tollbook can-refund A1 --on 2024-03-01`
    """
    with o.asking(book, on, known_at) as then:
        answer = then.can_refund(account)
    show_eligibility(
        f"Is the deposit of {answer.account} due back on {answer.on}?", answer, as_json
    )
