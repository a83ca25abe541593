from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import Annotated

import typer

from tollbook.cli import options as o
from tollbook.cli.listing import Csv, one_form, show_rows, stream_json
from tollbook.domain.core.money import ZERO
from tollbook.projections.balance.owed import AGES
from tollbook.projections.balance.receivables import Receivable
from tollbook.projections.interest.depositors import Depositor

app = typer.Typer(
    no_args_is_help=True, help="List depositors, receivables, what falls due, or the state USF."
)

DEPOSITOR = ("account", "name", "address", "date", "transaction", "principal", "interest_paid")
AGING = (*AGES, "disputed", "fees", "credit")


@app.command()
def depositors(
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
    as_csv: Csv = False,
) -> None:
    """Each depositor, with every transaction, the deposit held and its unpaid interest.

    Example: `tollbook register depositors --on 2024-12-31 --csv`
    """
    one_form(as_json, as_csv)
    with o.asking(book, on, known_at) as then:
        if as_json:
            stream_json({"on": then.on, "depositors": then.depositors()})
        else:
            rows = (row for each in then.depositors() for row in _deposit_rows(each, then.on))
            show_rows((*DEPOSITOR, "held", "unpaid_interest", "note"), rows, as_csv)


@app.command()
def receivables(
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
    as_csv: Csv = False,
) -> None:
    """Each open balance, by days past due.

    Example: `tollbook register receivables --on 2024-12-31`
    """
    one_form(as_json, as_csv)
    with o.asking(book, on, known_at) as then:
        totals = dict.fromkeys((*AGING, "balance"), ZERO)
        accounts = _adding(then.receivables(), totals)
        if as_json:
            stream_json({"on": then.on, "accounts": accounts, "totals": totals})
        else:
            rows = _aged_rows(accounts, None if as_csv else totals)
            show_rows(("account", "name", *totals), rows, as_csv)


@app.command()
def due(
    days: Annotated[int, typer.Option(min=0, help="How far to look ahead.")] = 30,
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
    as_csv: Csv = False,
) -> None:
    """The refunds that the tariff requires and the disconnections that it allows, now or soon.

    Example: `tollbook register due --on 2024-03-01 --days 14`
    """
    one_form(as_json, as_csv)
    with o.asking(book, on, known_at) as then:
        found = then.falling_due(days)
        if as_json:
            stream_json({"on": then.on, "days": days, "due": found})
        else:
            rows = ((e.account, e.name, e.action, e.date, e.amount, e.clause) for e in found)
            show_rows(("account", "name", "action", "date", "amount", "clause"), rows, as_csv)


@app.command("state-usf")
def state_usf(
    on: o.On = None,
    known_at: o.KnownAt = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
    as_csv: Csv = False,
) -> None:
    """What was paid into the state universal service fund and recovered on bills, by month.

    Example: `tollbook register state-usf --on 2024-12-31 --csv`
    """
    one_form(as_json, as_csv)
    with o.asking(book, on, known_at) as then:
        months = then.state_usf()
    if as_json:
        stream_json({"on": then.on, "months": months})
    else:
        rows = ((m.tariff, m.month, m.paid, m.recovered, m.over_recovered) for m in months)
        show_rows(("tariff", "month", "paid", "recovered", "over_recovered"), rows, as_csv)


def _deposit_rows(each: Depositor, on: date) -> Iterator[tuple[object, ...]]:
    who = each.account, each.name, each.address
    for t in each.transactions:
        yield *who, t.date, t.type, t.principal or None, t.interest_paid or None, None, None, ""
    yield *who, on, "standing", None, None, each.principal, each.unpaid_interest, each.note


def _adding(accounts: Iterable[Receivable], totals: dict[str, Decimal]) -> Iterator[Receivable]:
    for each in accounts:
        for column, amount in (*each.aging.items(), ("balance", each.balance)):
            totals[column] += amount
        yield each


def _aged_rows(
    accounts: Iterable[Receivable], totals: dict[str, Decimal] | None
) -> Iterator[tuple[object, ...]]:
    for each in accounts:
        yield each.account, each.name, *(each.aging[age] for age in AGING), each.balance
    if totals:
        yield "Total", "", *totals.values()
