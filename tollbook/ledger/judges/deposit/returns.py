"""When a deposit may go back, and how."""

from collections.abc import Iterator

from tollbook.domain.core.money import dollars
from tollbook.domain.core.reasons import Reason
from tollbook.domain.deposit.events import DepositPosted, DepositReturned
from tollbook.domain.deposit.holding import held_parts
from tollbook.ledger.case import Case
from tollbook.ledger.course import Course
from tollbook.ledger.deposit.refund import refund_conditions
from tollbook.ledger.judges.deposit.election import election_conditions


def due_back(course: Course) -> tuple[Reason, ...]:
    """Whether the deposit must go back, at the end of the day that a course has reached."""
    terms = course.case.tariff.terms(course.ledger.day).deposit
    rule, holding = terms.refund or terms.settlement, course.deposit.held
    if holding is None:
        return (rule.reason(False, "No deposit is held."),)
    since = held_parts(holding)[0].since
    posted = (e for e in course.case.history.of(DepositPosted) if e.on >= since)
    held = rule.reason(True, f"A deposit of {dollars(holding.principal)} is held.", posted)
    return (held, *refund_conditions(course.ledger, since))


def return_conditions(case: Case, act: DepositReturned) -> Iterator[Reason]:
    """Where the carrier may return it early, it need not be due."""
    if not case.tariff.terms(act.on).deposit.early_return:
        yield from due_back(Course(case).run_to(act.on))
    yield from election_conditions(case, act)
