"""A table's running balance is checked against the facts that its rows make.

For each account, the balance starts from the facts dated before its first row, in the book or in
the import, without what a close has posted. Each row must then state the balance to which its facts
lead. A skipped row moves nothing, so a deposit ledger's `BAL FWD` row checks the customer master.

The first row of each account that disagrees is named, and nothing is recorded. The rows may be in
the order of posting or in any other, and an empty balance is not checked. An account that had a
balance before a table begins, and has no row in it, draws a warning.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from tollbook.application.imports.extracts import Measure, Row, Share
from tollbook.domain.admission import Admission
from tollbook.domain.core.errors import Fault
from tollbook.domain.core.event import Assessment, Event, Voided
from tollbook.domain.core.money import total
from tollbook.domain.deposit.events import is_own_payout
from tollbook.domain.voiding import VoidRow, told_apart


class _Walk(NamedTuple):
    """How far some rows agree."""

    balance: Decimal | None
    """After the last of them or, if one disagrees, what it should have stated."""
    passed: int
    disagreeing: Row | None = None


def disagreements(share: Share, admission: Admission) -> Iterator[Fault]:
    """For each running balance, the account's first row that disagrees.

    Rows are followed as they stand in the file or, since it may have been sorted, day by day.
    """
    yield from _repeats(share)
    for measure in share.rows[0].balances if share.rows else ():
        earlier = _earlier(share, admission, min(row.day for row in share.rows if row.day))
        opening = total(getattr(event, measure) for event in earlier)
        walk = _in_turn(share.rows, opening, measure)
        if walk.disagreeing:
            by_day = _by_day(share.rows, opening, measure)
            walk = by_day if not by_day.disagreeing or by_day.passed > walk.passed else walk
        if row := walk.disagreeing:
            heading, stated, _ = row.balances[measure]
            problem = (
                f"the running balance of {row.account} is given as {stated:.2f}, "
                f"but the facts up to this row come to {walk.balance:.2f}"
            )
            if not walk.passed:
                problem += "; what came before its first row may be missing"
            yield Fault(problem, share.span.extract.file, row.number, heading)


def _repeats(share: Share) -> Iterator[Fault]:
    """The book takes the same ref and content for one fact, where the balance counts two."""
    first_rows: dict[Event, int] = {}
    for row in share.rows:
        if any(balance.moved for balance in row.balances.values()):
            for event in (fact.event for fact in row.facts if fact.event.ref):
                if (first := first_rows.setdefault(event, row.number)) != row.number:
                    problem = f"{event.label} is in row {first} too; each needs a ref of its own"
                    yield Fault(problem, share.span.extract.file, row.number)


def omissions(share: Share, admission: Admission) -> Iterator[str]:
    """A warning where a ledger has no row for an account that came to it with a balance."""
    extract = share.span.extract
    for measure, balance in () if share.rows else extract.rows[0].balances.items():
        earlier = _earlier(share, admission, share.span.first)
        if opening := total(getattr(event, measure) for event in earlier):
            yield (
                f"{extract.file}: it has no row for {admission.history.subject}, whose "
                f"{balance.heading} the earlier facts put at {opening:.2f}"
            )


def _earlier(share: Share, admission: Admission, first: date) -> Iterator[Event]:
    """What stood before the first row: what these rows void, but nothing that a close posted."""
    history = admission.history
    voids = told_apart(fact.event for fact in share.facts)
    own = {void.identity for void in voids if isinstance(void, VoidRow)}
    targets = {e.target for e in history.log if isinstance(e, Voided) and e.ref in own}
    for event in (
        *history.standing,
        *(event for event in history.log if event.position in targets),
        *(entry for entry, void in admission.reversed if void.identity in own),
    ):
        if event.on < first and not (isinstance(event, Assessment) or is_own_payout(event)):
            yield event


def _in_turn(rows: Sequence[Row], balance: Decimal | None, measure: Measure) -> _Walk:
    for passed, row in enumerate(rows):
        _, stated, moved = row.balances[measure]
        balance = stated if balance is None or moved is None else balance + moved
        if stated is not None and stated != balance:
            return _Walk(balance, passed, row)
    return _Walk(balance, len(rows))


def _by_day(rows: Sequence[Row], balance: Decimal | None, measure: Measure) -> _Walk:
    passed = 0
    for _, group in groupby(sorted(rows, key=lambda row: row.day or 0), lambda row: row.day):
        todays = list(group)
        walks = [_in_turn(order, balance, measure) for order in (todays, todays[::-1])]
        walk = max(walks, key=lambda each: each.passed)
        if walk.disagreeing:
            if balance is None or (closing := _in_any_order(todays, balance, measure)) is None:
                return walk._replace(passed=passed + walk.passed)
            walk = _Walk(closing, len(todays))
        balance, passed = walk.balance, passed + walk.passed
    return _Walk(balance, passed)


def _in_any_order(rows: Sequence[Row], opening: Decimal, measure: Measure) -> Decimal | None:
    """The closing balance, if each row starts from the opening or from where another ends."""
    starts, ends, closing = Counter[Decimal](), Counter([opening]), opening
    for _, stated, moved in (row.balances[measure] for row in rows):
        if stated is None or moved is None:
            return None
        starts[stated - moved] += 1
        ends[stated] += 1
        closing += moved
    return closing if starts + Counter([closing]) == ends and opening in starts else None
