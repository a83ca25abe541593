"""Charges for an order or a restoral that were posted above the tariff's price.

The `charge` rows for one act are added up; a row with no `kind` is not judged. A waiver or a
promotion that is due may be given by a `credit`. A row whose act is not in the log is unchecked. So
is an excess where no price is on file, the order is still open, or it ends service or a term.
"""

from collections.abc import Iterator
from datetime import date

from attrs import evolve

from tollbook.domain.account.credit_words import CREDIT_WORDS
from tollbook.domain.account.entries import FOR_ORDER, FOR_RESTORAL, ChargeAssessed, ChargePosted
from tollbook.domain.account.standing import Restored
from tollbook.domain.core.event import positions
from tollbook.domain.core.money import ZERO, dollars, total
from tollbook.domain.core.reasons import Reason
from tollbook.domain.service_order.events import OrderClosed, OrderPlaced
from tollbook.ledger.case import Case
from tollbook.ledger.charges.causes import Cause, cause_of, gives_up, posted_for
from tollbook.ledger.charges.service_order.cancellation import cancellation_charges
from tollbook.ledger.charges.service_order.changes import change_charges
from tollbook.ledger.charges.service_order.connection import connection_charges, restoral_charges
from tollbook.projections.audit.checks.billing.excess import Billed
from tollbook.projections.audit.credits import Audited, Credits
from tollbook.projections.audit.doubt import unproven, unrecorded
from tollbook.projections.audit.finding import Result, Unchecked, tested
from tollbook.tariffs.schema.service_order import Orders

CODES = {
    "order-overbilled": "More was charged for an order than the tariff's price for it.",
    "restoral-overbilled": "More was charged for restoring service than the tariff's price.",
}

_WORDS = {
    FOR_ORDER: CREDIT_WORDS["order"],
    FOR_RESTORAL: CREDIT_WORDS["restoral"],
}


def check(case: Audited, day: date) -> Iterator[Result]:
    if not (posted := posted_for(case)):
        return
    for charge in posted.pop(None, ()):
        yield Unchecked(
            account=case.id,
            date=charge.on,
            code=f"{charge.kind}-overbilled",
            clause="",
            text=f"The log does not show which {charge.kind} {dollars(charge.amount)} is for.",
            events=positions([charge]),
        )
    notes, credits = list[Reason](), case.credits
    priced = [
        *connection_charges(case, case.services.steps, notes),
        *cancellation_charges(case, notes),
        *change_charges(case, notes),
        *(charge for _, charge in restoral_charges(case)),
    ]
    by_cause: dict[int, list[ChargeAssessed]] = {}
    for each in priced:
        by_cause.setdefault(id(cause_of(case, each)), []).append(each)
    for cause, charges in posted.items():
        if cause:
            prices = by_cause.get(id(cause), [])
            doubt = _doubt(case, cause, prices) or " ".join(note.text for note in notes)
            yield from _judge(case, cause, charges, prices, doubt, credits)


def _judge(
    case: Case,
    cause: Cause,
    charges: list[ChargePosted],
    prices: list[ChargeAssessed],
    doubt: str,
    credits: Credits,
) -> Iterator[Result]:
    kind = FOR_RESTORAL if isinstance(cause, Restored) else FOR_ORDER
    what = f"The restoral of {cause.on}" if kind == FOR_RESTORAL else f"Order {cause.ref}"
    table = case.tariff.on(cause.on).part(Orders).charges.values()
    billed = Billed(
        on=charges[0].on,
        what=f"{what} was charged at",
        amount=total(each.amount for each in charges),
        price=max(total(each.amount for each in prices), ZERO),
        clauses=[each.clause for each in prices or table],
        events=positions([cause, *charges]),
    )
    # A waiver or a promotion may be given as a credit beside the whole charge.
    waived = min(billed.excess, total(-each.amount for each in prices if each.amount < 0))
    given = credits.gave_back(waived, cause.on, _WORDS[kind]) if waived else ZERO
    billed, code = evolve(billed, amount=billed.amount - given), f"{kind}-overbilled"
    finding = billed.finding(case.id, code, credits, _WORDS[kind])
    return unproven(tested(code, billed.on, finding), doubt)


def _doubt(case: Case, cause: Cause, prices: list[ChargeAssessed]) -> str:
    """Why the tariff may allow more than the price that was worked out."""
    rules, is_priced = case.tariff.on(cause.on).part(Orders), any(x.amount for x in prices)
    if isinstance(cause, OrderPlaced):
        if not case.history.answer_to(OrderClosed, cause.ref):
            return "But the order is still open."
        if any(map(gives_up, case.services.steps_with("ref", cause.ref))):
            return "But it may include a charge for ending service early."
        is_priced |= bool(rules.charges)
    elif prices and rules.restoral:
        is_priced |= bool(rules.restoral.amount)
        if rules.restoral.installation and (doubt := unrecorded(case, date.min)):
            return doubt
    return "" if is_priced else "But no price for it is on file."
