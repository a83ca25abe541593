"""The receipt for a deposit."""

from decimal import Decimal

from attrs import frozen

from tollbook.domain.core.event import Event
from tollbook.domain.core.money import total
from tollbook.domain.deposit.events import DepositPosted
from tollbook.ledger.case import Case
from tollbook.projections.documents.parties import Paper, holder, sender
from tollbook.tariffs.schema.documents import Details


@frozen(kw_only=True)
class InterestTerms:
    """What a receipt tells the customer of the interest on a deposit."""

    percent: Decimal | None
    """On the day of the deposit; None where the rate has not been supplied."""
    fixed: bool
    free_days: int
    credited_yearly: bool
    clause: str


@frozen(kw_only=True)
class ReceiptDocument(Paper):
    """All that is printed on the receipt for one deposit or installment."""

    amount: Decimal
    held: Decimal
    """With this deposit and the earlier ones."""
    interest: InterestTerms | None
    refund_months: int | None
    """After which it goes back although service goes on, if the tariff's conditions are met."""
    refund_clause: str
    settlement_days: int
    settlement_from: str


def receipt_number(deposit: Event) -> str:
    return deposit.ref or f"D{deposit.position}"


def receipt_document(case: Case, deposit: DepositPosted, given: Details) -> ReceiptDocument:
    """`case` is as known when the deposit was recorded."""
    day = deposit.on
    edition = case.tariff.on(day)
    terms, interest = edition.terms.deposit, None
    if rule := terms.interest:
        interest = InterestTerms(
            percent=case.tariff.rate(rule.rate, day) if rule.rate else rule.percent,
            fixed=not rule.rate,
            free_days=rule.free_days,
            credited_yearly=bool(rule.credited_yearly),
            clause=rule.clause,
        )
    service_class = case.services.on(max(day, case.opened.on)).service_class
    refund = terms.refund if terms.refund and service_class in terms.refund.classes else None
    return ReceiptDocument(
        kind="receipt",
        number=receipt_number(deposit),
        account=case.id,
        date=day,
        carrier=sender(edition, given),
        customer=holder(case, day),
        amount=deposit.amount,
        held=total(e.deposit_effect for e in case.history.before(deposit)) + deposit.amount,
        interest=interest,
        refund_months=refund.months if refund else None,
        refund_clause=refund.clause if refund else "",
        settlement_days=terms.settlement.days,
        settlement_from=terms.settlement.counted_from,
    )
