"""The audit as a PDF, with every row.

It needs the `pdf` extra, and each sheet bears the seal. A report of more than 20,000 rows is
refused, after the other forms are written. Audit fewer accounts or a shorter period.
"""

from pathlib import Path

from markupsafe import Markup

from tollbook.adapters.printing import laid_out
from tollbook.adapters.reports.content import sections
from tollbook.adapters.reports.markup import assets, markup
from tollbook.domain.core.errors import InvalidValue
from tollbook.projections.audit.summary import Audit

MOST_ROWS = 20_000
"""WeasyPrint holds every sheet in memory."""


def write_pdf(path: Path, audit: Audit) -> None:
    if (rows := sum(len(section.records) for section in sections(audit))) > MOST_ROWS:
        raise InvalidValue(
            f"the report has {rows:,} rows, and a PDF holds at most {MOST_ROWS:,}: audit fewer "
            "accounts or a shorter period, or ask for the workbook or the page"
        )
    page = markup("report.html", audit, style=Markup(assets("report.css", "pdf.css")))
    path.write_bytes(laid_out("".join(page)).write_pdf())
