"""Recording the facts of one or more files, all or nothing."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta

from attrs import Factory, define, evolve, frozen

from tollbook.application.imports.extracts import Extract, Share, Shares
from tollbook.application.imports.merging import Merger
from tollbook.application.imports.offered import Offer, Offered, as_one_file, together
from tollbook.application.imports.provenance import Provenance
from tollbook.application.imports.reconciling import disagreements, omissions
from tollbook.application.office import Office
from tollbook.application.recording.appending import (
    Origin,
    adopt_on_first_use,
    append,
    tariff_named,
)
from tollbook.application.recording.cross_checks import CrossCheck, unknown_offers
from tollbook.application.view import View, batches
from tollbook.domain.account.entries import ChargePosted
from tollbook.domain.account.routine import ROUTINE, Omission, unrelated_to
from tollbook.domain.account.standing import ContactAttempted
from tollbook.domain.admission import Admission, admit
from tollbook.domain.core.dates import FIRST_DAY
from tollbook.domain.core.errors import CannotHaveHappened, Fault, Faults, NotFound
from tollbook.domain.core.event import Event, Voided
from tollbook.domain.core.history import History, day_of
from tollbook.domain.originals import Refusal
from tollbook.domain.voiding import VoidRow

_EVERY_MONTH = {*ROUTINE, ContactAttempted, ChargePosted}
_LATELY = timedelta(days=100)
"""Most bills that a payment names are no older."""


@frozen(kw_only=True)
class Imported:
    """How many rows were new, and how many the book had. After a dry run, none is kept."""

    recorded: int
    duplicates: int
    warnings: tuple[str, ...] = ()
    dry_run: bool = False


@define
class Reading:
    """What the files of an import hold. Each event's source is "file:row"."""

    offered: Offered = Factory(dict)
    stated: Sequence[Event] = ()
    """The rows that a mapping holds itself."""
    extracts: list[Extract] = Factory(list)
    faults: Faults = Factory(Faults)
    warnings: list[str] = Factory(list)
    provenance: Provenance = Factory(Provenance)


def import_facts(
    office: Office, reading: Reading, *, by: str = "", dry_run: bool = False
) -> Imported:
    shares = Shares(reading.extracts)
    sources = reading.offered, as_one_file(reading.stated, shares.subjects)
    faults, origin = reading.faults, Origin(by or office.by, "import")

    def work(view: View) -> Imported:
        provenance = reading.provenance.copy()
        result = record_rows(view, together(sources), faults, origin, provenance, shares)
        faults.raise_any()
        return evolve(result, warnings=(*reading.warnings, *result.warnings), dry_run=dry_run)

    return office.writing(work, dry_run=dry_run)


def record_rows(
    view: View,
    shelves: Iterable[tuple[str, Iterable[Offer]]],
    faults: Faults,
    origin: Origin,
    provenance: Provenance,
    shares: Shares | None = None,
) -> Imported:
    shared = shares.subjects if shares else {}
    today = view.office.clock.today()
    recorded = duplicates = 0
    unread = faults.total
    adopted: set[str] = set()
    warnings: list[str] = []
    cross_check = CrossCheck(view)
    for shelf, offers in shelves:
        for batch in map(dict, batches(offers)):
            rows = [event for files in batch.values() for file in files for event in file]
            rows += (f.event for s in batch for x in shared.get((shelf, s), ()) for f in x.facts)
            _adopt_tariffs(view, rows, adopted, faults, origin)
            events: list[Event] = []
            reversed_: list[tuple[Event, VoidRow]] = []
            for history in _histories(view, shelf, list(batch), rows):
                own = shared.get((shelf, history.subject), ())
                admission, wrong, doubts = _admit(history, batch[history.subject], own, today)
                events += admission.events
                reversed_ += admission.reversed
                recorded += admission.recorded
                duplicates += len(admission.duplicates)
                _note(faults, admission.refusals, some_rows_unread=bool(unread))
                _note(faults, unknown_offers(view, admission))
                warnings += doubts
                for fault in () if unread else wrong:  # a row that is missing would explain it
                    faults.add(fault)
            if not faults.total:
                _append_rows(view, events, reversed_, origin, provenance)
                cross_check.note(events)
    if not faults.total:
        _note(faults, cross_check.refusals())
    return Imported(recorded=recorded, duplicates=duplicates, warnings=tuple(warnings))


def _histories(
    view: View, shelf: str, subjects: list[str], rows: Sequence[Event]
) -> Iterator[History]:
    """A month's payments seldom need an account's old bills and fees."""
    kinds = set(map(type, rows))
    if shelf != "account" or not kinds <= _EVERY_MONTH:
        return view.histories(shelf, subjects)
    before = min(map(day_of, rows), default=FIRST_DAY) - _LATELY
    return view.abridged(subjects, Omission(before, kinds=unrelated_to(kinds)))


def _admit(
    history: History, files: list[list[Event]], shares: Sequence[Share], today: date
) -> tuple[Admission, list[Fault], list[str]]:
    """Also gives what is wrong between the tables of a set, and the warnings about them."""
    if not shares:
        return admit(history, files, today, as_rows=True), [], []
    merger = Merger(history, shares)
    admission = admit(history, [*merger.files(), *files], today, as_rows=True)
    if merger.refusals or admission.refusals:
        return admission, [_fault(*refusal) for refusal in merger.refusals], []
    wrong = [fault for share in shares for fault in disagreements(share, admission)]
    doubts = [text for share in shares for text in omissions(share, admission)]
    return admission, wrong, [*merger.warnings, *doubts]


def _append_rows(
    view: View,
    events: Sequence[Event],
    reversed_: Sequence[tuple[Event, VoidRow]],
    origin: Origin,
    provenance: Provenance,
) -> None:
    """A void names its entry by position, so the reversed facts must be appended first."""
    facts = [*events, *(entry for entry, _ in reversed_)]
    provenance.mark_rows(facts)
    for entry, row in reversed_:
        provenance.mark(entry, [row.source.rpartition(":")[0]])
    append(view, facts, origin)
    voids = [
        evolve(Voided.striking(entry, row.reason, row.identity), source=row.source)
        for entry, row in reversed_
    ]
    append(view, voids, origin)


def _adopt_tariffs(
    view: View, rows: Sequence[Event], adopted: set[str], faults: Faults, origin: Origin
) -> None:
    for event in rows:
        if (tariff := tariff_named(event)) and tariff not in adopted:
            try:
                adopt_on_first_use(view, tariff, origin)
                adopted.add(tariff)
            except NotFound as unknown:
                refusal = CannotHaveHappened(str(unknown), column="tariff", value=tariff)
                _note(faults, [(event, refusal)])


def _note(faults: Faults, refusals: Iterable[Refusal], some_rows_unread: bool = False) -> None:
    for event, refusal in refusals:
        fault = _fault(event, refusal)
        if some_rows_unread and refusal.column in ("account", "of"):
            problem = f"{refusal} (unless it is one of the other faulty rows)"
            fault = evolve(fault, problem=problem)
        faults.add(fault)


def _fault(event: Event, refusal: CannotHaveHappened) -> Fault:
    file, _, row = event.source.rpartition(":")
    number = int(row) if row.isdigit() else None
    return Fault(str(refusal), file, number, refusal.column, refusal.value)
