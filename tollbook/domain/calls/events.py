"""Calls as the switch gave them, which bill carried them, and where exchanges lie.

None of this is in an account's history, so `owed` never reads it.
"""

from collections.abc import Iterator
from operator import itemgetter
from typing import Any

from attrs import frozen

from tollbook.domain.core.dates import Day
from tollbook.domain.core.event import Event, Phase, derived

CALLS = "calls"
"""The shelf."""
RATE_CENTERS = "rate-centers"
DIAL_PLANS = "dial-plans"

CallRow = tuple[Any, ...]
"""ref, from, to, start, seconds, switch, account, miles, kind, lata, payphone, billed, requests,
band, exemption, context and forwarded_by. Those after the last that is given are left out."""
CallId = tuple[int, int]
"""The position of a batch in the log, and a call's place in it."""

_START, _SWITCH, _BILLED = 3, 5, 11


def unplaced(number: str) -> str:
    """The subject of calls that have no account. No account's id starts with a space."""
    return f" {number or 'unknown'}"


@frozen(kw_only=True, slots=False)
class CallsRecorded(Event):
    """A batch of calls, unrated, dated on the earliest of them."""

    topic = "calls.recorded"

    subject: str
    """The account that they belonged to when they were recorded, or else `unplaced`."""
    calls: tuple[CallRow, ...]
    numbers: tuple[str, ...] = ()
    accounts: tuple[str, ...] = ()
    """The numbers and ids through which another account may turn out to have made them."""
    legs: tuple[str, ...] = ()
    """A digest of each row that is part of one of them, so that none comes back as a call."""

    @property
    def filed(self) -> tuple[str, str]:
        """With the other calls of its subject, apart from any account's own history."""
        return CALLS, self.subject

    @property
    def last_start(self) -> str:
        """When the latest of them began, in ISO form."""
        return str(max(map(itemgetter(_START), self.calls)))

    @property
    def has_billed(self) -> bool:
        """Whether it says what another system charged for any of them."""
        longer = self.calls if max(map(len, self.calls), default=0) > _BILLED else ()
        return any(len(row) > _BILLED and row[_BILLED] is not None for row in longer)

    def lookups(self) -> Iterator[tuple[str, str]]:
        """Whoever may have made its calls, and each call's ref, by which a duplicate is known."""
        yield CALLS, self.subject
        if self.has_billed:
            yield "billed-calls", self.subject
        yield from (("calls-on", number) for number in self.numbers)
        yield from (("calls-of", account) for account in self.accounts)
        yield from (("call-leg", leg) for leg in self.legs)
        for row in self.calls:
            yield "call", f"{row[_START][:10]} {row[0]}"
            if len(row) > _SWITCH and row[_SWITCH]:
                yield "switch-call", f"{row[_SWITCH]} {row[0]}"


@frozen(kw_only=True, slots=False)
class CallsBilled(Event):
    """The calls of one billing period that a bill carried. It counts while that bill stands."""

    topic = "calls.billed"
    phase = Phase.BILLS

    account: str
    of: str
    period: Day
    calls: tuple[tuple[int, int, int, int], ...] = ()
    """Each call's id, its billable seconds and its charge in cents."""
    withdrawn: tuple[CallId, ...] = ()
    """Calls that an earlier bill carried, and this one takes back."""

    @property
    def filed(self) -> tuple[str, str]:
        """With the account's calls, apart from its own history."""
        return CALLS, self.account


@frozen(kw_only=True, slots=False)
class DialPlanSet(Event):
    """How a switch's users dial, for its calls from this day on, whenever they are imported."""

    topic = "dial-plan.set"
    may_be_future = True

    switch: str = ""
    outside_prefixes: tuple[str, ...] = ()
    international_prefixes: tuple[str, ...] = ()
    area_code: str = ""
    internal_contexts: tuple[str, ...] = ()
    inbound_contexts: tuple[str, ...] = ()
    extensions: tuple[tuple[str, str], ...] = ()
    account_codes: tuple[tuple[str, str], ...] = ()
    """Each with its line."""
    found: tuple[tuple[str, str], ...] = derived(())
    """The numbers that it gives to calls that were recorded before it, each with their subject."""

    @property
    def filed(self) -> tuple[str, str]:
        """In the book's one list of dial plans."""
        return "reference", DIAL_PLANS

    def lookups(self) -> Iterator[tuple[str, str]]:
        """So that a book with no plan need not look for one."""
        yield DIAL_PLANS, "any"


@frozen(kw_only=True, slots=False)
class RateCentersLoaded(Event):
    """A rate-center file was imported. It outranks earlier ones, for calls of any date."""

    topic = "rate-centers.loaded"

    digest: str
    count: int

    @property
    def filed(self) -> tuple[str, str]:
        """In the book's one list of such imports."""
        return "reference", RATE_CENTERS


@frozen(kw_only=True, slots=False)
class RateCentersListed(Event):
    """Some of the rate centers of one import."""

    topic = "rate-centers.listed"

    digest: str
    centers: tuple[tuple[str, int, int, str, str], ...]
    """Exchange, V, H, LATA and state."""

    @property
    def filed(self) -> tuple[str, str]:
        """In a history for that one import, which its digest names."""
        return "reference", f"{RATE_CENTERS} {self.digest}"
