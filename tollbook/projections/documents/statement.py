"""The statement of account for a period."""

from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.account.day_order import as_happened
from tollbook.domain.core.dates import period_start
from tollbook.domain.core.errors import InvalidValue
from tollbook.domain.core.money import total
from tollbook.ledger.case import Case
from tollbook.projections.balance.owed import owed
from tollbook.projections.documents.parties import Paper, billed_party, sender
from tollbook.projections.documents.wording import describe
from tollbook.tariffs.schema.documents import Details


@frozen
class Movement:
    """A line of a statement. A payment or a credit is negative."""

    date: date
    text: str
    amount: Decimal
    balance: Decimal
    """After it."""


@frozen(kw_only=True)
class DepositMovement:
    """A line in the deposit's part of a statement."""

    date: date
    text: str
    principal: Decimal
    interest: Decimal
    """Paid or credited to the customer."""


@frozen(kw_only=True)
class StatementDocument(Paper):
    """All that is printed on a statement: the balance and the deposit over a period."""

    since: date
    opening_balance: Decimal
    entries: tuple[Movement, ...]
    closing_balance: Decimal
    past_due: Decimal
    disputed: Decimal
    opening_deposit: Decimal
    deposit_entries: tuple[DepositMovement, ...]
    closing_deposit: Decimal


def statement_document(
    case: Case, day: date, since: date | None, given: Details
) -> StatementDocument:
    """Without `since`, it runs from the account's first event. Voided entries are left out."""
    events = as_happened(case.through(day).history)
    if not events:
        raise InvalidValue(f"{case.id} was not opened until {case.opened.on}")
    since = period_start(since or events[0].on, day)
    earlier, within = [e for e in events if e.on < since], [e for e in events if e.on >= since]
    balance = opening = total(event.effect for event in earlier)
    entries = []
    for event in within:
        if event.effect:
            balance += event.effect
            entries.append(Movement(event.on, describe(event), event.effect, balance))
    now = owed(case.through(day), day)
    return StatementDocument(
        kind="statement",
        number=f"S{since:%Y%m%d}-{day:%Y%m%d}",
        account=case.id,
        date=day,
        carrier=sender(case.tariff.on(day), given),
        customer=billed_party(case, day),
        since=since,
        opening_balance=opening,
        entries=tuple(entries),
        closing_balance=balance,
        past_due=now.past_due,
        disputed=now.disputed,
        opening_deposit=total(event.deposit_effect for event in earlier),
        deposit_entries=tuple(
            DepositMovement(
                date=e.on, text=describe(e), principal=e.deposit_effect, interest=e.interest_paid
            )
            for e in within
            if e.deposit_effect or e.interest_paid
        ),
        closing_deposit=total(event.deposit_effect for event in events),
    )
