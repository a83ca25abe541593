from tollbook.cli import options as o
from tollbook.cli.claims import show_case, show_commission
from tollbook.cli.output import say, show_json


def command(
    account: o.AccountArgument,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """An account's disputes: what each shields, what must be paid meanwhile, and by when.

    Example: `tollbook disputes A1 --on 2024-03-01`
    """
    with o.asking(book, on, known_at) as then:
        answer = then.disputes(account)
    if as_json:
        show_json(answer)
        return
    for each in answer.disputes:
        figures = {
            "In dispute": each.amount,
            "Opened": each.opened,
            "Last day to object": each.last_day_to_object,
            "Shielded": each.shielded,
            "Protects service": each.protects_service,
            "Undisputed and unpaid": each.undisputed_unpaid,
            "To be paid by": each.undisputed_due,
            "Closed": each.closed,
            "Credited": each.credited or None,
            "To repay": each.to_repay or None,
            "Told of the commission": each.referred,
        }
        title = f"Dispute {each.ref} of bill {each.bill} on {answer.on}: {each.state}"
        show_case(title, figures, each.reasons)
    if answer.disputes:
        show_commission(answer.commission)
    else:
        say(f"{answer.account} has no dispute on {answer.on}.")
