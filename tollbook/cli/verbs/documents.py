"""What is handed to others: a customer's papers, the registers, and the journal."""

import io
import sys
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Annotated, TypeVar

import typer
from attrs import astuple, fields_dict

import tollbook
from tollbook import projections
from tollbook.adapters.plain import plain
from tollbook.cli.group import Group
from tollbook.cli.listing import show_csv, show_rows, stream_json
from tollbook.cli.options import Account, Listing, Question, day_option
from tollbook.cli.output import progress
from tollbook.domain.core.money import ZERO

T = TypeVar("T")

verbs = Group("Documents and registers")
document = verbs.group(
    "document",
    "Make a bill, notice, letter of reasons, receipt or statement as HTML or PDF.\n\n"
    "Example: `tollbook document bill A1 --pdf`",
)
register = verbs.group(
    "register", "List depositors, receivables, what falls due, payouts, or the state USF."
)

Number = Annotated[
    str | None, typer.Argument(metavar="[NUMBER]", help="Without it, the latest by the day.")
]


class Document(Question):
    """For a verb that makes a paper."""

    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="PATH", help="A .html or .pdf file, or a folder. Default: here."
        ),
    ] = None
    pdf: Annotated[bool, typer.Option("--pdf", help="Make a PDF, not HTML.")] = False
    templates: Annotated[
        Path | None,
        typer.Option("--templates", metavar="FOLDER", help="The carrier's own templates."),
    ] = None
    phone: Annotated[str, typer.Option("--phone", help="The carrier's toll-free number.")] = ""
    as_json: Annotated[
        bool,
        typer.Option("--json", help="Show the content. No file is made without --out or --pdf."),
    ] = False

    def deliver(self, then: "tollbook.AsOf", paper: "projections.Paper") -> None:
        """Saves it and says where, or shows its content."""
        path = None
        if self.out or self.pdf or not self.as_json:
            to = self.out or "."
            path = str(then.documents.save(paper, to, pdf=self.pdf, templates=self.templates))
        wrote = f"Wrote {paper.kind} {paper.number} of {paper.date} to {path}"
        self.tell(plain(paper) | {"file": path}, wrote)


class Payable(Document):
    """For a paper that asks for payment."""

    payment_address: Annotated[
        str, typer.Option("--payment-address", help="Where payments are mailed.")
    ] = ""
    payment_places: Annotated[
        str, typer.Option("--payment-places", help="Where else one can pay.")
    ] = ""

    def details(self) -> dict[str, str]:
        """The carrier's details, as a bill and a notice take them."""
        return {
            "phone": self.phone,
            "payment_address": self.payment_address,
            "payment_places": self.payment_places,
        }


@document.verb()
def bill(ask: Payable, account: Account, number: Number = None) -> None:
    """A bill that the book issued, as it stood when it was issued.

    Example: `tollbook document bill A1 B20240401 --out bill.pdf`
    """
    with ask.as_of() as then:
        ask.deliver(then, then.documents.bill(account, number, **ask.details()))


@document.verb()
def notice(
    ask: Payable,
    account: Account,
    number: Number = None,
    suspension: Annotated[
        bool, typer.Option("--suspension", help="A notice of suspension, not of disconnection.")
    ] = False,
    reconnection: Annotated[
        str, typer.Option("--reconnection", help="The charges and procedure for reconnection.")
    ] = "",
) -> None:
    """A recorded notice, with the first day on which service may be cut off.

    Example: `tollbook document notice A1 --suspension --pdf`
    """
    with ask.as_of() as then:
        paper = then.documents.notice(
            account,
            number,
            action="suspension" if suspension else "disconnection",
            reconnection=reconnection,
            **ask.details(),
        )
        ask.deliver(then, paper)


@document.verb()
def reasons(ask: Document, account: Account, number: Number = None) -> None:
    """The letter that says why the carrier denied an application or ended service.

    Example: `tollbook document reasons A1 --pdf`
    """
    with ask.as_of() as then:
        ask.deliver(then, then.documents.reasons(account, number, phone=ask.phone))


@document.verb()
def receipt(ask: Document, account: Account, number: Number = None) -> None:
    """The receipt for a deposit.

    Example: `tollbook document receipt A1 --on 2024-01-05`
    """
    with ask.as_of() as then:
        ask.deliver(then, then.documents.receipt(account, number, phone=ask.phone))


@document.verb()
def statement(
    ask: Document,
    account: Account,
    since: Annotated[
        date | None, day_option("--since", "The first day. Default: the account's first.")
    ] = None,
) -> None:
    """The statement of account for a period that ends on the day.

    Example: `tollbook document statement A1 --since 2024-01-01 --on 2024-06-30`
    """
    with ask.as_of() as then:
        ask.deliver(then, then.documents.statement(account, since, phone=ask.phone))


@register.verb()
def depositors(ask: Listing) -> None:
    """Each depositor, with every transaction, the deposit held and its unpaid interest.

    It lists everyone who ever posted a deposit, by name and address. Each has a last row,
    `standing`, with what is held.

    Example: `tollbook register depositors --on 2024-12-31 --csv`
    """
    with ask.as_of() as then:
        if ask.as_json:
            stream_json({"on": then.on, "depositors": then.depositors()})
        else:
            rows = (row for each in then.depositors() for row in _deposit_rows(each, then.on))
            sums = "principal", "interest_paid", "held", "unpaid_interest"
            columns = "account", "name", "address", "date", "transaction", *sums, "note"
            show_rows(columns, rows, ask.as_csv)


