"""When a close takes a checkpoint, and when a later one may resume from it."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date

from tollbook.domain.account.bad_debt import WrittenOff
from tollbook.domain.account.bills import Bill, BillingAddressSet, BillIssued
from tollbook.domain.account.entries import ChargeAssessed, ChargePosted, PaymentDishonored
from tollbook.domain.account.routine import ROUTINE, recent
from tollbook.domain.account.standing import ContactAttempted, Restored, Suspended
from tollbook.domain.account.taxes import E911Refused
from tollbook.domain.calls.events import RATE_CENTERS
from tollbook.domain.carrier.reach import first_day_reached
from tollbook.domain.core.event import Event, Voided
from tollbook.domain.core.history import History
from tollbook.domain.customer.events import DetailsChanged
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import InterestCredited, is_movement
from tollbook.domain.presubscription.events import PicEvent
from tollbook.domain.service_order.events import OrderEvent
from tollbook.ledger.calls.placing import dial_plans
from tollbook.ledger.case import Case
from tollbook.ledger.checkpoint import Checkpoint
from tollbook.ledger.course import Course

_ORDINARY = (
    *ROUTINE,
    *(ChargeAssessed, ChargePosted, InterestCredited, PaymentDishonored),
    *(ContactAttempted, Suspended, Restored, BillingAddressSet, DetailsChanged),
    *(OrderEvent, PicEvent),
)
"""The kinds that may follow a checkpoint. Any other may need more of the past than it holds."""
_NEVER_AT_REST = (E911Refused, WrittenOff)
"""Each keeps a running figure of its own."""
_LIKE_OURS = re.compile(r"B(\d{8})")


def holds(checkpoint: Checkpoint, case: Case, through: date) -> bool:
    """Nothing has been backdated to its day or voided, and all that follows is ordinary."""
    day, known = checkpoint.day, checkpoint.known
    own = recent(case.history, checkpoint.since, checkpoint.position)
    shared = [tariff.facts for tariff in case.tariffs]
    if case.opened.bill_day:
        shared += dial_plans(case.records), case.records.history("reference", RATE_CENTERS)
    return (
        through >= checkpoint.through
        and all(
            event.on > day and not isinstance(event, Voided)
            for event in _recorded_after(checkpoint.position, own)
        )
        and all(_is_ordinary(event, case) for event in own.standing if event.on > day)
        and all(
            first_day_reached(event.topic, event.on) > day
            for history in shared
            for event in _recorded_after(known, history)
        )
    )


def checkpoint_of(course: Course, events: Sequence[Event], through: date) -> Checkpoint | None:
    """At the last bill but one, so that the facts of the month just billed may still come late.

    `events` is what the close records. Where the book bills, only a close that issues the latest
    bill takes one, since that bill has squared all the earlier ones.
    """
    if not course.rests or course.troubles:
        return None
    history = course.history.plus(events)
    bills = [bill for bill in history.of(Bill) if bill.on <= through]
    day = max((bill.on for bill in bills if bill.on < bills[-1].on), default=date.min)
    if day not in course.rests or any(map(history.of, _NEVER_AT_REST)):
        return None
    rest, deposit = course.rests[day]
    if not _is_as_recorded(deposit, history, day):
        return None
    if course.bill_run is None:
        return Checkpoint(rest=rest, since=day, through=through)
    if bills[-1].position or any(_may_take_our_ref(event, day) for event in history.log):
        return None
    return course.bill_run.biller.checkpoint(rest, through)


def _recorded_after(position: int, history: History) -> list[Event]:
    return [event for event in history.log if event.position > position]


def _is_ordinary(event: Event, case: Case) -> bool:
    if isinstance(event, PaymentDishonored):
        return not event.principal
    if isinstance(event, Bill) and case.opened.bill_day:
        return isinstance(event, BillIssued)
    return isinstance(event, _ORDINARY)


def _is_as_recorded(deposit: Deposit, history: History, day: date) -> bool:
    """A resumed course folds the deposit from the log, where a correction is an event apart."""
    if not (moves := [event for event in filter(is_movement, history) if event.on <= day]):
        return not deposit.movements
    is_alike = Counter(moves) == Counter(deposit.movements)
    return is_alike and Deposit().after(moves).holdings == deposit.holdings


def _may_take_our_ref(event: Event, day: date) -> bool:
    """An early bill with a ref that the book would otherwise give to one after a day."""
    named = isinstance(event, Bill) and event.on <= day and _LIKE_OURS.match(event.ref)
    return bool(named and named[1] > f"{day:%Y%m%d}")
