"""Conditions for the money that moves in a slamming case."""

from collections.abc import Iterator
from decimal import Decimal

from tollbook.domain.core.money import ZERO, dollars
from tollbook.domain.core.reasons import Reason
from tollbook.domain.presubscription.slamming import SlamRebilled, SlamRemedyReceived
from tollbook.ledger.case import Case
from tollbook.ledger.presubscription.slamming import SlamCase, slam_cases


def _case_of(case: Case, change: str) -> SlamCase | None:
    return next((each for each in slam_cases(case) if each.slam.change.ref == change), None)


def rebill_conditions(case: Case, act: SlamRebilled) -> Iterator[Reason]:
    found = _case_of(case, act.of)
    if found is None or (rule := found.rules.absolution) is None:
        return
    if finding := found.slam.finding:
        text = f"Change {act.of} was found {finding.outcome} on {finding.on}."
        yield rule.reason(finding.outcome == "authorized", text, [finding])
    elif found.lapsed(act.on):
        yield rule.reason(True, f"No complaint was filed by {found.complaint_due}.")
    else:
        text = f"Change {act.of} is not found authorized, and no time to complain has run out."
        yield rule.reason(False, text, [found.slam.denied])
    left = rebillable(case, act.of)
    text = f"{dollars(left)} that was removed from this account is not yet billed again."
    yield rule.reason(act.amount <= left, text)


def rebillable(case: Case, change: str) -> Decimal:
    found = _case_of(case, change)
    if found is None or found.slam.charges is None or found.slam.charges.elsewhere:
        return ZERO
    return max(found.absolved - found.rebilled, ZERO)


def remedy_conditions(case: Case, act: SlamRemedyReceived) -> Iterator[Reason]:
    """The customer's share and its deadline follow from these, so a command needs them first."""
    found = _case_of(case, act.of)
    if found and (rule := found.rules.remedy):
        text = (
            "A remedy needs a finding of unauthorized, and a statement of what the customer paid."
        )
        yield rule.reason(bool(found.remedy), text, [found.slam.denied])
