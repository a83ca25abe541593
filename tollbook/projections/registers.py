"""The registers: depositors, aged receivables, and what falls due."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.dates import add_days
from tollbook.domain.deposit import Deposit, DepositPosted, Movement
from tollbook.domain.errors import MissingFigure
from tollbook.domain.money import ZERO, total
from tollbook.domain.standing import NoticeMailed
from tollbook.projections.audit.summary import holder_of
from tollbook.projections.balance import owed
from tollbook.projections.case import Case
from tollbook.projections.disconnection import can_disconnect
from tollbook.projections.interest import unpaid_interest
from tollbook.projections.refund import can_refund
from tollbook.projections.verdict import Eligibility


@frozen(kw_only=True)
class DepositTransaction:
    date: date
    type: str
    principal: Decimal
    """What it added to the deposit held; negative for a return."""
    interest_paid: Decimal
    position: int


@frozen(kw_only=True)
class Depositor:
    account: str
    name: str
    address: str
    principal: Decimal
    unpaid_interest: Decimal | None
    """None where a rate is lacking, which `note` then names."""
    note: str
    transactions: tuple[DepositTransaction, ...]


@frozen(kw_only=True)
class Receivable:
    account: str
    name: str
    balance: Decimal
    aging: dict[str, Decimal]


@frozen(kw_only=True)
class FallingDue:
    account: str
    name: str
    action: str
    """refund, which the tariff requires, or disconnection, which it allows."""
    date: date
    """The first day for it, from the day asked, if nothing more happens."""
    amount: Decimal
    """The deposit held, or what is past due."""
    clause: str


def depositor(case: Case, day: date) -> list[Depositor]:
    """Anyone who ever posted a deposit, since its records outlast it."""
    if not case.history.last(DepositPosted, day):
        return []
    holder, case = holder_of(case, day), case.through(day)
    deposit, interest, note = Deposit.of(case.history), None, ""
    try:
        interest = total(unpaid_interest(case, holding, day) for holding in deposit.holdings)
    except MissingFigure as missing:
        note = str(missing)
    moved = (each for each in deposit.movements if each.deposit_effect or each.interest_paid)
    return [
        Depositor(
            account=case.id,
            name=holder.name,
            address=holder.address,
            principal=deposit.principal,
            unpaid_interest=interest,
            note=note,
            transactions=tuple(map(_transaction, moved)),
        )
    ]


def _transaction(movement: Movement) -> DepositTransaction:
    return DepositTransaction(
        date=movement.on,
        type=movement.topic.removeprefix("deposit."),
        principal=movement.deposit_effect,
        interest_paid=movement.interest_paid,
        position=movement.position,
    )


def receivable(case: Case, day: date) -> list[Receivable]:
    answer = owed(case, day)
    if not any(answer.aging.values()):
        return []
    name = holder_of(case, day).name
    return [Receivable(account=case.id, name=name, balance=answer.balance, aging=answer.aging)]


def falling_due(case: Case, day: date, days: int) -> list[FallingDue]:
    return [
        FallingDue(
            account=case.id,
            name=holder_of(case, day).name,
            action=action,
            date=answer.earliest,
            amount=amount,
            clause=answer.reasons[0].clause,
        )
        for action, answer, amount in _prospects(case.through(day), day)
        if answer.earliest and answer.earliest <= add_days(day, days)
    ]


def _prospects(case: Case, day: date) -> Iterator[tuple[str, Eligibility, Decimal]]:
    if case.history.of(DepositPosted) and (held := Deposit.of(case.history).principal) > ZERO:
        yield "refund", can_refund(case, day), held
    if case.history.of(NoticeMailed) and not case.account.disconnection(day):
        yield "disconnection", can_disconnect(case, day), owed(case, day).past_due
