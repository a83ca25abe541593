from datetime import date
from typing import Annotated

import typer
from attrs import asdict

from tollbook.cli import options as o
from tollbook.cli.listing import Accounts, Csv, one_form, show_rows, stream_json
from tollbook.cli.output import progress, say, warn
from tollbook.cli.workers import Scheduler, WorkerCount, executor
from tollbook.domain.core.money import dollars
from tollbook.domain.core.reasons import count
from tollbook.projections.audit.what_if import Comparison

COLUMNS = ("account", "charges", "fees", "interest", "difference", "balance", "balance_if")


def command(
    accounts: Accounts = None,
    tariff: Annotated[
        str | None, typer.Option(metavar="FILE_OR_ID", help="The tariff to replay under.")
    ] = None,
    rate: Annotated[
        list[str] | None, typer.Option(metavar="KIND=AMOUNT", help="A rate to replay under.")
    ] = None,
    instead_of: Annotated[
        str | None, typer.Option(metavar="ID", help="Change only this tariff of the book.")
    ] = None,
    since: Annotated[date | None, o.day_option("--since", "When the change begins.")] = None,
    on: o.On = None,
    known_at: o.KnownAt = None,
    workers: WorkerCount = 1,
    scheduler: Scheduler = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
    as_csv: Csv = False,
) -> None:
    """Replay under another tariff or rate, and show each account's difference. Records nothing.

    Example: `tollbook what-if --rate deposit-short=5.00 --on 2024-12-31`
    """
    one_form(as_json, as_csv)
    rates = dict(map(_pair, rate or ()))
    if tariff is None and not rates:
        raise typer.BadParameter("give --tariff or --rate")
    with (
        executor(workers, scheduler) as pool,
        o.asking(book, on, known_at) as then,
        progress("accounts") as step,
    ):
        answer = then.what_if(
            tariff,
            rates=rates,
            instead_of=instead_of,
            since=since,
            accounts=accounts or None,
            executor=pool,
            progress=step,
        )
    if as_json:
        stream_json(asdict(answer, recurse=False) | {"accounts": iter(answer.accounts)})
        return
    show_rows(COLUMNS, map(_row, answer.accounts), as_csv)
    if not as_csv:
        say(
            "",
            f"{len(answer.accounts)} of {count(answer.compared, 'account')} would differ. Through "
            f"{answer.on}, customers would have paid {dollars(abs(answer.difference))} "
            f"{'less' if answer.difference < 0 else 'more'}.",
        )
    warn(f"{each.account} was not compared: {each.text}" for each in answer.not_compared)


def _pair(text: str) -> tuple[str, str]:
    kind, _, amount = text.partition("=")
    if not kind or not amount:
        raise typer.BadParameter(f"--rate takes KIND=AMOUNT, such as deposit=5.00, not {text!r}")
    return kind, amount


def _row(each: Comparison) -> tuple[object, ...]:
    was, would = each.actual, each.supposed
    changes = would.charges - was.charges, would.fees - was.fees, would.interest - was.interest
    return each.account, *changes, each.difference, was.balance, would.balance
