"""The files that Tollbook reads and writes, from the module that handles each."""

from importlib import import_module

from tools.reference.markdown import Pages, doc

INTRODUCTION = """\
What each kind of file may hold. [Loading files](../guides/files.md) shows how to bring them in, and
[Rows](rows.md) lists the columns of the activity file."""

SECTIONS = {
    "## Tables": "files.tables",
    "### Cells": "files.tables.cells",
    "### Workbooks": "files.tables.workbook",
    "### Limits": "files.limits",
    "## The mapping of one table": "files.tables.mapping",
    "## The mapping of several tables": "files.mapped",
    "### A fact in two tables": "..application.imports.merging",
    "### Running balances": "..application.imports.reconciling",
    "## Calls": "files.calls.call_file",
    "## Rate centers": "files.calls.rate_centers",
    "## Treasury yields": "files.yields",
    "## Bank files": "files.bank",
    "### Lockbox": "files.bank.lockbox",
    "### NACHA": "files.bank.nacha",
    "## Tariff files": "files.tariff_file",
    "## The audit's report": "reports.content",
    "### As a page": "reports.page",
    "### As a PDF": "reports.pdf",
    "### As a workbook": "reports.workbook",
    "### As CSV": "reports.spreadsheet",
}


def pages() -> Pages:
    blocks = ["# File formats", INTRODUCTION]
    for heading, name in SECTIONS.items():
        module = import_module(name if name[0] == "." else f".{name}", "tollbook.adapters")
        blocks += [heading, doc(module)]
    return {"formats.md": blocks}
