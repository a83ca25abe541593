"""The difference between what a tariff requires and what the log holds."""

from contextlib import suppress
from datetime import date

from attrs import frozen

from tollbook.domain.account.bills import BillIssued
from tollbook.domain.account.entries import FeeAssessed, FeeCharged
from tollbook.domain.core.event import Assessment, Event
from tollbook.domain.core.history import business_order
from tollbook.domain.core.reasons import Reason
from tollbook.domain.core.slots import differences
from tollbook.ledger.account.fees import is_beyond_judging
from tollbook.ledger.billing.back_bills import back_bill_notes, too_many_back_bills
from tollbook.ledger.case import Case
from tollbook.ledger.checkpoint import Checkpoint, OutOfReach
from tollbook.ledger.course import Course
from tollbook.ledger.resuming import checkpoint_of, holds


@frozen
class Closing:
    account: str
    events: tuple[Event, ...]
    """What must be recorded, in business order."""
    next_day: date | None
    """Until this day nothing more is required, unless a new fact arrives."""
    notes: tuple[Reason, ...]
    troubles: tuple[str, ...]
    last_day: date = date.max
    """The last on which anything was required or happened. No later rate can have a bearing."""
    tariffs: tuple[str, ...] = ()
    checkpoint: Checkpoint | None = None


def closing(case: Case, through: date, checkpoint: Checkpoint | None = None) -> Closing:
    """It comes out the same with any checkpoint that an earlier close took, or with none."""
    if trouble := too_many_back_bills(case, through):
        return Closing(case.id, (), None, (), (trouble,))
    if checkpoint and holds(checkpoint, case, through):
        with suppress(OutOfReach):
            return _closing(Course(case, acting_through=through, resumed=checkpoint), through)
    return _closing(Course(case, acting_through=through), through)


def _closing(course: Course, through: date) -> Closing:
    case = course.run_to(through).case
    acts = [event for event in course.required if not isinstance(event, Assessment)]
    events = sorted((*_differences(course, through), *acts), key=business_order)
    later = (event.on for event in course.history if event.on > through)
    return Closing(
        case.id,
        tuple(events),
        next_day=min(filter(None, (course.next_day(), next(later, None))), default=None),
        notes=(*back_bill_notes(case, acts), *course.notes),
        troubles=tuple(course.troubles.values()),
        last_day=course.last_day,
        tariffs=tuple(each.id for each in case.tariffs),
        checkpoint=checkpoint_of(course, events, through),
    )


def lacks_a_bill(case: Case, through: date) -> bool:
    """Whether a close would issue one, or is stopped from doing so."""
    if not case.opened.bill_day:
        return False
    if too_many_back_bills(case, through):
        return True
    course = Course(case, acting_through=through).run_to(through)
    return "bill" in course.troubles or any(isinstance(e, BillIssued) for e in course.required)


def _differences(course: Course, through: date) -> list[Assessment]:
    case, history = course.case, course.history
    fees = (fee for fee in history.of(FeeCharged) if fee.on > course.start)
    judged = (_as_assessed(case, fee) for fee in fees if not is_beyond_judging(case, fee))
    return differences(
        (event for event in course.required if isinstance(event, Assessment)),
        (each for each in (*history.of(Assessment), *judged) if course.start < each.on <= through),
    )


def _as_assessed(case: Case, fee: FeeCharged) -> FeeAssessed:
    """Another system's fee counts toward what is required on its day."""
    terms = case.tariff.terms(fee.on)
    rule = terms.late_charge if fee.kind == "late" else terms.returned_check
    return FeeAssessed(
        on=fee.on,
        account=fee.account,
        kind=fee.kind,
        of=fee.of,
        amount=fee.amount,
        clause=rule.clause if rule else "",
        text="",
    )
