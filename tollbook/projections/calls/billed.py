"""The calls that the book's bills carried."""

from datetime import datetime
from decimal import Decimal

from attrs import frozen

from tollbook.domain.account.bills import BillIssued
from tollbook.domain.calls.events import CallsBilled, CallsRecorded
from tollbook.domain.core.money import from_cents
from tollbook.ledger.calls.account_calls import AccountCalls
from tollbook.ledger.case import Case
from tollbook.tariffs.rating.call import Call, unpacked
from tollbook.tariffs.rating.places import local_start


@frozen(kw_only=True)
class BilledCall:
    """A call as a bill charged it, after any bundle or allowance."""

    bill: str
    ref: str
    switch: str
    origin: str
    to: str
    start: datetime
    """Local time at the origin."""
    kind: str
    seconds: int
    billed_seconds: int
    charge: Decimal


def billed_calls(case: Case, bill: str | None = None) -> list[BilledCall]:
    """The answered calls on one of the book's bills, or on all, as they were charged there."""
    calls = AccountCalls(case)
    shelves = calls.shelves
    batches = {e.position: e for s in shelves for e in s.log if isinstance(e, CallsRecorded)}
    found = []
    for billed in shelves[0].of(CallsBilled):
        if bill in (None, billed.of) and case.history.find(BillIssued, billed.of):
            for position, index, seconds, cents in billed.calls:
                call = calls.placing.place(unpacked(batches[position].calls[index]))[0]
                found.append(_billed(case, billed.of, call, seconds, cents))
    return sorted((each for each in found if each.seconds), key=lambda each: (each.start, each.ref))


def _billed(case: Case, bill: str, call: Call, seconds: int, cents: int) -> BilledCall:
    return BilledCall(
        bill=bill,
        ref=call.ref,
        switch=call.switch,
        origin=call.origin,
        to=call.to,
        start=local_start(call, case.tariff.zone),
        kind=call.kind,
        seconds=call.seconds,
        billed_seconds=seconds,
        charge=from_cents(cents),
    )
