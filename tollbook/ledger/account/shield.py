"""What a dispute protects, and for how long."""

from datetime import date
from decimal import ROUND_DOWN, Decimal

from attrs import evolve, frozen

from tollbook import domain
from tollbook.domain.account.bills import Bill
from tollbook.domain.core.money import ZERO, dollars, rounded
from tollbook.domain.core.reasons import Reason, all_met
from tollbook.domain.dispute.events import DisputeOpened
from tollbook.ledger.case import Case
from tollbook.tariffs.schema.terms import DisputeFallback, Disputes
from tollbook.tariffs.tariff import Tariff


@frozen
class Shield:
    dispute: "domain.Dispute"
    rules: Disputes
    tariff: Tariff
    conditions: tuple[Reason, ...]
    """Why it shields at all, or why not."""
    others: "tuple[Shield, ...]" = ()
    """The same dispute under the other rules that bind."""

    def amount(self, day: date) -> Decimal:
        """What it keeps from late charges and collection at the end of a day."""
        return max(each._own(day) for each in (self, *self.others))

    def _own(self, day: date) -> Decimal:
        dispute = self.dispute
        if not dispute.is_open(day) or not all_met(self.conditions) or self._undocumented(day):
            return ZERO
        return dispute.opened.amount - self._payable_meanwhile(day)

    def _undocumented(self, day: date) -> bool:
        if self.dispute.opened.documented or not self.rules.dated_from_documentation:
            return False
        return self.dispute.documented is None or day < self.dispute.documented.on

    def _payable_meanwhile(self, day: date) -> Decimal:
        asked, rule = self.dispute.undisputed, self.rules.fallback
        if asked is None or rule is None or day < asked.on:
            return ZERO
        if asked.basis == "like-period":
            return asked.amount
        return min(asked.amount, largest_share(self.dispute.opened, rule))

    def rest_due(self, day: date, due: date) -> date:
        """The last day to pay the undisputed part. An amount set later starts the days anew."""
        if (rule := self.rules.undisputed_part) is None:
            return due
        asked = self.dispute.undisputed
        start = asked.on if asked and self._payable_meanwhile(day) else self.dispute.opened.on
        return max(due, self.tariff.end(rule, start))

    def lapse(self, day: date, due: date, rest_paid: date | None) -> Reason | None:
        """Why it does not protect service on a day, although it shields its amount."""
        if any(each._own(day) and not each.lapse(day, due, rest_paid) for each in self.others):
            return None
        opened, rules, refused = self.dispute.opened, self.rules, self.dispute.uncooperative
        if (rule := rules.protects_service_only_by_due_date) and opened.on > due:
            text = (
                f"Dispute {opened.ref} came after the due date, {due}, so it protects no service."
            )
            return rule.reason(True, text, [opened], day)
        if (rule := rules.waived_by_not_cooperating) and refused and refused.on <= day:
            text = f"The customer would not cooperate in dispute {opened.ref} on {refused.on}."
            return rule.reason(True, text, [refused], day)
        if rest := rules.undisputed_part:
            deadline = self.rest_due(day, due)
            if day > deadline and (rest_paid is None or rest_paid > deadline):
                text = f"The undisputed part of bill {opened.of} was not paid by {deadline}."
                return rest.reason(True, text, [opened], day)
        return None


def largest_share(opened: DisputeOpened, rule: DisputeFallback) -> Decimal:
    """A limit is never rounded up."""
    return rounded(opened.amount * rule.percent / 100, ROUND_DOWN)


def shields(case: Case) -> list[Shield]:
    found = []
    for dispute in case.disputes:
        opened = dispute.opened
        under = [
            Shield(dispute, rules, case.tariff, shield_conditions(case, opened, rules))
            for rules in case.under(case.tariff.terms(opened.on).disputes, opened.on)
        ]
        best, *others = sorted(under, key=lambda each: not all_met(each.conditions))
        cited = tuple(evolve(reason, met=True) for each in others for reason in each.conditions)
        found.append(evolve(best, conditions=best.conditions + cited, others=tuple(others)))
    return found


def last_day_to_object(case: Case, bill: Bill, rules: Disputes) -> date | None:
    if (window := rules.window) is None:
        return None
    start = case.due_dates(bill.on, bill.due)[0] if window.counted_from == "due" else bill.on
    return case.tariff.end(window, start)


def shield_conditions(case: Case, opened: DisputeOpened, rules: Disputes) -> tuple[Reason, ...]:
    bill = case.history.answered(opened, Bill, opened.of)
    what = f"Dispute {opened.ref}, for {dollars(opened.amount)} of bill {bill.ref},"
    if (last_day := last_day_to_object(case, bill, rules)) is None:
        found = [rules.reason(True, f"{what} was opened on {opened.on}.", [opened], opened.on)]
    else:
        text = f"{what} was opened on {opened.on}; the last day to object was {last_day}."
        found = [rules.reason(opened.on <= last_day, text, [bill, opened], opened.on)]
    if rules.in_writing and opened.channel not in (None, "written"):
        found.append(rules.reason(False, f"{what} was not made in writing.", [opened], opened.on))
    if rules.repeat_is_determined and opened.repeats:
        earlier = next(d for d in case.disputes if d.opened.ref == opened.repeats)
        if not earlier.is_open(opened.on):
            text = f"{what} repeats dispute {opened.repeats}, which is already determined."
            found.append(rules.repeat_is_determined.reason(False, text, [opened], opened.on))
    return tuple(found)
