"""What a tariff requires of a deposit at the end of a day: interest, refund or settlement."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import accumulate
from typing import TypeVar

from tollbook.domain.core.dates import add_months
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
from tollbook.domain.deposit.holding import Holding, Portion
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.deposit.interest import accruals, entitlement, unpaid_interest
from tollbook.ledger.deposit.refund import is_due, next_turning_day

A = TypeVar("A", bound=DepositAssessment)


def deposit_actions(ledger: Ledger, deposit: Deposit, may_pay_out: bool) -> list[Movement]:
    """Raises MissingFigure, and so does nothing, where an interest rate is lacking."""
    if holding := deposit.held:
        if may_pay_out and _must_return(ledger, holding):
            return list(_return(ledger, holding))
        return list(_yearly_interest(ledger, holding))
    if deposit.holdings and may_pay_out:
        return list(_square_interest(ledger, deposit))
    return []


def guarantee_releases(ledger: Ledger, deposit: Deposit) -> Iterator[GuaranteeReleased]:
    """After a disconnection a guarantor stays bound until the balance is paid."""
    case, day = ledger.case, ledger.day
    for guarantee in deposit.guarantees:
        if case.history.answers_to(GuaranteeReleased, guarantee.ref):
            continue
        bound = case.account.disconnection(day) and ledger.balance > 0
        if not bound and is_due(ledger, guarantee.on):
            yield GuaranteeReleased(on=day, account=case.id, of=guarantee.ref)


def next_deposit_day(ledger: Ledger, deposit: Deposit) -> date | None:
    days = [next_turning_day(ledger, guarantee.on) for guarantee in deposit.guarantees]
    if holding := deposit.held:
        days += [next_turning_day(ledger, holding.since), _anniversary(holding, after=ledger.day)]
    return min(filter(None, days), default=None)


def _anniversary(holding: Holding, after: date) -> date:
    years = max(after.year - holding.since.year, 1)
    day = add_months(holding.since, 12 * years)
    return day if day > after else add_months(holding.since, 12 * (years + 1))


def _must_return(ledger: Ledger, holding: Holding) -> bool:
    """Money paid out is never rewritten, so what a later entry returns is not paid now."""
    if not is_due(ledger, holding.since):
        return False
    later = (e.deposit_effect for e in ledger.case.history.of(DepositEvent) if e.on > ledger.day)
    return all(held >= 0 for held in accumulate(later))


def _return(ledger: Ledger, holding: Holding) -> Iterator[Movement]:
    case, day = ledger.case, ledger.day
    terms = case.tariff.terms(day).deposit
    left = Portion(holding.principal, unpaid_interest(case, holding, day))
    if case.account.disconnection(day) or terms.refund is None:
        clause, owed = terms.settlement.clause, max(ledger.balance, ZERO)
        applied, left = left.split(owed)
        text = f"went to the balance of {dollars(owed)} after disconnection."
        if applied.interest:
            yield _posting(
                InterestCredited, ledger, "applied", applied.interest, clause, f"Interest {text}"
            )
        if applied.principal:
            yield _posting(
                DepositApplied, ledger, "applied", applied.principal, clause, f"The deposit {text}"
            )
    else:
        clause = terms.refund.clause
    if left:
        yield DepositRefunded(
            on=day, account=case.id, amount=left.principal, interest=left.interest, clause=clause
        )


def _yearly_interest(ledger: Ledger, holding: Holding) -> Iterator[InterestCredited]:
    case, day = ledger.case, ledger.day
    rule, years = case.tariff.terms(day).deposit.interest, day.year - holding.since.year
    is_anniversary = years and day == add_months(holding.since, 12 * years)
    yearly = rule.credited_yearly if rule and is_anniversary else None
    if yearly and (interest := unpaid_interest(case, holding, day)):
        text = f"Interest on the deposit of {holding.since}, to its anniversary."
        yield _posting(InterestCredited, ledger, "yearly", interest, yearly.clause, text)


def _square_interest(ledger: Ledger, deposit: Deposit) -> Iterator[InterestCredited]:
    """On the day a deposit is returned by hand or by another system, its interest must come out."""
    case, day, holding = ledger.case, ledger.day, deposit.holdings[-1]
    rule = case.tariff.terms(day).deposit.interest
    if rule is None or not any(lot.until == day for lot in holding.lots):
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
