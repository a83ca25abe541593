"""Exemptions that a tariff knows, and the credit for a bad call."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.entries import CreditPosted
from tollbook.domain.errors import InvalidValue, NotFound, nearest
from tollbook.domain.exemptions import E911, TAX, ExemptionGranted
from tollbook.domain.reasons import Reason
from tollbook.projections.calls.listing import billed_calls
from tollbook.projections.case import Case
from tollbook.tariffs.billing import Billing
from tollbook.tariffs.prices import Prices


def exemption_conditions(case: Case, exemption: ExemptionGranted) -> Iterator[Reason]:
    edition = case.tariff.on(exemption.on)
    kinds = edition.part(Prices).calls.values()
    known = {TAX, *(word for kind in kinds for word in (*kind.exempt, *kind.credited))}
    if edition.part(Billing).e911:
        known.add(E911)
    if exemption.kind not in known:
        hint = nearest(exemption.kind, known)
        yield Reason(f"{case.tariff.id} has no exemption {exemption.kind!r}{hint}", "", met=False)


def call_credit(case: Case, day: date, ref: str, reason: str, bill: str | None) -> CreditPosted:
    found = [call for call in billed_calls(case.through(day), bill) if call.ref == ref]
    if not found:
        raise NotFound(f"no bill of {case.id} has carried a call {ref} by {day}")
    if len(found) > 1:
        bills = ", ".join(call.bill for call in found)
        raise InvalidValue(f"{case.id} has several calls {ref}, on {bills}; name the bill")
    (call,) = found
    if call.charge <= 0:
        raise InvalidValue(f"bill {call.bill} charged nothing for call {ref}")
    return CreditPosted(
        on=day,
        account=case.id,
        ref=f"{call.bill} {ref}",
        amount=call.charge,
        reason=f"Credit for the call to {call.to} of {call.start.date()}: {reason}",
    )
