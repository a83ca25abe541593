"""The register of depositors."""

from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.account.entries import PaymentDishonored
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.money import total
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import DepositPosted, Movement
from tollbook.ledger.case import Case
from tollbook.ledger.deposit.interest import unpaid_interest
from tollbook.projections.customer.holder import holder_of


@frozen(kw_only=True)
class DepositTransaction:
    """One movement of a deposit or its interest, in the register of depositors."""

    date: date
    type: str
    principal: Decimal
    """What it added to the deposit held; negative for a return."""
    interest_paid: Decimal
    position: int


@frozen(kw_only=True)
class Depositor:
    """One account in the register of deposits."""

    account: str
    name: str
    address: str
    principal: Decimal
    unpaid_interest: Decimal | None
    """None where a rate is lacking, which `note` then names."""
    note: str
    transactions: tuple[DepositTransaction, ...]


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
    is_bounce = isinstance(movement, PaymentDishonored)
    return DepositTransaction(
        date=movement.on,
        type="dishonored" if is_bounce else movement.topic.removeprefix("deposit."),
        principal=movement.deposit_effect,
        interest_paid=movement.interest_paid,
        position=movement.position,
    )
