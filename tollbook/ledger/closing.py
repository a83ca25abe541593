"""The difference between what a tariff requires and what the log holds."""

from datetime import date
from decimal import Decimal

from attrs import evolve, frozen

from tollbook.domain.account.entries import FeeAssessed, FeeCharged
from tollbook.domain.core.event import Assessment, Event
from tollbook.domain.core.history import business_order
from tollbook.domain.core.money import ZERO, dollars
from tollbook.domain.core.reasons import Reason
from tollbook.ledger.account.fees import is_beyond_judging
from tollbook.ledger.case import Case
from tollbook.ledger.course import Course


@frozen
class Closing:
    account: str
    events: tuple[Event, ...]
    """What must be recorded, in business order."""
    next_day: date | None
    """Until this day nothing more is required, unless a new fact arrives."""
    notes: tuple[Reason, ...]
    troubles: tuple[str, ...]


def closing(case: Case, through: date) -> Closing:
    course = Course(case, acting=True).run_to(through)
    acts = [event for event in course.required if not isinstance(event, Assessment)]
    events = sorted((*_differences(course, through), *acts), key=business_order)
    later = (event.on for event in case.history if event.on > through)
    next_day = min(filter(None, (course.next_day(), next(later, None))), default=None)
    notes, troubles = tuple(course.notes), tuple(course.troubles.values())
    return Closing(case.id, tuple(events), next_day, notes, troubles)


def _differences(course: Course, through: date) -> list[Assessment]:
    examples: dict[object, Assessment] = {}
    required: dict[object, Decimal] = {}
    recorded: dict[object, Decimal] = {}
    for event in course.required:
        if isinstance(event, Assessment):
            examples.setdefault(event.slot, event)
            required[event.slot] = required.get(event.slot, ZERO) + event.amount
    history = course.case.history
    fees = (fee for fee in history.of(FeeCharged) if not is_beyond_judging(course.case, fee))
    postings: list[Assessment | FeeCharged] = [*history.of(Assessment), *fees]
    for posted in postings:
        if posted.on <= through:
            recorded[posted.slot] = recorded.get(posted.slot, ZERO) + posted.amount
            if posted.slot not in examples:
                examples[posted.slot] = _unrequired(course.case, posted)
    differences = []
    for slot, example in examples.items():
        was, should = recorded.get(slot), required.get(slot, ZERO)
        if was is None and should:
            differences.append(
                example if should == example.amount else evolve(example, amount=should)
            )
        elif was is not None and was != should:
            text = f"Corrected from {dollars(was)} to {dollars(should)}. {example.text}"
            differences.append(evolve(example, amount=should - was, text=text, correction=True))
    return differences


def _unrequired(case: Case, posted: Assessment | FeeCharged) -> Assessment:
    text = "On the facts now known, the tariff does not call for it on this day."
    if isinstance(posted, Assessment):
        return evolve(posted, text=text, position=0)
    terms = case.tariff.terms(posted.on)
    rule = terms.late_charge if posted.kind == "late" else terms.returned_check
    return FeeAssessed(
        on=posted.on,
        account=posted.account,
        kind=posted.kind,
        of=posted.of,
        amount=ZERO,
        clause=rule.clause if rule else "",
        text=text,
    )
