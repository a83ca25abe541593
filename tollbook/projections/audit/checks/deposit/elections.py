"""Deposits that came back in another way than the customer chose.

A finding is dated on the return, and its `amount` is the principal.
"""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.core.money import dollars
from tollbook.domain.deposit.events import DepositCredited, DepositRefunded, DepositReturned
from tollbook.domain.deposit.requests import ReturnElected
from tollbook.ledger.case import Case
from tollbook.ledger.judges.deposit.election import election_conditions
from tollbook.projections.audit.finding import Result, breach

CODE = "deposit-election-ignored"
CODES = {CODE: "A deposit was paid out or credited, in service, against the customer's choice."}


def check(case: Case, day: date) -> Iterator[Result]:
    """Rows bear no time, so a choice made on the day of the return may have come too late."""
    if not (days := {election.on for election in case.history.of(ReturnElected)}):
        return
    for act in case.history.of(DepositReturned):
        if isinstance(act, DepositCredited | DepositRefunded) and act.on not in days:
            conditions = election_conditions(case.before(act), act)
            sums = f"All {dollars(act.amount)} went back, so nothing is owed."
            yield from breach(act, CODE, conditions, act.amount, base=act.amount, arithmetic=sums)