def _deposit_rows(each: "projections.Depositor", on: date) -> Iterator[tuple[object, ...]]:
    who = each.account, each.name, each.address
    for t in each.transactions:
        yield *who, t.date, t.type, t.principal or None, t.interest_paid or None, None, None, ""
    yield *who, on, "standing", None, None, each.principal, each.unpaid_interest, each.note


@register.verb()
def receivables(ask: Listing) -> None:
    """Each open balance, by days past due.

    Disputed amounts, fees and credits are shown apart.

    Example: `tollbook register receivables --on 2024-12-31`
    """
    with ask.as_of() as then:
        totals = dict.fromkeys((*projections.AGES, "disputed", "fees", "credit", "balance"), ZERO)
        accounts = _adding(then.receivables(), totals)
        if ask.as_json:
            stream_json({"on": then.on, "accounts": accounts, "totals": totals})
        else:
            rows = _aged_rows(accounts, totals, with_total=not ask.as_csv)
            show_rows(("account", "name", *totals), rows, ask.as_csv)


def _adding(
    accounts: Iterable["projections.Receivable"], totals: dict[str, Decimal]
) -> Iterator["projections.Receivable"]:
    for each in accounts:
        for column, amount in (*each.aging.items(), ("balance", each.balance)):
            totals[column] += amount
        yield each


def _aged_rows(
    accounts: Iterable["projections.Receivable"], totals: dict[str, Decimal], *, with_total: bool
) -> Iterator[tuple[object, ...]]:
    *ages, _balance = totals
    for each in accounts:
        yield each.account, each.name, *(each.aging[age] for age in ages), each.balance
    if with_total:
        yield "Total", "", *totals.values()


@register.verb()
def due(
    ask: Listing, days: Annotated[int, typer.Option(min=0, help="How far to look ahead.")] = 30
) -> None:
    """Deposits and closed accounts' credits to refund, and disconnections allowed, now or soon.

    Each has its first day, if nothing more happens. The disconnections are those for nonpayment.

    Example: `tollbook register due --on 2024-03-01 --days 14`
    """
    with ask.as_of() as then:
        found = then.falling_due(days)
        if ask.as_json:
            stream_json({"on": then.on, "days": days, "due": found})
        else:
            rows = ((e.account, e.name, e.action, e.date, e.amount, e.clause) for e in found)
            show_rows(("account", "name", "action", "date", "amount", "clause"), rows, ask.as_csv)


class Status(StrEnum):
    """Of a payout."""

    ORDERED = "ordered"
    SENT = "sent"
    RETURNED = "returned"


@register.verb()
def payouts(
    ask: Listing,
    status: Annotated[
        Status | None, typer.Option(help="Only these. 'ordered' is the checks still to cut.")
    ] = None,
) -> None:
    """The refunds that the book has ordered: to whom, how much, and what became of each.

    Example: `tollbook register payouts --status ordered --csv`
    """
    with ask.as_of() as then:
        _show_payouts(ask, {"on": then.on}, then.payouts(status.value if status else None))


@register.verb()
def unclaimed(
    ask: Listing,
    after_days: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="The period, in days.")
    ] = None,
    after_months: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="The period, in months.")
    ] = None,
) -> None:
    """The payouts that came back or were never sent, and are still owed after a period.

    Example: `tollbook register unclaimed --after-months 12`
    """
    if (after_days is None) == (after_months is None):
        raise typer.BadParameter("give either --after-days or --after-months")
    period = {"after_days": after_days, "after_months": after_months}
    with ask.as_of() as then:
        _show_payouts(ask, {"on": then.on, **period}, then.unclaimed(**period))


def _show_payouts(
    ask: Listing, heading: dict[str, object], found: Iterator["projections.Payout"]
) -> None:
    if ask.as_json:
        stream_json(heading | {"payouts": found})
    else:
        show_rows(list(fields_dict(projections.Payout)), map(astuple, found), ask.as_csv)


@register.verb()
def state_usf(ask: Listing) -> None:
    """What was paid into the state universal service fund and recovered on bills, by month.

    Example: `tollbook register state-usf --on 2024-12-31 --csv`
    """
    with ask.as_of() as then:
        months = then.state_usf()
    if ask.as_json:
        stream_json({"on": then.on, "months": months})
    else:
        rows = ((m.tariff, m.month, m.paid, m.recovered, m.over_recovered) for m in months)
        show_rows(("tariff", "month", "paid", "recovered", "over_recovered"), rows, ask.as_csv)


@verbs.verb()
def journal(
    ask: Question,
    beancount: Annotated[
        bool, typer.Option("--beancount", help="Answer in beancount's format.")
    ] = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Answer in CSV, the default.")] = False,
    since: Annotated[
        date | None, day_option("--since", "The first journal date. Default: the book's first.")
    ] = None,
) -> None:
    """The double-entry journal through the day, by account and date.

    Example: `tollbook journal --beancount > book.beancount`
    """
    from tollbook.adapters.documents import journal as forms  # heavy: the ledger

    if beancount + as_csv + ask.as_json > 1:
        raise typer.BadParameter("give only one of --csv, --beancount and --json")
    with ask.as_of() as then, progress("entries") as show:
        entries = _counted(then.documents.journal(since), show)
        if ask.as_json:
            stream_json({"on": then.on, "since": since, "entries": entries})
        elif beancount:
            if isinstance(sys.stdout, io.TextIOWrapper):
                sys.stdout.reconfigure(encoding="utf-8")
            forms.write_beancount(sys.stdout, entries)
        else:
            show_csv(forms.COLUMNS, forms.rows(entries))


def _counted(items: Iterator[T], show: Callable[[int], None] | None) -> Iterator[T]:
    for done, item in enumerate(items, 1):
        if show and not done % 1000:
            show(done)
        yield item
