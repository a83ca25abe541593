"""What a tariff requires of a deposit at the end of a day: interest, refund or settlement.

If a disconnection is entered after the book has billed past it, the deposit pays what the final
bill would have left, and the payout waits for the next bill day. A deposit that is posted after a
disconnection waits the tariff's days of settlement for service to be restored, and is then settled.
A debt that was written off is still unpaid: it holds a refund in service, and the deposit pays it
at disconnection.
"""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import accumulate, takewhile
from typing import TypeVar

from tollbook.domain.account.entries import PaymentDishonored
from tollbook.domain.account.standing import Disconnected
from tollbook.domain.core.dates import ONE_DAY, add_months
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import business_order
from tollbook.domain.core.money import ZERO, dollars, total
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import (
    DepositApplied,
    DepositAssessment,
    DepositCredited,
    DepositEvent,
    DepositRefunded,
    GuaranteeReleased,
    InterestCredited,
    Movement,
    is_own_payout,
)
from tollbook.domain.deposit.holding import Holding, Portion, held_parts
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.deposit.election import is_to_be_credited
from tollbook.ledger.deposit.interest import (
    accruals,
    credited_yearly,
    entitlement,
    interest_due,
    returning,
    unpaid_interest,
)
from tollbook.ledger.deposit.refund import (
    due_parts,
    is_due,
    is_too_new,
    next_turning_day,
    refund_rules,
    settlement_rules,
)
from tollbook.tariffs.schema.rule import cited

A = TypeVar("A", bound=DepositAssessment)

_TWICE = "Yearly interest, credited to the account, that was also paid directly."


def deposit_actions(
    ledger: Ledger, deposit: Deposit, owed: Callable[[], Decimal] | None
) -> list[Movement]:
    """Without `owed`, which says what the deposit must pay, it only credits yearly interest.

    Raises MissingFigure, and so does nothing, where an interest rate is lacking.
    """
    moves: list[Movement] = []
    if holding := deposit.held:
        if owed:
            ended = ledger.case.account.disconnection(ledger.day)
            moves += _settle(ledger, holding, ended, owed) if ended else _refund(ledger, holding)
            moves = moves or list(_paid_twice(ledger, deposit))
        moves = moves or list(_yearly_interest(ledger, holding))
    if owed and (after := deposit.after(moves) if moves else deposit).holdings and not after.held:
        moves += _square_interest(ledger, after)
    return moves


def guarantee_releases(ledger: Ledger, deposit: Deposit) -> Iterator[GuaranteeReleased]:
    case = ledger.case
    for guarantee in deposit.guarantees:
        if case.history.answers_to(GuaranteeReleased, guarantee.ref):
            continue
        if not binds_guarantors(ledger) and is_due(ledger, guarantee.on):
            yield GuaranteeReleased(on=ledger.day, account=case.id, of=guarantee.ref)


def binds_guarantors(ledger: Ledger) -> bool:
    """After a disconnection a guarantor stays bound until the balance is paid, not written off."""
    is_owed = ledger.case.account.disconnection(ledger.day) and ledger.balance > 0
    return bool(ledger.written_off or is_owed)


def next_deposit_day(ledger: Ledger, deposit: Deposit) -> date | None:
    days = [next_turning_day(ledger, guarantee.on) for guarantee in deposit.guarantees]
    for part in held_parts(deposit.held):
        days += [next_turning_day(ledger, part.since), _anniversary(part, after=ledger.day)]
    return min(filter(None, days), default=None)


def is_dormant(ledger: Ledger, deposit: Deposit) -> bool:
    """Whether bills and payments have no bearing on it until `next_deposit_day`."""
    days = (*(x.since for x in held_parts(deposit.held)), *(x.on for x in deposit.guarantees))
    return all(is_too_new(ledger, since) for since in days)


def _anniversary(holding: Holding, after: date) -> date:
    years = max(after.year - holding.since.year, 1)
    day = add_months(holding.since, 12 * years)
    return day if day > after else add_months(holding.since, 12 * (years + 1))


def _later_moves(ledger: Ledger) -> list[Event]:
    history = ledger.case.history
    moves = (*history.of(DepositEvent), *history.of(PaymentDishonored))
    return sorted((event for event in moves if event.on > ledger.day), key=business_order)


def _taken_by(later: Iterable[Event]) -> Decimal:
    """Money paid out is never rewritten, so what a later entry returns cannot be used now."""
    return ZERO - min(accumulate((event.deposit_effect for event in later), initial=ZERO))


def _refund(ledger: Ledger, holding: Holding) -> Iterator[Movement]:
    case, day = ledger.case, ledger.day
    if not (due := due_parts(ledger, holding)) or _taken_by(_later_moves(ledger)):
        return
    back, clause = returning(case, holding, due, day), cited(refund_rules(case, day))
    if is_to_be_credited(case, holding, day):
        amount, interest = back
        yield DepositCredited(
            on=day, account=case.id, amount=amount, interest=interest, clause=clause
        )
    else:
        yield _payout(ledger, back, clause)


