from tollbook.cli import options as o
from tollbook.cli.output import say, show_figures, show_json, show_table


def command(
    account: o.AccountArgument,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """An account's plan, term, lines, items, orders and assistance.

    Example: `tollbook service A1 --on 2024-03-10`
    """
    with o.asking(book, on, known_at) as then:
        answer = then.service(account)
    if as_json:
        show_json(answer)
        return
    figures = {
        "Class": answer.service_class,
        "Plan": answer.plan,
        "Address": answer.address,
        "Billing address": answer.billing_address,
        "In service since": answer.started,
        "Term": f"{answer.term} months, to {answer.term_ends}" if answer.term else "month to month",
        "Notice not to renew": answer.term_notice,
        "Assisted since": answer.assisted_since,
        "Toll restriction": answer.toll_restriction,
        "Pay-per-call": "unblocked" if answer.pay_per_call_unblocked else "",
        "Promotions": ", ".join(answer.promotions),
    }
    title = f"Service of {answer.account} on {answer.on}: {answer.status}"
    show_figures(title, {label: value for label, value in figures.items() if value})
    tables: dict[tuple[str, ...], list[tuple[object, ...]]] = {
        ("Line", "County", "Since"): [
            (x.number or "no number", x.county, x.since) for x in answer.lines
        ],
        ("Item", "Quantity", "Contract price", "Since"): [
            (x.item, x.quantity, x.monthly, x.since) for x in answer.items
        ],
        ("Order", "Kind", "Status", "Placed", "Due", "Closed"): [
            (x.ref, x.kind, x.status, x.placed, x.due, x.closed) for x in answer.orders
        ],
        ("Equipment", "Name", "Return by"): [
            (x.ref, x.name, x.return_by) for x in answer.equipment
        ],
    }
    for headings, rows in tables.items():
        if rows:
            say()
            show_table(headings, rows)
