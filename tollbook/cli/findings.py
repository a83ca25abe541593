"""A finding of the audit, or a rule that could not be checked, in words."""

from tollbook import projections
from tollbook.cli.output import page_width, say, wrapped
from tollbook.domain.core.money import dollars


def show_report(report: "projections.Report", account: str = "", indent: str = "") -> None:
    """A line that names it, and under it its text with its clause and its events."""
    amount = getattr(report, "amount", None)
    head = (account, str(report.date), report.code, dollars(amount) if amount else "")
    events = ", ".join(map(str, report.events))
    notes = (report.clause and f"clause {report.clause}", events and f"events {events}")
    source = "; ".join(filter(None, notes))
    text = f"{report.text} [{source}]" if source else report.text
    say(indent + "  ".join(head).strip(), *wrapped(text, page_width(), f"{indent}    "))
