"""Another system's returned-check charges.

The finding is dated on the `fee` row, when a payment's fees pass the tariff's charge, and its
amount is the excess. If no amount is filed or supplied, the fee is unchecked.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import evolve

from tollbook.domain.account.credit_words import CREDIT_WORDS
from tollbook.domain.account.entries import FeeAssessed, FeeCharged, FeeWaived, PaymentDishonored
from tollbook.domain.core.money import ZERO, dollars
from tollbook.domain.core.reasons import Reason
from tollbook.ledger.account.fees import excuse, returned_check_price
from tollbook.ledger.case import Case
from tollbook.projections.audit.credits import Audited, still_owed
from tollbook.projections.audit.finding import Finding, Result, Tested, Unchecked
from tollbook.tariffs.schema.rule import cited

CODE, KIND = "returned-check-excess", "returned-check"
CODES = {CODE: "A returned-check charge was too high, repeated, or not allowed."}
WORDS = CREDIT_WORDS["returned-check"]


def check(case: Audited, day: date) -> Iterator[Result]:
    if not (rows := [row for row in case.history.of(FeeCharged) if row.kind == KIND]):
        return
    credits, corrections = case.credits, taken_back(case, KIND)
    charged: dict[str, Decimal] = defaultdict(Decimal)
    for row in rows:
        most, why = _most(case, row)
        if most is None:
            yield Unchecked(
                account=case.id,
                date=row.on,
                code=CODE,
                clause=why.clause,
                text=f"The {dollars(row.amount)} {_what(row)} cannot be judged. {why.text}",
                events=tuple(sorted({row.position, *why.events})),
            )
            continue
        yield Tested(CODE, row.on)
        earlier = charged[row.of] if row.of else ZERO
        allowed = min(max(most - earlier, ZERO), row.amount)
        charged[row.of] += allowed
        if excess := row.amount - allowed:
            corrected = min(corrections[row.on, row.of], excess)
            corrections[row.on, row.of] -= corrected
            back = corrected + credits.gave_back(excess, row.on, WORDS, sizes=[row.amount])
            sums = f"The tariff's charge is {dollars(most)}"
            sums += f", of which {dollars(earlier)} was charged before" if earlier else ""
            yield excess_finding(row, CODE, _what(row), why, allowed, back, most, sums)


def _what(row: FeeCharged) -> str:
    return f"charge for returned payment {row.of}" if row.of else "charge for a returned payment"


def _most(case: Case, row: FeeCharged) -> tuple[Decimal | None, Reason]:
    """For all the returns of one payment. A fee that names none is for one before the records."""
    dishonors = [e for e in case.history.answers_to(PaymentDishonored, row.of) if e.on <= row.on]
    day = dishonors[-1].on if dishonors else row.on
    if (rule := case.tariff.terms(day).returned_check) is None:
        return ZERO, Reason("No returned-check charge is filed.", "", met=False)
    if row.of and not dishonors:
        return ZERO, rule.reason(False, "The payment had not been returned.")
    excuses = [excuse(case, dishonor) for dishonor in dishonors] if row.of else [""]
    if all(excuses):
        return ZERO, rule.reason(False, excuses[-1], dishonors)
    if waiver := waiver_of(case, KIND, row.of, row.on):
        return ZERO, rule.reason(False, f"It was waived on {waiver.on}.", [*dishonors, waiver])
    if (price := returned_check_price(case, day, dishonors[-1] if dishonors else None)) is None:
        text = f"No amount is filed, and no returned-check rate is supplied for {day}."
        return None, rule.reason(True, text, dishonors)
    text = f"The payment came back on {day}." if dishonors else "The return is not in the records."
    why = evolve(rule.reason(False, text, dishonors), clause=cited(case.under(rule, day) or [rule]))
    return price * excuses.count(""), why


def waiver_of(case: Case, kind: str, of: str, day: date) -> FeeWaived | None:
    waivers = case.history.answers_to(FeeWaived, of)
    return next((each for each in waivers if each.kind == kind and each.on <= day), None)


def taken_back(case: Case, kind: str) -> dict[tuple[date, str], Decimal]:
    """What closes have taken off the fees of each day and cause."""
    found: dict[tuple[date, str], Decimal] = defaultdict(Decimal)
    for fee in case.history.of(FeeAssessed):
        if fee.kind == kind and fee.amount < 0:
            found[fee.on, fee.of] -= fee.amount
    return found


def excess_finding(
    row: FeeCharged,
    code: str,
    what: str,
    why: Reason,
    allowed: Decimal,
    given_back: Decimal,
    base: Decimal,
    sums: str,
) -> Finding:
    excess = row.amount - allowed
    sums += f". {dollars(row.amount)} charged - {dollars(allowed)} allowed = {dollars(excess)}"
    return Finding(
        account=row.account,
        date=row.on,
        code=code,
        clause=why.clause,
        text=f"The {dollars(row.amount)} {what} is too much: the tariff allowed "
        f"{dollars(allowed) if allowed else 'nothing'}. {why.text}",
        amount=excess,
        restitution=max(excess - given_back, ZERO),
        events=tuple(sorted({row.position, *why.events})),
        base=base,
        arithmetic=still_owed(sums, excess, given_back),
    )
