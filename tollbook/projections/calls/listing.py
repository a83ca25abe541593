"""Calls as a reader sees them: those that are held, and those on a bill."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal

from attrs import frozen

from tollbook.domain.bill import BillIssued
from tollbook.domain.calls import CALLS, CallsBilled, CallsRecorded
from tollbook.domain.money import from_cents
from tollbook.projections.calls.account_calls import AccountCalls
from tollbook.projections.calls.owners import Owners, paying_numbers
from tollbook.projections.case import Case, Records
from tollbook.tariffs.rating.call import Call, unpacked
from tollbook.tariffs.rating.places import local_start
from tollbook.tariffs.rating.quote import Held


@frozen(kw_only=True)
class HeldCall:
    account: str | None
    ref: str
    switch: str
    origin: str
    to: str
    start: datetime
    seconds: int
    code: str
    reason: str
    clause: str
    position: int
    """Of its batch in the log."""


@frozen(kw_only=True)
class BilledCall:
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


def held_calls_of(case: Case, day: date) -> list[HeldCall]:
    calls = AccountCalls(case)
    held = [
        _held(case.id, position, rated.call, rated.code, rated.reason, rated.clause)
        for (position, _), rated in calls.unbilled()
        if isinstance(rated, Held) and rated.call.seconds and calls.day_of(rated.call) <= day
    ]
    return sorted(held, key=lambda each: (each.start.replace(tzinfo=None), each.ref))


def calls_without_account(records: Records, day: date) -> Iterator[HeldCall]:
    for subject in records.values(CALLS):
        owners = Owners(records)
        for batch in records.history(CALLS, subject).of(CallsRecorded):
            for call in map(unpacked, batch.calls):
                if call.seconds and call.start.date() <= day and not owners.owner(call):
                    yield _held(None, batch.position, call, "no-account", _why_unplaced(call))


def _why_unplaced(call: Call) -> str:
    number = paying_numbers(call)[-1] or repr(call.origin)
    named = f"the book has no account {call.account}, and " if call.account else ""
    return f"{named}no account held {number} on {call.start.date()}"


def _held(
    account: str | None, position: int, call: Call, code: str, reason: str, clause: str = ""
) -> HeldCall:
    return HeldCall(
        account=account,
        ref=call.ref,
        switch=call.switch,
        origin=call.origin,
        to=call.to,
        start=call.start,
        seconds=call.seconds,
        code=code,
        reason=reason,
        clause=clause,
        position=position,
    )


def billed_calls(case: Case, bill: str | None = None) -> list[BilledCall]:
    """The answered calls on one of the book's bills, or on all, as they were charged there."""
    shelves = AccountCalls(case).shelves
    batches = {e.position: e for s in shelves for e in s.log if isinstance(e, CallsRecorded)}
    found = []
    for billed in shelves[0].of(CallsBilled):
        if bill in (None, billed.of) and case.history.find(BillIssued, billed.of):
            for position, index, seconds, cents in billed.calls:
                call = unpacked(batches[position].calls[index])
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
