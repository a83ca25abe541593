"""When a deposit may go back, and how."""

from collections.abc import Iterator
from decimal import Decimal

from tollbook.domain.core.money import ZERO, dollars
from tollbook.domain.core.reasons import Reason
from tollbook.domain.deposit.events import DepositPosted, DepositRefunded, DepositReturned
from tollbook.domain.deposit.holding import held_parts
from tollbook.ledger.case import Case
from tollbook.ledger.closing import lacks_a_bill
from tollbook.ledger.course import Course
from tollbook.ledger.deposit.refund import final_bill_day, refund_conditions
from tollbook.ledger.judges.deposit.election import election_conditions


def due_back(course: Course, amount: Decimal = ZERO) -> tuple[Reason, ...]:
    """Whether the deposit must go back, at the end of the day that a course has reached.

    Of several that were separately required, it is the oldest, or the last that `amount` reaches.
    """
    terms = course.case.tariff.terms(course.ledger.day).deposit
    rule, holding = terms.refund or terms.settlement, course.deposit.held
    if holding is None:
        return (rule.reason(False, "No deposit is held."),)
    parts = held_parts(holding)
    posted = (e for e in course.case.history.of(DepositPosted) if e.on >= parts[0].since)
    text = f"A deposit of {dollars(holding.principal)} is held."
    if len(parts) > 1:
        each = ", ".join(f"{dollars(part.principal)} since {part.since}" for part in parts)
        text += f" Each part that was separately required has its own age: {each}."
    while len(parts) > 1 and amount > parts[0].principal:
        amount -= parts.pop(0).principal
    return (rule.reason(True, text, posted), *refund_conditions(course.ledger, parts[0].since))


def return_conditions(case: Case, act: DepositReturned) -> Iterator[Reason]:
    """Where the carrier may return it early, it need not be due."""
    if not case.tariff.terms(act.on).deposit.early_return:
        yield from due_back(Course(case).run_to(act.on), act.amount)
    yield from election_conditions(case, act)
    if isinstance(act, DepositRefunded):
        yield from _final_bill(case, act)


def _final_bill(case: Case, act: DepositRefunded) -> Iterator[Reason]:
    """Nothing is paid out before a final bill that the book itself will issue."""
    ended = case.account.disconnection(act.on) if case.opened.bill_day else None
    if ended and (act.on < final_bill_day(case, ended) or lacks_a_bill(case, act.on)):
        text = "The final bill is still to be issued. The close does that, and pays the rest."
        rule = case.tariff.terms(act.on).deposit.settlement
        yield rule.reason(False, text, [ended], act.on)
