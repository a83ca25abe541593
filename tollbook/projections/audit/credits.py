"""Credits that may be another system's way of paying what a check finds unpaid."""

from datetime import date

from tollbook.domain.account.entries import CreditPosted
from tollbook.domain.core.event import positions
from tollbook.domain.core.money import ZERO, dollars, total
from tollbook.ledger.case import Case
from tollbook.projections.audit.finding import Finding, Report, Unchecked


def unless_credited(case: Case, finding: Finding, since: date, word: str) -> Report:
    """A credit row names no cause, so one of the right size or wording leaves the matter open."""
    amount = finding.amount or ZERO
    likely = [
        credit
        for credit in case.history.of(CreditPosted)
        if credit.on >= since and (credit.amount == amount or word in credit.reason.lower())
    ]
    if not likely or (credited := total(credit.amount for credit in likely)) < amount:
        return finding
    return Unchecked(
        account=finding.account,
        date=finding.date,
        code=finding.code,
        clause=finding.clause,
        text=f"{finding.text} But {dollars(credited)} was credited, and may have settled it.",
        events=tuple(sorted({*finding.events, *positions(likely)})),
    )
