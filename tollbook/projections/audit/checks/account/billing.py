"""Calls billed above their rate, outages not credited, and E911 fees billed against a refusal."""

from collections.abc import Iterator
from datetime import date
from decimal import ROUND_DOWN, Decimal

from tollbook.domain.account.bills import Bill, BillIssued
from tollbook.domain.account.entries import ChargeAssessed, ChargePosted, CreditPosted
from tollbook.domain.account.outage import OutageEnded
from tollbook.domain.account.taxes import refusal_in_force
from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.event import positions
from tollbook.domain.core.money import ZERO, dollars, from_cents, rounded, total
from tollbook.domain.core.reasons import count
from tollbook.ledger.calls.account_calls import AccountCalls
from tollbook.ledger.case import Case
from tollbook.ledger.charges.outage import outage_credits
from tollbook.projections.audit.finding import Finding, Report, Unchecked
from tollbook.tariffs.rating.quote import Held, Rated
from tollbook.tariffs.rating.usage import pooled_cents
from tollbook.tariffs.schema.billing import Billing

CODES = {
    "call-overbilled": "Another system charged more for a call than the tariff's price for it.",
    "outage-not-credited": "An outage had not been credited by the next bill, nor within 30 days.",
    "e911-after-refusal": "Another system billed the E911 fee after a written refusal.",
}

DAYS_TO_CREDIT = 30


def check(case: Case, day: date) -> Iterator[Report]:
    if case.records.has_any("billed-calls"):
        yield from _calls(case, day)
    yield from _outages(case, day)
    yield from _refused_fees(case)


def _calls(case: Case, day: date) -> Iterator[Report]:
    calls = AccountCalls(case)
    held: dict[tuple[str, str], list[date]] = {}
    for (position, _), call in calls.not_carried():
        if not call.billed or (on := calls.day_of(call)) > day:
            continue
        if isinstance(rated := calls.rate(call), Held):
            held.setdefault((rated.reason, rated.clause), []).append(on)
        elif (excess := rounded(call.billed - (most := _most(rated)), ROUND_DOWN)) > 0:
            yield Finding(
                account=case.id,
                date=on,
                code="call-overbilled",
                clause=rated.clause,
                text=f"Call {call.ref} to {call.to} was billed at {dollars(call.billed)}; "
                f"its price is {dollars(most)}.",
                amount=excess,
                restitution=excess,
                events=(position,),
            )
    for (reason, clause), days in held.items():
        text = f"{count(len(days), 'billed call')} cannot be rated: {reason}."
        yield Unchecked(
            account=case.id, date=min(days), code="call-overbilled", clause=clause, text=text
        )


def _most(rated: Rated) -> Decimal:
    """Where time is added up over a month, one call may bear the rounding up to a minute."""
    if (timing := rated.quote.timing) and timing.rate.accumulated:
        fees = sum(fee.cents for fee in rated.quote.fees(rated.call))
        return from_cents(pooled_cents(rated, timing, 0) + fees)
    return rated.charge


def _outages(case: Case, day: date) -> Iterator[Finding]:
    """A credit row does not say what it is for, so any since the outage counts toward it."""
    if not case.history.of(OutageEnded):
        return
    entries = (*case.history.of(CreditPosted), *case.history.of(ChargePosted))
    unspent = [(entry.on, -entry.effect) for entry in entries if entry.effect < 0]
    unspent.sort()
    for outage, credit in outage_credits(case, []):
        posted = total(e.amount for e in case.history.of(ChargeAssessed) if e.slot == credit.slot)
        owed, began = posted - credit.amount, add_days(outage.on, -outage.minutes // 1440)
        for n, (on, amount) in enumerate(unspent):
            if on >= began and (spent := min(owed, amount)) > 0:
                unspent[n], owed = (on, amount - spent), owed - spent
        if owed > ZERO and (last := _last_day_to_credit(case, outage)) and last < day:
            yield Finding(
                account=case.id,
                date=last + ONE_DAY,
                code="outage-not-credited",
                clause=credit.clause,
                text=f"The outage that ended on {outage.on} earns a credit of "
                f"{dollars(-credit.amount)}, of which {dollars(owed)} has not been given.",
                amount=owed,
                restitution=owed,
                events=positions([outage]),
            )


def _last_day_to_credit(case: Case, outage: OutageEnded) -> date | None:
    rule = case.tariff.on(outage.on).part(Billing).outage
    later = (bill.on for bill in case.history.of(Bill) if bill.on > outage.on)
    if rule is None or rule.optional or (next_bill := next(later, None)) is None:
        return None
    return max(next_bill, add_days(outage.on, DAYS_TO_CREDIT))


def _refused_fees(case: Case) -> Iterator[Finding]:
    for bill in case.history.of(Bill):
        if not bill.e911 or isinstance(bill, BillIssued):
            continue
        refusal = refusal_in_force(case.history, bill.on)
        rule = case.tariff.on(bill.on).part(Billing).e911
        if rule and refusal and refusal.on < bill.on:
            yield Finding(
                account=case.id,
                date=bill.on,
                code="e911-after-refusal",
                clause=rule.clause,
                text=f"Bill {bill.ref} has an E911 fee, which was refused on {refusal.on}.",
                amount=bill.e911,
                restitution=bill.e911,
                events=positions([bill, refusal]),
            )
