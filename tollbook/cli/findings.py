"""A finding of the audit, one that was withdrawn, or a rule that could not be checked, in words."""

from collections.abc import Iterator

from tollbook.cli.output import cited, page_width, say, wrapped
from tollbook.domain.core.money import dollars
from tollbook.projections.audit.finding import Finding, Report, Withdrawn


def show_report(report: Report | Withdrawn, account: str = "", indent: str = "") -> None:
    """A line that names it, and under it its text with its clause and its events."""
    amount = getattr(report, "amount", None)
    head = (account, str(report.date), report.code, dollars(amount) if amount else "")
    say(indent + "  ".join(head).strip())
    for text in (cited(report.text, report.clause, report.events), *_more(report)):
        say(*wrapped(text, page_width(), f"{indent}    "))


def _more(report: Report | Withdrawn) -> Iterator[str]:
    if isinstance(report, Finding):
        if report.arithmetic:
            yield f"Arithmetic: {report.arithmetic}"
        if report.amount is not None or report.restitution:
            base = "" if report.base is None else f"Base: {dollars(report.base)}. "
            yield f"{base}Still owed: {dollars(report.restitution)}."
    elif isinstance(report, Withdrawn):
        stamps = (
            f"at {report.recorded_at:%Y-%m-%d %H:%M %Z}".strip() if report.recorded_at else "",
            report.by and f"by {report.by}",
            report.source and f"(source: {report.source})",
        )
        recorded = " ".join(filter(None, stamps))
        removal = f"Removed by {report.entry} (event {report.position})"
        yield f"{removal}, recorded {recorded}." if recorded else f"{removal}."
