"""Deposits that came back late or not at all, and their interest."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import evolve

from tollbook.domain.core.dates import ONE_DAY
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.event import positions
from tollbook.domain.core.money import ZERO, dollars, total
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import DepositEvent, DepositPosted
from tollbook.domain.deposit.holding import Holding, held_parts
from tollbook.ledger.deposit.interest import held_on, unpaid_interest
from tollbook.projections.audit.checks.deposit.deadlines import Deadline, refund_deadline
from tollbook.projections.audit.checks.deposit.interest import (
    SHORT,
    YEARLY,
    interest_reports,
    last_return,
    owed_against_deposit,
    uncomputable,
)
from tollbook.projections.audit.credits import unless_credited
from tollbook.projections.audit.finding import Finding, Report
from tollbook.projections.audit.replay import Audited

OVERDUE = "deposit-refund-overdue"
CODES = {
    OVERDUE: "A deposit was not returned by its deadline.",
    SHORT: "A deposit was returned with less interest than it had earned.",
    YEARLY: "A deposit's yearly interest was not paid.",
}


def check(case: Audited, day: date) -> Iterator[Report]:
    if not case.history.of(DepositPosted):
        return
    for holding in Deposit.of(case.history).holdings:
        overdue = [each for part in holding.parts() for each in _overdue(case, part, holding)]
        yield from overdue
        # While an overdue deposit is still held, its interest is part of that one wrong.
        if not (overdue and holding.principal):
            yield from interest_reports(case, holding)


def _overdue(case: Audited, holding: Holding, whole: Holding) -> Iterator[Report]:
    """For one separately required part of the whole."""
    until = max(lot.until or case.day for lot in holding.lots)
    if (deadline := refund_deadline(case, holding.since, until)) is None:
        return
    principal = held_on(holding, deadline.day).principal
    owed = ZERO
    if deadline.after_disconnection:
        last = last_return(case, holding)
        found = case.as_found_by(last) if last and last.on > deadline.day else case
        owed = owed_against_deposit(case, found, deadline.start, deadline.day)
        earlier = (part for part in whole.parts() if part.since < holding.since)
        owed = max(owed - total(held_on(part, deadline.day).principal for part in earlier), ZERO)
    if owed >= principal:
        return
    posted = (e for e in case.history.of(DepositPosted) if holding.since <= e.on <= deadline.day)
    returns = (e for e in case.history.of(DepositEvent) if e.on == until and e.deposit_effect < 0)
    finding = Finding(
        account=case.id,
        date=deadline.day + ONE_DAY,
        code=OVERDUE,
        clause=deadline.clause,
        text=_story(deadline, principal, owed, None if holding.principal else until),
        amount=principal,
        events=positions([*posted, *deadline.events, *returns]),
    )
    if not holding.principal:
        yield finding
        return
    try:
        is_first = holding == held_parts(whole)[0]
        interest = unpaid_interest(case, whole, case.day) if is_first else ZERO
    except MissingFigure as missing:
        interest = ZERO
        yield uncomputable(case, SHORT, finding.date, missing)
    if interest:
        finding = evolve(
            finding, text=f"{finding.text} Its unpaid interest is {dollars(interest)}."
        )
    finding = evolve(finding, restitution=max(holding.principal + interest - owed, ZERO))
    yield unless_credited(case, finding, deadline.start, "deposit")


def _story(deadline: Deadline, principal: Decimal, owed: Decimal, returned: date | None) -> str:
    less = f", less {dollars(owed)} unpaid," if owed else ""
    outcome = f"It came back on {returned}." if returned else "It is still held."
    return (
        f"{deadline.cause}, so the deposit of {dollars(principal)}{less} was due back by "
        f"{deadline.day}. {outcome}"
    )
