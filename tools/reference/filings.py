"""A page for each shipped tariff: its rules as sentences, its readings, and what is left undone."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from tollbook.adapters.schema.wording import Sentence, sentences
from tollbook.tariffs import shipped as shipping
from tollbook.tariffs.doubts import doubts
from tollbook.tariffs.edition import Edition
from tollbook.tariffs.schema.coverage import Clause, Coverage, Status
from tollbook.tariffs.shipped import shipped, shipped_ids
from tools.reference.markdown import Pages, doc, literal, table


def pages() -> Pages:
    names = sorted(shipped_ids())
    rows = (
        (f"[`{name}`](filings/{name}.md)", (heading := _latest(name).heading).name, heading.zone)
        for name in names
    )
    index = [
        "# Readings of the filings",
        table(("Tariff", "Filing", "Time zone"), rows),
        doc(shipping).partition("\n\n")[2],
        "```{toctree}\n:glob:\n:hidden:\n\nfilings/*\n```",
    ]
    return {"readings.md": index} | {f"filings/{name}.md": _filing(name) for name in names}


def _latest(name: str) -> Edition:
    return shipped(name).on(shipped(name).change_days()[-1])


def _filing(name: str) -> Iterator[str]:
    edition, changes = _latest(name), shipped(name).change_days()[1:]
    clauses = edition.part(Coverage).clauses
    counts = Counter(clause.status for clause in clauses.values())
    yield f"# {name}"
    yield f"{edition.heading.name}. This is [a reading](../readings.md), and not legal advice."
    if changes:
        yield (
            f"It changed on {', '.join(map(str, changes))}, and this page gives its latest rules. "
            f"`tollbook tariff show {name} --on DATE` gives those of any day."
        )
    yield (
        f"The filing has {len(clauses)} sections. This page leaves out the {counts['no-effect']} "
        f"that have nothing to record or compute; `tollbook tariff coverage {name}` lists them all."
    )
    yield "\n".join(f"- Warning: {literal(doubt)}" for doubt in doubts(shipped(name)))
    yield from _clauses(clauses, "missing", "Not done, or done in part")
    yield from _clauses(clauses, "needs-data", "What the carrier must supply")
    for key, group in groupby(sentences(edition), lambda each: each.key.partition(".")[0]):
        yield from (f"## {key.replace('_', ' ').capitalize()}", "\n".join(map(_rule, group)))
    yield from _clauses(clauses, "implemented", "Clauses that are carried out")


def _clauses(clauses: dict[str, Clause], status: Status, title: str) -> Iterator[str]:
    if rows := [(key, literal(c.note)) for key, c in clauses.items() if c.status == status]:
        yield from (f"## {title}", table(("Clause", "Note"), rows))


def _rule(rule: Sentence) -> str:
    clause = f" (Clause {literal(rule.clause)})" if rule.clause else ""
    reading = f"\n  - *Reading:* {literal(rule.reading)}" if rule.reading else ""
    return f"- `{rule.key}`: {literal(rule.text)}{clause}{reading}"
