"""What a tariff requires of a deposit at the end of a day: interest, refund or settlement."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from itertools import accumulate
from typing import TypeVar

from tollbook.domain.account.entries import PaymentDishonored
from tollbook.domain.account.standing import Disconnected
from tollbook.domain.core.dates import ONE_DAY, add_months
from tollbook.domain.core.history import business_order
from tollbook.domain.core.money import ZERO, dollars, total
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import (
    DepositApplied,
    DepositAssessment,
    DepositEvent,
    DepositRefunded,
    GuaranteeReleased,
    InterestCredited,
    Movement,
)
from tollbook.domain.deposit.holding import Holding, Portion, held_parts
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.deposit.interest import accruals, entitlement, interest_due, unpaid_interest
from tollbook.ledger.deposit.refund import is_due, next_turning_day

A = TypeVar("A", bound=DepositAssessment)


def deposit_actions(
    ledger: Ledger, deposit: Deposit, owed: Callable[[], Decimal] | None
) -> list[Movement]:
    """Without `owed`, which says what the deposit must pay, it only credits yearly interest.

    Raises MissingFigure, and so does nothing, where an interest rate is lacking.
    """
    if not (holding := deposit.held):
        return list(_square_interest(ledger, deposit)) if deposit.holdings and owed else []
    moves: list[Movement] = []
    if owed and not _is_moved_later(ledger):
        ended = ledger.case.account.disconnection(ledger.day)
        moves += _settle(ledger, holding, ended, owed) if ended else _refund(ledger, holding)
    return moves or list(_yearly_interest(ledger, holding))


def guarantee_releases(
    ledger: Ledger, deposit: Deposit, written_off: Decimal
) -> Iterator[GuaranteeReleased]:
    """After a disconnection a guarantor stays bound until the balance is paid, not written off."""
    case, day = ledger.case, ledger.day
    for guarantee in deposit.guarantees:
        if case.history.answers_to(GuaranteeReleased, guarantee.ref):
            continue
        bound = written_off or (case.account.disconnection(day) and ledger.balance > 0)
        if not bound and is_due(ledger, guarantee.on):
            yield GuaranteeReleased(on=day, account=case.id, of=guarantee.ref)


def next_deposit_day(ledger: Ledger, deposit: Deposit) -> date | None:
    days = [next_turning_day(ledger, guarantee.on) for guarantee in deposit.guarantees]
    for part in held_parts(deposit.held):
        days += [next_turning_day(ledger, part.since), _anniversary(part, after=ledger.day)]
    return min(filter(None, days), default=None)


def _anniversary(holding: Holding, after: date) -> date:
    years = max(after.year - holding.since.year, 1)
    day = add_months(holding.since, 12 * years)
    return day if day > after else add_months(holding.since, 12 * (years + 1))


def _is_moved_later(ledger: Ledger) -> bool:
    """Money paid out is never rewritten, so what a later entry returns is not paid now."""
    history, day = ledger.case.history, ledger.day
    moves = sorted((*history.of(DepositEvent), *history.of(PaymentDishonored)), key=business_order)
    return any(held < 0 for held in accumulate(e.deposit_effect for e in moves if e.on > day))


def _refund(ledger: Ledger, holding: Holding) -> Iterator[Movement]:
    case, day = ledger.case, ledger.day
    rule = case.tariff.terms(day).deposit.refund
    if rule and (due := [part for part in held_parts(holding) if is_due(ledger, part.since)]):
        left = Portion(total(part.principal for part in due), interest_due(case, holding, day, due))
        yield _payout(ledger, left, rule.clause)


def _settle(
    ledger: Ledger, holding: Holding, ended: Disconnected, owed: Callable[[], Decimal]
) -> Iterator[Movement]:
    """It pays what is owed at once. A dispute or a final bill to come holds only the payout."""
    case, day = ledger.case, ledger.day
    is_payable = is_due(ledger, holding.since)
    if holding.since > ended.on and not is_payable:
        return
    if (debt := max(owed(), ZERO)) or is_payable:
        clause = case.tariff.terms(day).deposit.settlement.clause
        applied, left = Portion(holding.principal, unpaid_interest(case, holding, day)).split(debt)
        text = f"went to the balance of {dollars(debt)} after disconnection."
        if amount := applied.interest:
            yield _posting(InterestCredited, ledger, "applied", amount, clause, f"Interest {text}")
        if amount := applied.principal:
            yield _posting(DepositApplied, ledger, "applied", amount, clause, f"The deposit {text}")
        if left and is_payable:
            yield _payout(ledger, left, clause)


def _payout(ledger: Ledger, paid: Portion, clause: str) -> DepositRefunded:
    return DepositRefunded(
        on=ledger.day,
        account=ledger.case.id,
        amount=paid.principal,
        interest=paid.interest,
        clause=clause,
    )


def _yearly_interest(ledger: Ledger, holding: Holding) -> Iterator[InterestCredited]:
    case, day = ledger.case, ledger.day
    rule = case.tariff.terms(day).deposit.interest
    ripe = next(
        (p for p in held_parts(holding) if _anniversary(p, after=day - ONE_DAY) == day), None
    )
    if ripe and rule and rule.credited_yearly and (interest := interest_due(case, holding, day)):
        text = f"Interest on the deposit of {ripe.since}, to its anniversary."
        yield _posting(
            InterestCredited, ledger, "yearly", interest, rule.credited_yearly.clause, text
        )


def _square_interest(ledger: Ledger, deposit: Deposit) -> Iterator[InterestCredited]:
    """On the day a deposit is returned by hand or by another system, its interest must come out."""
    case, day, holding = ledger.case, ledger.day, deposit.holdings[-1]
    rule = case.tariff.terms(day).deposit.interest
    if rule is None or not any(lot.since < day == lot.until for lot in holding.lots):
        return
    short = entitlement(accruals(case, holding, day)) - holding.interest_paid
    movements = [event for event in deposit.movements if event.on >= holding.since]
    credited = total(e.amount for e in movements if isinstance(e, InterestCredited))
    paid_directly = total(e.interest_paid for e in movements if isinstance(e, DepositEvent))
    if short > 0:
        kind = "applied" if case.account.disconnection(day) else "adjustment"
        text = "Interest that was still unpaid when the deposit was returned."
        yield _posting(InterestCredited, ledger, kind, short, rule.clause, text)
    elif twice := min(-short, credited, paid_directly):
        text = "Yearly interest, credited to the account, that was also paid directly."
        yield _posting(InterestCredited, ledger, "adjustment", -twice, rule.clause, text)


def _posting(
    event: type[A], ledger: Ledger, kind: str, amount: Decimal, clause: str, text: str
) -> A:
    return event(
        on=ledger.day, account=ledger.case.id, kind=kind, amount=amount, clause=clause, text=text
    )
