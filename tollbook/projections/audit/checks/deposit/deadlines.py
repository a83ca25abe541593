"""The last day on which a deposit could be returned in time."""

from collections.abc import Iterator
from datetime import date

from attrs import frozen

from tollbook.domain.account.standing import Disconnected
from tollbook.domain.core.dates import add_days, add_months
from tollbook.domain.core.event import Event
from tollbook.ledger.deposit.refund import settlement_deadline
from tollbook.projections.audit.replay import Audited


@frozen(kw_only=True)
class Deadline:
    start: date
    day: date
    clause: str
    cause: str
    events: tuple[Event, ...]
    """The disconnection, and the disputes that put the deadline off."""
    after_disconnection: bool


def refund_deadline(case: Audited, since: date, until: date) -> Deadline | None:
    """The first that a deposit missed, if it was held from one day to the morning of another."""
    deadlines = (*_in_service(case, since, until), *_after_disconnections(case, since))
    return min((d for d in deadlines if d.day < until), key=lambda d: d.day, default=None)


def _in_service(case: Audited, since: date, until: date) -> Iterator[Deadline]:
    days = (since, *(day for day in case.tariff.change_days() if since < day < until))
    rules = filter(None, (case.tariff.terms(day).deposit.refund for day in days))
    soonest = (add_days(add_months(since, r.months), r.audit_allows_days) for r in rules)
    if not any(day < until for day in soonest):
        return
    if (start := case.replay.refundable.get(since)) and (deadline := _earned(case, start)):
        ends = (span.event.on for span in case.account.disconnections)
        if not any(start <= end <= deadline.day for end in ends):
            yield deadline


def _after_disconnections(case: Audited, since: date) -> Iterator[Deadline]:
    for span in case.account.disconnections:
        deadline = _settlement(case, span.event, max(since, span.event.on))
        if deadline and (span.until is None or span.until > deadline.day):
            yield deadline


def _earned(case: Audited, start: date) -> Deadline | None:
    rule = case.tariff.terms(start).deposit.refund
    if rule is None or (held := _put_off(case, start, start, rule.audit_allows_days)) is None:
        return None
    return Deadline(
        start=start,
        day=held[0],
        clause=rule.clause,
        cause=f"The customer's record met the tariff's conditions on {start}",
        events=held[1],
        after_disconnection=False,
    )


def _settlement(case: Audited, ended: Disconnected, start: date) -> Deadline | None:
    rule = case.tariff.terms(ended.on).deposit.settlement
    if (held := _put_off(case, start, settlement_deadline(case, ended), rule.days)) is None:
        return None
    return Deadline(
        start=start,
        day=held[0],
        clause=rule.clause,
        cause=f"Service ended on {ended.on}",
        events=(ended, *held[1]),
        after_disconnection=True,
    )


def _put_off(
    case: Audited, start: date, at_least: date, days: int
) -> tuple[date, tuple[Event, ...]] | None:
    """The days run afresh from the end of each dispute that holds the deposit meanwhile."""
    deadline, ends = max(at_least, add_days(start, days)), list[Event]()
    if case.tariff.terms(start).deposit.held_by_dispute:
        for dispute in case.disputes:
            if dispute.opened.on > deadline:
                break
            if dispute.closed is None:
                return None
            if dispute.closed.on > start:
                deadline = max(deadline, add_days(dispute.closed.on, days))
                ends.append(dispute.closed)
    return deadline, tuple(ends)
