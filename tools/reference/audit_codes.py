"""The audit's codes, from the module of each check."""

import re
from collections.abc import Iterator

from tollbook.projections.audit.checking import CHECKS
from tools.reference.markdown import Pages, doc, item

INTRODUCTION = """\
Every finding of [an audit](../guides/auditing.md) has one of these codes. They are grouped by the
check that reports them, with what that check allows for."""


def pages() -> Pages:
    return {"audit-codes.md": ["# Audit codes", INTRODUCTION, *_checks()]}


def _checks() -> Iterator[str]:
    for check in sorted(CHECKS, key=lambda check: check.__name__):
        subject, _, name = check.__name__.partition(".checks.")[2].rpartition(".")
        title = f"{subject}: {name}" if subject else name
        title = re.sub("usf|e911", lambda word: word[0].upper(), title.capitalize())
        yield f"## {title.replace('_', ' ')}"
        summary, _, details = doc(check).partition("\n\n")
        yield summary
        yield "\n".join(item(code, (), meaning) for code, meaning in check.CODES.items())
        yield details
