"""The last day on which a deposit could be returned in time."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import partial

from attrs import frozen

from tollbook.domain.account.standing import Disconnected
from tollbook.domain.core.dates import add_days
from tollbook.domain.core.event import Event
from tollbook.ledger.case import Case
from tollbook.ledger.deposit.refund import (
    refund_rules,
    settlement_deadline,
    settlement_rules,
    time_to_settle,
)
from tollbook.projections.audit.recorded import Recorded
from tollbook.tariffs.schema.rule import cited
from tollbook.tariffs.schema.terms import RefundInService


@frozen(kw_only=True)
class Deadline:
    start: date
    day: date
    clause: str
    cause: str
    events: tuple[Event, ...]
    """The disconnection, and the disputes that put the deadline off."""
    after_disconnection: bool


def refund_deadlines(case: Case, since: date, until: date) -> list[Deadline]:
    """Those that fell before a day, for a deposit held since another. The first comes first."""
    deadlines = (*_in_service(case, since, until), *after_disconnections(case, since))
    return sorted((each for each in deadlines if each.day < until), key=lambda each: each.day)


def may_be_overdue_in_service(case: Case, since: date, until: date) -> RefundInService | None:
    """The rule by which it may be, going by its age and its class alone."""
    for day in (since, *(day for day in case.tariff.change_days() if since < day < until)):
        filed = case.tariff.terms(day).deposit.refund
        for rule in filed.with_others if filed else ():
            is_old = add_days(case.tariff.end(rule, since), rule.audit_allows_days) < until
            if is_old and any(x.service_class in rule.classes for _, x in case.services.changes):
                return rule
    return None


def _in_service(case: Case, since: date, until: date) -> Iterator[Deadline]:
    if not may_be_overdue_in_service(case, since, until):
        return
    days = Recorded(case).days_due(since, until)
    start = next((day for day in days if not case.account.disconnection(day)), None)
    if start and (deadline := _earned(case, start)):
        ends = (span.event.on for span in case.account.disconnections)
        if not any(start <= end <= deadline.day for end in ends):
            yield deadline


def after_disconnections(case: Case, since: date) -> Iterator[Deadline]:
    for span in case.account.disconnections:
        deadline = _settlement(case, span.event, max(since, span.event.on))
        if deadline and (span.until is None or span.until > deadline.day):
            yield deadline


def _earned(case: Case, start: date) -> Deadline | None:
    rules = refund_rules(case, start)
    days = min((rule.audit_allows_days for rule in rules), default=0)
    if not rules or (held := _put_off(case, start, start, lambda day: add_days(day, days))) is None:
        return None
    return Deadline(
        start=start,
        day=held[0],
        clause=cited(rules),
        cause=f"The customer's record met the tariff's conditions on {start}",
        events=held[1],
        after_disconnection=False,
    )


def _settlement(case: Case, ended: Disconnected, start: date) -> Deadline | None:
    runs_to = partial(time_to_settle, case, ruled_on=ended.on)
    if (held := _put_off(case, start, settlement_deadline(case, ended), runs_to)) is None:
        return None
    return Deadline(
        start=start,
        day=held[0],
        clause=cited(settlement_rules(case, ended.on)),
        cause=f"Service ended on {ended.on}",
        events=(ended, *held[1]),
        after_disconnection=True,
    )


def _put_off(
    case: Case, start: date, at_least: date, runs_to: Callable[[date], date]
) -> tuple[date, tuple[Event, ...]] | None:
    """The days run afresh from the end of each dispute that holds the deposit meanwhile."""
    deadline, ends = max(at_least, runs_to(start)), list[Event]()
    if case.tariff.terms(start).deposit.held_by_dispute:
        for dispute in case.disputes:
            if dispute.opened.on > deadline:
                break
            if dispute.closed is None:
                return None
            if dispute.closed.on > start:
                deadline = max(deadline, runs_to(dispute.closed.on))
                ends.append(dispute.closed)
    return deadline, tuple(ends)