def _settle(
    ledger: Ledger, holding: Holding, ended: Disconnected, owed: Callable[[], Decimal]
) -> Iterator[Movement]:
    """It pays what is owed at once. A dispute or a final bill to come holds only the payout.

    Where another system returned any of it on a later day, it is settled on that day.
    """
    case, day, later = ledger.case, ledger.day, _later_moves(ledger)
    if _taken_by(e for e in later if isinstance(e, DepositEvent) and not is_own_payout(e)):
        return
    is_payable, spare = is_due(ledger, holding.since), holding.principal - _taken_by(later)
    if (spare <= 0) if is_payable else (holding.since > ended.on):
        return
    if (debt := max(owed(), ZERO)) or is_payable:
        clause = cited(settlement_rules(case, day))
        applied, left = Portion(max(spare, ZERO), unpaid_interest(case, holding, day)).split(debt)
        text = f"went to the balance of {dollars(debt)} after disconnection."
        if amount := applied.interest:
            yield _posting(InterestCredited, ledger, "applied", amount, clause, f"Interest {text}")
        if amount := applied.principal:
            yield _posting(DepositApplied, ledger, "applied", amount, clause, f"The deposit {text}")
        if left and is_payable and spare == holding.principal:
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
    ripe = next(
        (p for p in held_parts(holding) if _anniversary(p, after=day - ONE_DAY) == day), None
    )
    rule = credited_yearly(case, holding.since, day) if ripe else None
    if ripe and rule and (interest := interest_due(case, holding, day)):
        text = f"Interest on the deposit of {ripe.since}, to its anniversary."
        yield _posting(InterestCredited, ledger, "yearly", interest, rule.clause, text)


def _paid_twice(ledger: Ledger, deposit: Deposit) -> Iterator[InterestCredited]:
    """Yearly credits go back where interest that is paid by hand passes what was still unpaid.

    A payment as large as the last credit takes the place of all of it.
    """
    case, day, holding = ledger.case, ledger.day, deposit.holdings[-1]
    todays = takewhile(lambda event: event.on == day, reversed(deposit.movements))
    paid = total(
        e.interest_paid for e in todays if isinstance(e, DepositEvent) and not is_own_payout(e)
    )
    if not (paid and (rule := case.tariff.terms(day).deposit.interest)):
        return
    movements = (event for event in deposit.movements if event.on >= holding.since)
    credits = [event for event in movements if isinstance(event, InterestCredited)]
    yearly = [event.amount for event in credits if event.kind == "yearly"]
    if yearly and (over := holding.interest_paid - entitlement(accruals(case, holding, day))) > 0:
        replaced = yearly[-1] if yearly[-1] <= paid else ZERO
        if twice := min(max(over, replaced), paid, total(e.amount for e in credits)):
            yield _posting(InterestCredited, ledger, "adjustment", -twice, rule.clause, _TWICE)


def _square_interest(ledger: Ledger, deposit: Deposit) -> Iterator[InterestCredited]:
    """On the day when the last of a deposit goes, what was paid must come to what it earned."""
    case, day, holding = ledger.case, ledger.day, deposit.holdings[-1]
    rule = case.tariff.terms(day).deposit.interest
    bounced = any(e.on == day and isinstance(e, PaymentDishonored) for e in deposit.movements)
    if rule is None or not (bounced or any(lot.since < day == lot.until for lot in holding.lots)):
        return
    short = entitlement(accruals(case, holding, day)) - holding.interest_paid
    movements = [event for event in deposit.movements if event.on >= holding.since]
    credited = total(e.amount for e in movements if isinstance(e, InterestCredited))
    paid_directly = total(e.interest_paid for e in movements if isinstance(e, DepositEvent))
    if short > 0:
        kind = "applied" if case.account.disconnection(day) else "adjustment"
        text = "Interest that was still unpaid when the deposit was returned."
        yield _posting(InterestCredited, ledger, kind, short, rule.clause, text)
    elif bounced and (unearned := min(-short, credited)):
        text = "Interest that was credited on a deposit that the bank returned."
        yield _posting(InterestCredited, ledger, "adjustment", -unearned, rule.clause, text)
    elif twice := min(-short, credited, paid_directly):
        yield _posting(InterestCredited, ledger, "adjustment", -twice, rule.clause, _TWICE)


def _posting(
    event: type[A], ledger: Ledger, kind: str, amount: Decimal, clause: str, text: str
) -> A:
    return event(
        on=ledger.day, account=ledger.case.id, kind=kind, amount=amount, clause=clause, text=text
    )
