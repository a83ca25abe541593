"""The calls that cannot be billed."""

from collections.abc import Iterator
from datetime import date, datetime
from functools import cache, partial

from attrs import frozen

from tollbook.domain.calls.events import CALLS, CallsRecorded
from tollbook.ledger.calls.account_calls import AccountCalls
from tollbook.ledger.calls.owners import COLLECT, THIRD_PARTY, paying_numbers
from tollbook.ledger.calls.placing import Placing
from tollbook.ledger.calls.shelves import shelves_of
from tollbook.ledger.case import Case, Records
from tollbook.tariffs.rating.call import Call, unpacked
from tollbook.tariffs.rating.quote import Held


@frozen(kw_only=True)
class HeldCall:
    """A call that cannot be billed. It goes on the next bill once its cause is mended."""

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


def held_calls_of(case: Case, day: date) -> list[HeldCall]:
    calls = AccountCalls(case)
    held = [
        _held(case.id, position, rated.call, rated.code, _why(rated), rated.clause)
        for (position, _), rated in calls.unbilled()
        if isinstance(rated, Held) and rated.call.seconds and calls.day_of(rated.call) <= day
    ]
    return sorted(held, key=lambda each: (each.start.replace(tzinfo=None), each.ref))


def calls_without_account(records: Records, day: date) -> Iterator[HeldCall]:
    for subject in records.values(CALLS):
        placing, reads = Placing(records), cache(partial(_reads, subject))
        for batch in records.history(CALLS, subject).of(CallsRecorded):
            for call, owner, way in map(placing.place, map(unpacked, batch.calls)):
                if not call.seconds or call.start.date() > day or way != "outgoing":
                    continue
                if owner is None:
                    yield _held(None, batch.position, call, "no-account", _why_unplaced(call))
                elif not reads(owner):
                    why = (
                        f"{owner.id} pays for it, and an earlier release filed it under the "
                        "caller: void its batch and import the batch's calls again"
                    )
                    yield _held(None, batch.position, call, "no-account", why)


def _reads(subject: str, case: Case) -> bool:
    return subject == case.id or any(shelf.subject == subject for shelf in shelves_of(case).all)


def _why(held: Held) -> str:
    if held.code != "outside-jurisdiction":
        return held.reason
    return f"{held.reason}; a tariff-plan row gives the account a plan of the tariff that does"


def _why_unplaced(call: Call) -> str:
    number = paying_numbers(call)[-1] or repr(call.origin)
    if call.kind.startswith(COLLECT):
        return f"the called party pays, and no account held {call.to} on {call.start.date()}"
    named = f"the book has no account {call.account}, and " if call.account else ""
    if call.kind.startswith(THIRD_PARTY):
        return f"{named}a third party pays: give its account in the call's account column"
    plan = "" if paying_numbers(call)[-1] else "; a dial plan can give an extension its line"
    return f"{named}no account held {number} on {call.start.date()}{plan}"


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
