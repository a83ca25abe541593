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
    """An account's slamming cases: their deadlines, the charges removed and the remedy.

    Example: `tollbook slams A1 --on 2024-04-30`
    """
    with o.asking(book, on, known_at) as then:
        answer = then.slams(account)
    if as_json:
        show_json(answer)
        return
    for each in answer.cases:
        figures = {
            "Alleged": each.alleged,
            "Complaint due": each.complaint_due,
            "Proof due": each.proof_due,
            "Charges removed": each.absolved,
            "Billed again": each.rebilled or None,
            "Remedy": each.remedy or None,
            "Remedy received": each.remedy_received or None,
            "Customer's share": each.refund or None,
            "Share due": each.refund_due,
            "Share passed on": each.refunded or None,
        }
        title = f"Change {each.change} to carrier {each.carrier} on {answer.on}: {each.state}"
        show_case(title, figures, each.reasons)
    if answer.cases:
        show_commission(answer.commission)
    else:
        say(f"{answer.account} has no slamming case on {answer.on}.")
