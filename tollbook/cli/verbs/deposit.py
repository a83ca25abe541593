from tollbook.cli import options as o
from tollbook.cli.output import show_figures, show_json, show_reasons


def command(
    account: o.AccountArgument,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """The deposit held, its interest, and what became of the rest.

    Example: `tollbook deposit A1 --on 2024-03-01`
    """
    with o.asking(book, on, known_at) as then:
        answer = then.deposit(account)
    if as_json:
        show_json(answer)
        return
    figures = {
        "Principal held": answer.principal,
        "Interest accrued": answer.interest_accrued,
        "Interest paid": answer.interest_paid,
        "Applied to the balance": answer.applied,
        "Refunded": answer.refunded,
    }
    if answer.guaranteed:
        figures["Guaranteed"] = answer.guaranteed
    show_figures(f"Deposit of {answer.account} on {answer.on}", figures)
    show_reasons(answer.reasons)
