"""A slamming case: its deadlines, the charges removed, and the remedy for those paid."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.dates import add_days
from tollbook.domain.money import ZERO, dollars, percent_of, total
from tollbook.domain.presubscription import ChangeDenied
from tollbook.domain.reasons import Reason
from tollbook.domain.slamming import Slam, SlamRebilled, SlamRemedyReceived
from tollbook.projections.case import Case
from tollbook.projections.presubscription.rules import rules_on
from tollbook.tariffs.presubscription import PresubscriptionRules


@frozen
class SlamCase:
    slam: Slam
    rules: PresubscriptionRules

    @property
    def outcome(self) -> str | None:
        return self.slam.finding.outcome if self.slam.finding else None

    @property
    def absolved_through(self) -> date | None:
        rule = self.rules.absolution
        return add_days(self.slam.change.on, rule.days) if rule else None

    @property
    def absolved(self) -> Decimal:
        """Nothing is removed once the change has been found authorized."""
        stated, finding = self.slam.charges, self.slam.finding
        if stated is None or self.rules.absolution is None:
            return ZERO
        cleared = finding and finding.outcome == "authorized" and finding.on < stated.on
        return ZERO if cleared else stated.unpaid

    @property
    def rebilled(self) -> Decimal:
        return total(each.amount for each in self.slam.rebills)

    @property
    def complaint_due(self) -> date | None:
        """It runs from the challenge or from the removal of the charges, whichever is later."""
        rule, challenge = self.rules.absolution, self.slam.challenge
        if rule is None or challenge is None:
            return None
        return add_days(max(challenge.on, (self.slam.charges or challenge).on), rule.complaint_days)

    def lapsed(self, day: date) -> bool:
        """Whether a challenge has gone without a complaint for too long."""
        due, complaint = self.complaint_due, self.slam.complaint
        return bool(due and day > due and not (complaint and complaint.on <= due))

    @property
    def proof_due(self) -> date | None:
        rule, complaint = self.rules.proof, self.slam.complaint
        return add_days(complaint.on, rule.days) if rule and complaint else None

    @property
    def remedy(self) -> Decimal:
        """What the unauthorized carrier owes the authorized one in all."""
        return self._of_paid(self.rules.remedy.percent) if self.rules.remedy else ZERO

    @property
    def refund(self) -> Decimal:
        """The customer's share of it."""
        return self._of_paid(self.rules.remedy.customer_percent) if self.rules.remedy else ZERO

    def _of_paid(self, percent: Decimal) -> Decimal:
        stated = self.slam.charges
        return (
            percent_of(stated.paid, percent) if stated and self.outcome == "unauthorized" else ZERO
        )

    @property
    def refund_due(self) -> date | None:
        """It runs from the day on which the whole remedy had come."""
        received, rule = ZERO, self.rules.remedy
        for each in self.slam.remedies:
            received += each.amount
            if rule and self.remedy and received >= self.remedy:
                return add_days(each.on, rule.days)
        return None

    def refunded(self, day: date) -> Decimal:
        return total(each.amount for each in self.slam.refunds if each.on <= day)


def slam_cases(case: Case) -> list[SlamCase]:
    return [
        SlamCase(Slam.of(case.history, denied), rules_on(case, denied.on))
        for denied in case.history.of(ChangeDenied)
    ]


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
