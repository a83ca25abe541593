from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.output import say, show_json, show_table
from tollbook.domain.account.bills import BillLine
from tollbook.projections.billing.bills import BillSummary


def command(
    account: o.AccountArgument,
    preview: Annotated[
        bool, typer.Option("--preview", help="Those still to come, through the next bill day.")
    ] = False,
    lines: Annotated[bool, typer.Option("--lines", help="Show each bill's lines.")] = False,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
) -> None:
    """An account's bills, oldest first. New charges leave out fees and the earlier balance.

    Example: `tollbook bills A1 --lines`
    """
    with o.asking(book, on, known_at) as then:
        answer = (then.preview_bills if preview else then.bills)(account)
    if as_json:
        show_json(answer)
    elif not answer.bills:
        say(f"No bill {'is to come' if preview else 'has been issued'} for {answer.account}.")
    elif lines or preview:
        for bill in answer.bills:
            _show(bill)
    else:
        show_table(
            ("Bill", "Date", "Due", "New charges", "Issued by"),
            ((b.ref, b.date, b.due, b.new_charges, b.issued_by) for b in answer.bills),
        )


def _show(bill: BillSummary) -> None:
    title = "Preview of bill" if bill.issued_by == "preview" else "Bill"
    say(f"{title} {bill.ref} of {bill.date}, due {bill.due}{' (final)' if bill.final else ''}")
    sum_of_all = ("New charges", None, None, None, bill.new_charges, None, None)
    show_table(
        ("For", "From", "To", "Quantity", "Amount", "Regulated", "Clause"),
        [*map(_cells, bill.lines), sum_of_all],
    )
    say()


def _cells(line: BillLine) -> tuple[object, ...]:
    text = f"{line.text} ({line.provider})" if line.provider else line.text
    days = line.first_day, line.last_day
    return text, *days, line.quantity or None, line.amount, line.regulated, line.clause
