"""The journal as text. Both forms stream."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import attrgetter
from typing import TextIO

from tollbook.adapters.reports.spreadsheet import write_csv
from tollbook.domain.core.dates import FIRST_DAY
from tollbook.projections.documents.journal import DEPOSITS, RECEIVABLE, JournalEntry

COLUMNS = ("position", "date", "account", "topic", "text", "ledger", "debit", "credit")


def rows(entries: Iterable[JournalEntry]) -> Iterator[tuple[object, ...]]:
    """One for each posting."""
    for entry in entries:
        head = entry.position, entry.date, entry.account, entry.topic, entry.text
        for posting in entry.postings:
            size = posting.amount.copy_abs()
            yield *head, posting.ledger, *((size, None) if posting.amount > 0 else (None, size))


def write_rows(out: TextIO, entries: Iterable[JournalEntry]) -> None:
    write_csv(out, COLUMNS, rows(entries))


def write_beancount(out: TextIO, entries: Iterable[JournalEntry]) -> None:
    """An account's entries must come together, so that its ledger accounts can be forgotten."""
    out.write('option "operating_currency" "USD"\n')
    opened: set[str] = set()
    for _, group in groupby(entries, attrgetter("account")):
        opened = {ledger for ledger in opened if not ledger.startswith((RECEIVABLE, DEPOSITS))}
        for entry in group:
            for ledger in sorted({posting.ledger for posting in entry.postings} - opened):
                opened.add(ledger)
                out.write(f"\n{FIRST_DAY} open {ledger} USD\n")
            out.write(f"\n{entry.date} * {_quoted(entry.account)} {_quoted(entry.text)}\n")
            out.write(f"  position: {entry.position}\n  topic: {_quoted(entry.topic)}\n")
            if entry.concerns:
                out.write(f"  concerns: {entry.concerns}\n")
            out.writelines(f"  {x.ledger:<50} {x.amount:>12.2f} USD\n" for x in entry.postings)


def _quoted(text: str) -> str:
    one_line = "".join(character if character.isprintable() else " " for character in text)
    return '"' + one_line.replace("\\", "\\\\").replace('"', '\\"') + '"'


WRITERS = {"csv": write_rows, "beancount": write_beancount}
