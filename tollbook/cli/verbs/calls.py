"""Pricing calls, and putting them into the book."""

from pathlib import Path
from typing import Annotated

import typer

import tollbook
from tollbook.cli.group import Group
from tollbook.cli.imported import rows_told, show_imported
from tollbook.cli.options import Answering, DatedTable, File, Files, Question, Table, Trial
from tollbook.cli.output import progress, say, show_json, show_table, warn
from tollbook.domain.core.reasons import count

verbs = Group("Calls")

TimeZone = Annotated[
    str | None,
    typer.Option(
        "--time-zone", metavar="ZONE", help="Of times with no offset. Default: each call's origin."
    ),
]

DialPlan = Annotated[
    Path | None,
    typer.Option("--dial-plan", metavar="FILE", help="The switch's prefixes and extensions."),
]


@verbs.verb()
def rate(
    table: DatedTable,
    form: Answering,
    file: File,
    tariff: Annotated[str, typer.Option(metavar="ID_OR_FILE", help="Shipped, or your own.")],
    service_class: Annotated[
        str, typer.Option("--class", metavar="CLASS", help="residential or business.")
    ],
    plan: Annotated[
        str | None, typer.Option(metavar="ID", help="Default: the tariff's default plan.")
    ] = None,
    term: Annotated[int, typer.Option(min=0, metavar="MONTHS", help="Of a term agreement.")] = 0,
    rate_centers: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For mileage and LATA.")
    ] = None,
    time_zone: TimeZone = None,
    total: Annotated[bool, typer.Option("--total", help="Give the total; list no calls.")] = False,
    explain: Annotated[
        str | None, typer.Option(metavar="REF", help="Explain one call step by step.")
    ] = None,
    dial_plan: DialPlan = None,
) -> None:
    """Price the calls in a file, with no book.

    A plan's bundle or accumulated time runs by account and calendar month, in the file's order, so
    a call inside the bundle costs 0.00. Monthly and minimum charges, free directory calls, volume
    rates and taxes are left to the bill.

    Example: `tollbook rate calls.csv --tariff mettel-ok --plan station --class residential`
    """
    from tollbook.cli import rated  # heavy: the rater

    calls = tollbook.CallFile(
        file,
        tariff,
        service_class,
        plan=plan,
        term=term,
        rate_centers=rate_centers,
        time_zone=time_zone,
        dial_plan=dial_plan,
        options=tollbook.ReadOptions(**table.arguments()),
    )
    if explain is not None:
        rated.explain(calls, explain, form.as_json)
    elif total:
        form.answer(rated.add_up(calls), rated.say_sums)
    else:
        (rated.list_as_json if form.as_json else rated.list_as_table)(calls)
    warn(calls.warnings)


@verbs.verb()
def import_calls(
    table: DatedTable,
    change: Trial,
    files: Files,
    switch: Annotated[
        str, typer.Option(metavar="NAME", help="The switch of calls whose row names none.")
    ] = "",
    time_zone: TimeZone = None,
    dial_plan: DialPlan = None,
) -> None:
    """Record the calls in call files or a switch's Master.csv, all or nothing, and none twice.

    Example: `tollbook import-calls Master.csv --switch east --time-zone UTC`
    """
    with change.writing(create=True) as book, progress("rows") as step:
        result = book.calls.import_file(
            *files,
            switch=switch,
            time_zone=time_zone,
            dial_plan=dial_plan,
            dry_run=change.dry_run,
            progress=step,
            **table.arguments(),
        )
    show_imported(result, "call", change)
    if not change.as_json:
        say(rows_told(result.rows))
        free = ((result.internal, "internal call"), (result.received, "received call"))
        if told := " and ".join(count(number, noun) for number, noun in free if number):
            say(f"No toll is due for {told}.")
    if result.without_account:
        warn([f"no account pays for {count(result.without_account, 'call')}; see held-calls"])


@verbs.verb()
def import_dial_plan(
    change: Trial,
    file: File,
    switch: Annotated[
        str, typer.Option(metavar="NAME", help="Without it, for the calls that name no switch.")
    ] = "",
) -> None:
    """Record how a switch's users dial. The calls that were held for it go on the next bill.

    Example: `tollbook import-dial-plan east.toml --switch east`
    """
    with change.writing(create=True) as book:
        result = book.calls.import_dial_plan(file, switch=switch, dry_run=change.dry_run)
    show_imported(result, "dial plan", change)


@verbs.verb()
def import_rate_centers(table: Table, change: Trial, file: File) -> None:
    """Record where exchanges lie, so that calls get their mileage and LATA.

    Example: `tollbook import-rate-centers centers.csv`
    """
    with change.writing(create=True) as book:
        result = book.calls.import_rate_centers(file, dry_run=change.dry_run, **table.arguments())
    show_imported(result, "rate center", change)


@verbs.verb()
def held_calls(
    ask: Question,
    account: Annotated[
        str | None, typer.Argument(help="Without it, every account's, and those of none.")
    ] = None,
) -> None:
    """The calls that cannot be billed, and why. Each goes on a bill once its cause is mended.

    Example: `tollbook held-calls A1`
    """
    with ask.as_of() as then:
        calls = then.held_calls(account)
    if ask.as_json:
        show_json({"on": then.on, "calls": calls})
    elif calls:
        show_table(
            ("Account", "Ref", "Start", "From", "To", "Seconds", "Code", "Reason"),
            (
                (c.account, c.ref, c.start, c.origin, c.to, c.seconds, c.code, c.reason)
                for c in calls
            ),
        )
    else:
        say("No call is held.")
