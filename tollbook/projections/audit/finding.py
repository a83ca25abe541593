"""What a check reports."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve, frozen

from tollbook.domain.core.dates import Day, Instant
from tollbook.domain.core.event import Event, positions
from tollbook.domain.core.money import ZERO, dollars
from tollbook.domain.core.reasons import Reason


@frozen(kw_only=True)
class Finding:
    """One breach of a tariff, with its clause and the positions of the events that show it."""

    account: str
    """The account; or the card or tariff, for what concerns no account."""
    date: Day
    code: str
    clause: str
    text: str
    amount: Decimal | None = None
    """The size of the breach."""
    restitution: Decimal = ZERO
    """What is still owed for it on the day of the audit. No cent counts twice: the excess of an
    oversized deposit is not owed on top of its overdue refund."""
    events: tuple[int, ...] = ()
    base: Decimal | None = None
    """The sum on which the tariff's figure is worked out, such as the amount that was past due."""
    arithmetic: str = ""
    """How `amount` and `restitution` follow from the records."""


@frozen(kw_only=True)
class Withdrawn:
    """A finding that stood at an earlier moment of knowledge, and the entry that removed it.

    A finding stood only if its day had come by then. What one import both breaks and mends never
    stood.
    """

    account: str
    date: Day
    code: str
    clause: str
    text: str
    amount: Decimal | None = None
    events: tuple[int, ...] = ()
    position: int
    """Of the entry that removed it."""
    entry: str
    """Such as 'notice N0, dated 2024-01-20'."""
    by: str
    recorded_at: Instant | None
    source: str


@frozen(kw_only=True)
class Unchecked:
    """A rule that could not be checked for lack of data. It never counts as clean."""

    account: str
    date: Day
    code: str
    clause: str
    text: str
    events: tuple[int, ...] = ()


Report = Finding | Unchecked


class Tested(NamedTuple):
    """So many acts of one day were judged by a rule, whether or not they broke it."""

    code: str
    date: date
    acts: int = 1


Tested.__test__ = False  # type: ignore[attr-defined]  # or pytest collects it from a host's tests

Result = Report | Tested
"""What a check yields."""


def breach(
    act: Event,
    code: str,
    conditions: Iterable[Reason],
    amount: Decimal | None = None,
    restitution: Decimal = ZERO,
    *,
    base: Decimal | None = None,
    arithmetic: str = "",
) -> Iterator[Finding | Tested]:
    """An act is tested if there is a condition for it, and has a finding if one was not met."""
    if reasons := list(conditions):
        yield Tested(code, act.on)
        if finding := finding_of(act, code, reasons, amount, restitution):
            yield evolve(finding, base=base, arithmetic=arithmetic)


def unauthorized(
    act: Event, code: str, conditions: Iterable[Reason], amount: Decimal
) -> Iterator[Finding | Tested]:
    """`breach`, for a sum of which nothing may be taken unless the conditions are met."""
    arithmetic = less(amount, "taken", ZERO, "allowed")
    return breach(act, code, conditions, amount, base=amount, arithmetic=arithmetic)


def finding_of(
    act: Event,
    code: str,
    conditions: Iterable[Reason],
    amount: Decimal | None = None,
    restitution: Decimal = ZERO,
) -> Finding | None:
    """The finding alone, dated on the act, for a check that may yet leave the act unchecked."""
    if not (unmet := [reason for reason in conditions if not reason.met]):
        return None
    return Finding(
        account=act.filed[1],
        date=act.on,
        code=code,
        clause=", ".join(dict.fromkeys(reason.clause for reason in unmet if reason.clause)),
        text=" ".join(reason.text for reason in unmet),
        amount=amount,
        restitution=restitution,
        events=tuple(sorted({*positions([act]), *(n for r in unmet for n in r.events)})),
    )


def tested(code: str, day: date, finding: Finding | None) -> Iterator[Finding | Tested]:
    """A duty that was judged. A broken one counts on its finding's day, so a period has both."""
    yield Tested(code, finding.date if finding else day)
    if finding:
        yield finding


def less(whole: Decimal, what: str, part: Decimal, which: str) -> str:
    """'$0.20 billed - $0.02 priced = $0.18'."""
    return f"{dollars(whole)} {what} - {dollars(part)} {which} = {dollars(whole - part)}"


def doubt(finding: Finding, why: str) -> Unchecked:
    """For what would be a finding, but for something that the log does not show."""
    return Unchecked(
        account=finding.account,
        date=finding.date,
        code=finding.code,
        clause=finding.clause,
        text=f"{finding.text} {why}",
        events=finding.events,
    )
