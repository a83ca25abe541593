"""Reading the log from its start, trusting nothing in it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import localcontext
from itertools import chain, islice, starmap
from typing import Any

from sqlalchemy import Connection

from tollbook.adapters.store.bulk import streamed, tolerating_bad_text
from tollbook.adapters.store.chain import GENESIS, Link
from tollbook.adapters.store.naming import exists
from tollbook.adapters.store.schema import Schema
from tollbook.application.codec import Codec, entry_of
from tollbook.application.evidence import Problem, ProblemKind
from tollbook.application.log import END, Entry
from tollbook.domain.carrier.book import ClockCorrected
from tollbook.domain.core.errors import StoreError
from tollbook.domain.core.money import EXACT

_LONGEST_RUN = 1000
"""How many events in a row can be told to have been removed when the rest were renumbered."""

_TEXTS: dict[ProblemKind, str] = {
    "changed": "was changed (or the event before it was, along with its hash)",
    "removed": "was removed",
    "inserted": "was inserted",
    "reordered": "is out of its order",
}


class Broken(StoreError):
    """The log is not what was written."""

    def __init__(self, message: str, *, problem: Problem | None = None) -> None:
        super().__init__(message)
        self.problem = problem or Problem("unreadable", None, message)


class Accompanied(Link):
    """A row of the log, with the personal fields that stand beside it."""

    salt: str
    personal: str


def accompanied(*columns: Any) -> Link:
    """From a row's own columns, and then the salt and the fields, which may both be None."""
    if columns[-2:] == (None, None):
        return Link(*columns[:-2])
    row = Accompanied(*columns[:-2])
    row.salt, row.personal = columns[-2:]
    return row


@contextmanager
def stored_links(
    connection: Connection, schema: Schema, upto: int = END, *, personal: bool = False
) -> Iterator[Iterator[Link]]:
    position, beside = schema.events.c.position, schema.personal
    statement = schema.events.select().order_by(position)
    if personal := personal and exists(connection, beside):
        statement = statement.add_columns(beside.c.salt, beside.c.fields)
        statement = statement.outerjoin(beside, beside.c.position == position)
    if isinstance(upto, int) and upto < END:  # a forged position may be anything
        statement = statement.where((position <= upto) | position.is_(None))
    with tolerating_bad_text(connection), streamed(connection, statement) as rows:
        yield starmap(accompanied if personal else Link, rows)


def chained(links: Iterable[Link]) -> Iterator[Link]:
    """Passes the rows on, and raises Broken at the first that does not continue the chain."""
    rest, earlier, previous = iter(links), GENESIS, GENESIS
    for position, row in enumerate(rest, 1):
        if not (row.position == position and row.well_typed and row.follows(previous, position)):
            if position > 1 and row.follows(earlier, position - 1):
                raise _broken("inserted", position - (row.hash != previous))
            raise _broken(_what_happened(row, position, previous, rest), position)
        yield row
        earlier, previous = previous, row.hash


def replayed(links: Iterable[Link], codec: Codec) -> Iterator[tuple[Link, Entry]]:
    """Each row of an unbroken chain, with what its event implies."""
    times = ("", "")
    for row in chained(links):
        entry = _entry(row, codec)
        said = (entry.shelf, entry.subject, entry.day, entry.recorded_at, entry.recorded_on)
        if (row.stream, *row[5:10]) != (entry.originator_id, *said):
            raise _broken("changed", row.position, "is not filed as its own content says")
        goes_back = row.recorded_at < times[0] or row.recorded_on < times[1]
        if goes_back and row.topic != ClockCorrected.topic:
            raise _broken("reordered", row.position, "was recorded before the event ahead of it")
        figures = (row.stream_version, row.version, entry.receivable_cents, entry.deposit_cents)
        if max(map(abs, figures)) >= END:
            raise _broken("unreadable", row.position, "holds a number that no column can")
        times = row.recorded_at, row.recorded_on
        yield row, entry


def _entry(row: Link, codec: Codec) -> Entry:
    try:
        event = codec.decode(row.position, row.topic, row.version, row.state)
        with localcontext(EXACT):
            return entry_of(event, event.originator_id)
    except Exception as error:  # A forged event with a good hash can hold anything.
        raise _broken("unreadable", row.position, f"cannot be replayed: {error}") from None


def _what_happened(row: Link, position: int, previous: str, rest: Iterator[Link]) -> ProblemKind:
    """A row's hash proves where it was written, so the rows that follow can tell what was done."""
    if row.follows(previous, position):
        return "changed"
    if isinstance(row.position, int) and row.position < position:
        return "inserted"
    following = list(islice(rest, 1))
    renumbered = range(position + 2, position + 2 + _LONGEST_RUN)
    shifted = any(after.follows(row.hash, at) for after in following for at in renumbered)
    rightful_found = row_is_genuine = False
    for at, later in enumerate(chain(following, rest), position + 1):
        rightful_found = rightful_found or later.follows(previous, position)
        places = (at, at + 1, position + 1)
        row_is_genuine = row_is_genuine or any(row.follows(later.hash, each) for each in places)
    if rightful_found:
        return "reordered" if row_is_genuine or shifted else "inserted"
    return "removed" if shifted or row.position != position else "changed"


def _broken(kind: ProblemKind, position: int, text: str = "") -> Broken:
    problem = Problem(kind, position, f"event {position} {text or _TEXTS[kind]}")
    return Broken(problem.text, problem=problem)
