"""What a customer's refusal of the E911 fee removes."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from tollbook.domain.account.bills import Bill, BillIssued
from tollbook.domain.account.entries import ChargeAssessed
from tollbook.domain.account.taxes import E911Refused
from tollbook.domain.core.event import Event
from tollbook.domain.core.history import History
from tollbook.domain.core.money import ZERO, total
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.case import Case
from tollbook.tariffs.schema.billing import Billing

Replay = Callable[[Case, date], Ledger]
"""Gives the ledger that the tariff requires at the end of a day."""


def unpaid_when_refused(case: Case, day: date, replay: Replay) -> dict[str, Decimal]:
    """By bill, the fees that were unpaid at the end of the day of a refusal."""

    def counts(event: Event) -> bool:
        same_day = event.on == day and not isinstance(event, E911Refused | BillIssued)
        return event.on < day or same_day

    since = max((e.on for e in case.history.of(E911Refused) if e.on < day), default=date.min)
    if not any(bill.e911 and since < bill.on <= day for bill in case.history.of(Bill)):
        return {}
    history = History(case.id, list(filter(counts, case.history)))
    ledger = replay(Case(case.opened, history, case.tariff, case.records), day)
    return {item.event.ref: item.e911 for item in ledger.bills if item.e911}


def removals(case: Case, replay: Replay) -> list[ChargeAssessed]:
    days = sorted({refusal.on for refusal in case.history.of(E911Refused)})
    return [each for day in days if (each := removal(case, day, replay)).amount]


def removal(case: Case, day: date, replay: Replay) -> ChargeAssessed:
    """What a refusal on this day takes off the account. It may be nothing."""
    rule = case.tariff.on(day).part(Billing).e911
    return ChargeAssessed(
        on=day,
        account=case.id,
        kind="e911-refusal",
        amount=ZERO - total(unpaid_when_refused(case, day, replay).values()) if rule else ZERO,
        part="e911",
        clause=rule.clause if rule else "",
        text="Unpaid E911 fees, removed on the customer's written refusal.",
    )
