"""What a customer's refusal of the E911 fee removes."""

from decimal import Decimal

from tollbook.domain.account.entries import ChargeAssessed
from tollbook.domain.core.money import total
from tollbook.ledger.account.ledger import Ledger
from tollbook.tariffs.schema.billing import Billing

REFUSAL = "e911-refusal"


def removal(ledger: Ledger, removed: Decimal) -> list[ChargeAssessed]:
    """At the end of a day, given what has been posted so far. No refused fee stays unpaid.

    A dishonor can bring one back, and a correction of its bill can remove it in another way.
    """
    rule = ledger.case.tariff.on(ledger.day).part(Billing).e911
    unpaid = total(item.e911 for item in ledger.bills if item.e911_refused)
    if not (rule and (amount := removed - ledger.e911_removed - unpaid)):
        return []
    text = "Unpaid E911 fees, removed on the customer's written refusal."
    if amount > 0:
        text = "E911 fees that were removed on refusal, and since taken back or paid."
    return [
        ChargeAssessed(
            on=ledger.day,
            account=ledger.case.id,
            kind=REFUSAL,
            amount=amount,
            part="e911",
            clause=rule.clause,
            text=text,
        )
    ]
