"""Recording the items of bank files: on an account if they match exactly, else on hold."""

from collections.abc import Callable, Sequence
from functools import partial

from attrs import evolve, frozen

from tollbook.application.imports.activity import record_rows
from tollbook.application.imports.bank.offers import BankDuplicate, Offer, Transmission
from tollbook.application.imports.bank.payments import placed
from tollbook.application.imports.bank.repeats import Repeats
from tollbook.application.imports.bank.undoing import Originals
from tollbook.application.imports.offered import as_one_file
from tollbook.application.imports.provenance import Provenance
from tollbook.application.office import Office
from tollbook.application.recording.appending import Origin
from tollbook.application.view import View
from tollbook.domain.account.entries import PaymentDishonored, PaymentReceived
from tollbook.domain.bank.events import UNDOING, ItemAssigned, ItemHeld
from tollbook.domain.core.errors import Faults
from tollbook.domain.core.event import Event

SOURCE = "import-bank"

Recorder = Callable[[Sequence[Event]], list[Event]]


@frozen(kw_only=True)
class BankImported:
    """What became of the items in a bank's files. The first five counts add up to them all."""

    payments: int
    dishonors: int
    held: int
    duplicates: int
    skipped: int = 0
    resolved: int = 0
    """Returns and reversals that were held before, and have now found their payments."""
    repeats: tuple[BankDuplicate, ...] = ()
    """Each of the duplicates, with what it repeats."""
    warnings: tuple[str, ...] = ()
    dry_run: bool = False

    details = ("recorded",)

    @property
    def recorded(self) -> int:
        """The items that were new, whether posted or held."""
        return self.payments + self.dishonors + self.held


def import_items(
    office: Office,
    transmissions: Sequence[Transmission],
    provenance: Provenance,
    *,
    by: str = "",
    dry_run: bool = False,
) -> BankImported:
    origin = Origin(by or office.by, SOURCE)

    def work(view: View) -> BankImported:
        record = partial(_record, view, origin, provenance.copy())
        repeats = Repeats(view)
        events: list[Event] = []
        undoing: list[ItemHeld] = []
        for new in map(repeats.new_in, transmissions):
            events += record([placed(view, offer) for offer in new if not _undoes(offer)])
            undoing += (offer.item for offer in new if _undoes(offer))
        undone, resolved = _undo(view, undoing, record)
        events += undone
        return BankImported(
            payments=sum(isinstance(event, PaymentReceived) for event in events),
            dishonors=sum(isinstance(event, PaymentDishonored) for event in events),
            held=sum(isinstance(event, ItemHeld) for event in events),
            duplicates=len(repeats.duplicates),
            resolved=resolved,
            repeats=tuple(repeats.duplicates),
            warnings=tuple(repeats.warnings),
            dry_run=dry_run,
        )

    return office.writing(work, dry_run=dry_run)


def _undoes(offer: Offer) -> bool:
    return offer.item.kind in UNDOING and not offer.item.reason


def _undo(view: View, items: list[ItemHeld], record: Recorder) -> tuple[list[Event], int]:
    """What the new items became, and how many held ones were posted.

    One by one, since each changes what the next can match.
    """
    originals = Originals(view)
    events: list[Event] = []
    resolved = 0
    for item in sorted([*originals.awaited(), *items], key=lambda item: (item.on, item.ref)):
        payment = originals.undone_by(item)
        if isinstance(payment, str):
            if not item.position:
                events += record([evolve(item, reason=payment, awaits_payment=True)])
            continue
        dishonors = record([item.as_dishonor(payment.account, payment.ref, item.on)])
        if item.position:
            resolved += len(record([ItemAssigned(on=item.on, of=item.ref, to=payment.account)]))
        else:
            events += dishonors
    return events, resolved


def _record(
    view: View, origin: Origin, provenance: Provenance, events: Sequence[Event]
) -> list[Event]:
    """Returns those that were new."""
    faults = Faults()
    record_rows(view, as_one_file(events).items(), faults, origin, provenance)
    faults.raise_any()
    return [event for event in events if event.position]
