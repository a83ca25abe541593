"""Setting the record beside the tariff, beside what was known before, or beside another tariff."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer
from attrs import asdict

from tollbook import projections
from tollbook.cli.audited import CSV_COLUMNS, csv_rows, show_audit
from tollbook.cli.findings import show_report
from tollbook.cli.group import Group
from tollbook.cli.listing import show_csv, show_rows, stream_json
from tollbook.cli.options import Accounts, Listing, Question, day_option
from tollbook.cli.output import entry_cells, progress, say, show_table, warn
from tollbook.cli.workers import Split
from tollbook.domain.core.money import dollars
from tollbook.domain.core.reasons import count

verbs = Group("Audit")

COMPARISON = ("account", "charges", "fees", "interest", "difference", "balance", "balance_if")


@verbs.verb()
def audit(
    split: Split,
    ask: Listing,
    accounts: Accounts = None,
    since: Annotated[date | None, day_option("--since", "Leave out what is dated earlier.")] = None,
    html: Annotated[
        Path | None, typer.Option("--html", metavar="FILE", help="Also write a page to hand over.")
    ] = None,
    pdf: Annotated[
        Path | None, typer.Option("--pdf", metavar="FILE", help="Also write the report as a PDF.")
    ] = None,
    xlsx: Annotated[
        Path | None, typer.Option("--xlsx", metavar="FILE", help="Also write it as a workbook.")
    ] = None,
    summary: Annotated[
        bool, typer.Option("--summary", help="In the table, show only the totals by rule.")
    ] = False,
) -> None:
    """Set what was done beside what the tariff required, and list each breach with its clause.

    The status is 3 if there is a finding. What could not be checked is listed apart, and so is each
    finding that a later entry removed.

    It changes nothing, and works on a read-only book. Cards and held bank items are audited only
    with the whole book. `--since` limits the days on which findings are dated, but the whole
    history is still replayed. Reports are sorted in a temporary file, so memory stays flat.

    `--csv` has a row for each report, with the `status` `finding`, `unchecked` or `withdrawn`. Only
    a withdrawn one has `entry`, `position`, `by`, `recorded_at` and `source`, and it does not set
    the exit status.

    Example: `tollbook audit --on 2024-12-31 --html audit.html`
    """
    with split.executor() as pool, ask.as_of() as then, progress("accounts") as step:
        answer = then.audit(
            accounts or None,
            since=since,
            html=html,
            pdf=pdf,
            xlsx=xlsx,
            executor=pool,
            progress=step,
        )
    if ask.as_json:
        long_lists = ("findings", "unchecked", "by_customer", "withdrawn")
        streams = {name: iter(getattr(answer, name)) for name in long_lists}
        stream_json(asdict(answer, recurse=False) | streams)
    elif ask.as_csv:
        show_csv(CSV_COLUMNS, csv_rows(answer))
    else:
        show_audit(answer, summary)
        for noun, file in (("page", html), ("PDF", pdf), ("workbook", xlsx)):
            if file:
                say(f"The {noun} is {file.resolve()}")
    if answer.findings:
        raise typer.Exit(3)


@verbs.verb()
def diff(
    ask: Question,
    earlier: Annotated[
        str,
        typer.Option(
            "--from", metavar="WHEN", help="The earlier moment: a date, an instant or a position."
        ),
    ],
    accounts: Accounts = None,
) -> None:
    """What changed in a day's answers and findings between two moments of knowledge, and why.

    The later moment is `--known-at`, or now. It compares the balance, what is past due, fees, what
    is disputed, the deposit and its accrued interest, the two eligibilities, and the findings.

    For each account that changed, it lists the events that were recorded in between and dated by
    that day. A rate or a tariff revision is listed only where it changed something.

    Example: `tollbook diff A1 --on 2024-01-31 --from 2024-02-01`
    """
    with ask.as_of() as then:
        ask.answer(then.diff(earlier, accounts or None), _show_diff)


def _show_diff(answer: "projections.Diff") -> None:
    for each in answer.accounts:
        figures = [
            (c.figure.replace("_", " "), _shown(c.before), _shown(c.after)) for c in each.changes
        ]
        if figures:
            show_table((each.account, "Before", "After"), figures)
            say()
        for title, findings in (("No longer found", each.withdrawn), ("Now found", each.found)):
            for finding in findings:
                show_report(finding, f"{title}: {each.account}")
                say()
        show_table(
            ("No.", "Date", "Event", "Effect", "Recorded", "By", "Source"),
            ((e.position, e.on, e.label, *entry_cells(e)) for e in each.events),
        )
        say()
    say(
        f"The answers for {answer.on} changed for {count(len(answer.accounts), 'account')} "
        f"between positions {answer.before} and {answer.after} of the log."
    )


def _shown(figure: object) -> object:
    return "no rate" if figure is None else figure


@verbs.verb()
def what_if(
    split: Split,
    ask: Listing,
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
    since: Annotated[
        date | None, day_option("--since", "When the change begins. Default: always.")
    ] = None,
) -> None:
    """Replay under another tariff or rate, and show each account's difference. Records nothing.

    Each account is replayed twice from its facts, with fees, interest, issued bills and payouts
    worked out afresh. Customers are taken to have paid what they did pay, and another system's
    bills keep their amounts. `difference` is what the customer would have paid more: charges and
    fees, less interest. Only accounts that differ are listed, and one that lacks a required figure
    is named under `not_compared`.

    `--tariff` replaces the book's tariff of the same id, or else the one that it extends, or else
    every one. A shipped id shows what its corrected text would change, with the carrier's own texts
    on top; with `--since` or `--instead-of` it means the shipped text alone. `--rate` replaces the
    supplied rates of its kind, and never a figure that the filing itself states.

    Example: `tollbook what-if --rate deposit-short=5.00 --on 2024-12-31`
    """
    rates = dict(map(_pair, rate or ()))
    if tariff is None and not rates:
        raise typer.BadParameter("give --tariff or --rate")
    with split.executor() as pool, ask.as_of() as then, progress("accounts") as step:
        answer = then.what_if(
            tariff,
            rates=rates,
            instead_of=instead_of,
            since=since,
            accounts=accounts or None,
            executor=pool,
            progress=step,
        )
    if ask.as_json:
        stream_json(asdict(answer, recurse=False) | {"accounts": iter(answer.accounts)})
        return
    show_rows(COMPARISON, map(_comparison_row, answer.accounts), ask.as_csv)
    if not ask.as_csv:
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


def _comparison_row(each: "projections.Comparison") -> tuple[object, ...]:
    was, would = each.actual, each.supposed
    changes = would.charges - was.charges, would.fees - was.fees, would.interest - was.interest
    return each.account, *changes, each.difference, was.balance, would.balance
