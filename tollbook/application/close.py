"""The daily close: record what time and the facts require."""

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial

from attrs import evolve, field, frozen

from tollbook.application.checkpoints import keep, resumable
from tollbook.application.log import END, Appointment
from tollbook.application.office import Office
from tollbook.application.recording.appending import Origin, append
from tollbook.application.spreading import Work, Workers, spread
from tollbook.application.view import BATCH, View
from tollbook.domain.core.errors import InvalidValue, StoreError, TollbookError
from tollbook.ledger.closing import Closing, closing


@frozen
class Remark:
    """Something that a close has to say about one account."""

    account: str
    text: str


@frozen(kw_only=True)
class Closed:
    """What one close posted, and what it could not."""

    through: date
    accounts: int
    """How many were looked at. The others were known to need nothing."""
    recorded: int
    by_topic: dict[str, int]
    notes: tuple[Remark, ...]
    """Permitted charges that were not made for want of a price, and a first close's back bills."""
    troubles: tuple[Remark, ...]
    """Accounts, bills and deposits that were stopped. The next close tries them again."""
    dry_run: bool = field(default=False, eq=False)
    """If so, nothing was recorded, and the rest says what would have been."""


def close_day(
    office: Office,
    through: date,
    *,
    by: str = "",
    dry_run: bool = False,
    workers: Workers | None = None,
    progress: Callable[[int], None] | None = None,
) -> Closed:
    """Each batch of accounts is worked out without the lock, and recorded in one transaction."""
    if through > (today := office.today()):
        raise InvalidValue(f"{through} is in the future, and cannot be closed; today is {today}")
    if office.recorder.defers and not dry_run:
        office.writing(lambda _: None)  # bills name positions, so it first joins the chain
    upto, origin = office.position(None), Origin(by or office.by, "close-day")
    work = partial(_close, through=through)
    topics: Counter[str] = Counter()
    notes: list[Remark] = []
    troubles: list[Remark] = []
    accounts = 0
    for proposed in spread(office, upto, _due(office, through), work, workers):
        record = partial(_record, proposed, upto, work, origin)
        for done in proposed if dry_run else office.writing(record):
            accounts += 1
            topics.update(event.topic for event in done.events)
            notes += (Remark(done.account, str(note)) for note in done.notes)
            troubles += (Remark(done.account, trouble) for trouble in done.troubles)
        if progress:
            progress(accounts)
    return Closed(
        through=through,
        accounts=accounts,
        recorded=topics.total(),
        by_topic=dict(sorted(topics.items())),
        notes=tuple(notes),
        troubles=tuple(troubles),
        dry_run=dry_run,
    )


def _due(office: Office, through: date) -> Iterator[str]:
    after = ""
    while page := office.recorder.accounts_due(through, after, 10 * BATCH):
        yield from page
        after = page[-1]


def _close(view: View, accounts: list[str], through: date) -> list[Closing]:
    known = view.log.head().position if view.upto == END else view.upto
    done = []
    for case, checkpoint in resumable(view, accounts):
        try:
            closed = closing(case, through, checkpoint)
        except StoreError:
            raise
        except TollbookError as error:
            closed = Closing(case.id, (), None, (), (str(error),))
        if closed.checkpoint:
            closed = evolve(closed, checkpoint=evolve(closed.checkpoint, known=known))
        done.append(closed)
    return done


def _record(
    proposed: list[Closing], upto: int, work: Work[Closing], origin: Origin, view: View
) -> list[Closing]:
    """An account that has changed since it was read is worked out again, now under the lock."""
    stale = view.log.changed_since(upto, [each.account for each in proposed])
    closings = [each for each in proposed if each.account not in stale]
    closings += work(view, sorted(stale)) if stale else ()
    append(view, [event for each in closings for event in each.events], origin)
    view.log.set_agenda({c.account: _appointment(c) for c in closings if not c.troubles})
    keep(view, {c.account: c.checkpoint for c in closings if c.checkpoint})
    return closings


def _appointment(closed: Closing) -> Appointment:
    own, *others = closed.tariffs
    return Appointment(closed.next_day or date.max, closed.last_day, "" if others else own)
