import shutil
import textwrap
from collections.abc import Iterable, Iterator
from datetime import date
from pathlib import Path
from typing import Annotated

import attrs
import typer

from tollbook.cli import options as o
from tollbook.cli.listing import Accounts, Csv, one_form, show_csv, show_rows, stream_json
from tollbook.cli.output import harmless, progress, say
from tollbook.cli.workers import Scheduler, WorkerCount, executor
from tollbook.domain.core.money import dollars
from tollbook.domain.core.reasons import count
from tollbook.projections.audit.finding import Finding, Report
from tollbook.projections.audit.summary import Audit

COLUMNS = ("status", "account", "date", "code", "clause", "amount", "restitution", "text", "events")


def command(
    accounts: Accounts = None,
    since: Annotated[
        date | None, o.day_option("--since", "Leave out what is dated earlier.")
    ] = None,
    html: Annotated[
        Path | None, typer.Option("--html", metavar="FILE", help="Also write a page to hand over.")
    ] = None,
    summary: Annotated[
        bool, typer.Option("--summary", help="In the table, show only the totals by rule.")
    ] = False,
    on: o.On = None,
    known_at: o.KnownAt = None,
    workers: WorkerCount = 1,
    scheduler: Scheduler = None,
    book: o.BookOption = o.DEFAULT_BOOK,
    as_json: o.Json = False,
    as_csv: Csv = False,
) -> None:
    """Set what was done beside what the tariff required, and list each breach with its clause.

    The status is 3 if there is a finding. What could not be checked is listed apart.

    Example: `tollbook audit --on 2024-12-31 --html audit.html`
    """
    one_form(as_json, as_csv)
    with (
        executor(workers, scheduler) as pool,
        o.asking(book, on, known_at) as then,
        progress("accounts") as step,
    ):
        audit = then.audit(accounts or None, since=since, html=html, executor=pool, progress=step)
    if as_json:
        lists = {
            name: iter(getattr(audit, name)) for name in ("findings", "unchecked", "by_customer")
        }
        stream_json(attrs.asdict(audit, recurse=False) | lists)
    elif as_csv:
        show_csv(COLUMNS, _rows(audit))
    else:
        _show(audit, summary)
        if html:
            say(f"The page is {html.resolve()}")
    if audit.findings:
        raise typer.Exit(3)


def _rows(audit: Audit) -> Iterator[tuple[object, ...]]:
    reports: tuple[Iterable[Report], ...] = audit.findings, audit.unchecked
    for status, group in zip(("finding", "unchecked"), reports, strict=True):
        for r in group:
            money = (r.amount, r.restitution) if isinstance(r, Finding) else (None, None)
            events = " ".join(map(str, r.events))
            yield status, r.account, r.date, r.code, r.clause, *money, r.text, events


def _show(audit: Audit, summary: bool) -> None:
    if not summary:
        _show_reports("Findings", audit.findings)
        _show_reports("Could not be checked", audit.unchecked)
        if audit.by_customer:
            rows = ((c.customer, c.name, c.findings, c.restitution) for c in audit.by_customer)
            show_rows(("customer", "name", "findings", "restitution"), rows, as_csv=False)
            say()
    if rules := [rule for rule in audit.by_rule if rule.findings or rule.unchecked]:
        totals = ((r.code, r.findings, r.unchecked, r.restitution) for r in rules)
        show_rows(("rule", "findings", "unchecked", "restitution"), totals, as_csv=False)
        say()
    period = f"from {audit.since} to {audit.on}" if audit.since else f"through {audit.on}"
    say(
        f"Audited {count(audit.accounts, 'account')} {period}: "
        f"{count(len(audit.findings), 'finding')}, {len(audit.unchecked)} unchecked, "
        f"{dollars(audit.restitution)} still owed to customers."
    )


def _show_reports(title: str, reports: Iterable[Report]) -> None:
    width = min(shutil.get_terminal_size((100, 24)).columns, 110)
    wrapper = textwrap.TextWrapper(width, "    ", "    ", break_on_hyphens=False)
    for index, report in enumerate(reports):
        if not index:
            say(title, "-" * len(title))
        amount = report.amount if isinstance(report, Finding) else None
        head = (report.account, str(report.date), report.code, dollars(amount) if amount else "")
        events = ", ".join(map(str, report.events))
        notes = (report.clause and f"clause {report.clause}", events and f"events {events}")
        source = "; ".join(filter(None, notes))
        text = f"{report.text} [{source}]" if source else report.text
        say("  ".join(head).strip(), *wrapper.wrap(harmless(text)), "")
