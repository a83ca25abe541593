"""Recording one row, and saying what came of it."""

from collections.abc import Iterator
from contextlib import nullcontext, suppress

from attrs import evolve

from tollbook.adapters.store.chain import Seal
from tollbook.api.book import Book
from tollbook.cli.options import Trial
from tollbook.cli.output import cell, warn
from tollbook.cli.rows.reading import Row, columns_of
from tollbook.domain.core.errors import Forbidden, NotFound
from tollbook.domain.core.event import AccountEvent, Event, Voided


def record(row: Row, change: Trial, *, override: str | None, key: str | None) -> None:
    """A row that names a tariff can be the first of a book, and creates it if there is none."""
    with (
        change.writing(create="tariff" in row.fields) as book,
        book.dry_run() if change.dry_run else nullcontext(),
    ):
        last = Seal.parse(book.seal()).position
        try:
            event = book.record(row.kind.row, **row.fields, override=override, key=key)
        except Forbidden as refusal:
            hint = "--override REASON records it all the same."
            raise Forbidden(f"{refusal}\n{hint}", reasons=refusal.reasons) from None
        twin = _twin(book, event) if event.position > last else None
    what = _named(event)
    if twin:
        warn([f"the book already has the same fact, as entry {twin}; with no ref, this is another"])
    if event.position <= last:
        repeat = f"The book already has {what}, as entry {event.position}. Nothing was recorded."
        change.tell(event, repeat)
        warn([repeat] if change.as_json else [])
    elif change.dry_run:
        unrecorded = evolve(event, position=0, recorded_at=None)
        change.tell(unrecorded, f"Would record {what}.", *_as_read(row, event))
    else:
        change.tell(event, f"Recorded {what}, as entry {event.position}.", *_as_read(row, event))


def _twin(book: Book, event: Event) -> int | None:
    """The position of an earlier entry that says the same. Only a ref or a key marks a repeat."""
    if isinstance(event, AccountEvent) and not event.ref:
        with suppress(NotFound):  # a deposit may come before the opening
            past = book.as_of(event.on, event.position - 1).history(event.account)
            standing = (each for each in past.events if each.position not in past.voided)
            return next((each.position for each in standing if each == event), None)
    return None


def _named(event: Event) -> str:
    name = f"void of entry {event.target}" if isinstance(event, Voided) else event.label
    return f"{name} for {event.filed[1]} on {event.on}"


def _as_read(row: Row, event: Event) -> Iterator[str]:
    """The values as they were understood, so that a slip is seen at once."""
    hidden = ("ref", *row.kind.secrets)
    values = [
        f"{flag} {cell(each.kind.check(row.fields[each.name]))}"
        for flag, each in columns_of(row.kind).items()
        if each.name in row.fields and each.name not in hidden
    ]
    if values:
        yield f"  {'; '.join(values)}"
    if event.override:
        yield f"  The tariff forbids it. Overridden: {event.override}"
