"""Where an account's calls are filed."""

from typing import NamedTuple

from tollbook.domain.account.routine import recent
from tollbook.domain.calls.events import CALLS, CallsBilled, CallsRecorded
from tollbook.domain.core.event import Voided
from tollbook.domain.core.history import History
from tollbook.ledger.calls.placing import shelves_found
from tollbook.ledger.case import Case
from tollbook.ledger.checkpoint import Checkpoint, OutOfReach


class Shelves(NamedTuple):
    own: History
    rivals: list[History]
    """Of the accounts that may have been billed for a call on one of the others."""
    others: list[History]
    """Those on which it may have calls that had another account on arrival, or none."""
    after: int
    """They hold only what was recorded after this position."""

    @property
    def all(self) -> list[History]:
        return [self.own, *self.rivals, *self.others]


def shelves_of(case: Case, resumed: Checkpoint | None = None) -> Shelves:
    records = case.records
    # Voided orders count, since a bill may have carried calls of their numbers.
    log = recent(case.history).log
    numbers = {n for event in log for kind, n in event.lookups() if kind == "line"}
    found = {s for n in numbers for s in records.subjects("calls-on", n)}
    found.update(records.subjects("calls-of", case.id))
    planned = shelves_found(records)
    found.update(subject for number, subject in planned if number in numbers)
    named = sorted(found - {case.id})
    after = resumed.calls.position if resumed and {*named} <= {*resumed.calls.shelves} else 0
    others = [records.history(CALLS, subject, after) for subject in named]
    shared = {n for shelf in others for batch in shelf.of(CallsRecorded) for n in batch.numbers}
    shared.update(number for number, subject in planned if subject in found)
    rivals = {s for n in shared for s in records.subjects("line", n)} - found - {case.id}
    own, *theirs = (records.history(CALLS, s, after) for s in (case.id, *sorted(rivals)))
    shelves = Shelves(own, theirs, others, after)
    if resumed and any(_takes_calls_back(shelf, resumed.known) for shelf in shelves.all):
        raise OutOfReach
    return shelves


def _takes_calls_back(shelf: History, after: int) -> bool:
    return any(
        isinstance(event, Voided) or (isinstance(event, CallsBilled) and event.withdrawn)
        for event in shelf.log
        if event.position > after
    )
