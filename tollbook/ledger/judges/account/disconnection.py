"""Whether a service may be blocked, suspended or disconnected, on a given ground."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cached_property

from attrs import evolve

from tollbook.domain.account.protections import PaymentPlanAgreed, PaymentPlanOffered
from tollbook.domain.account.standing import (
    MOVE,
    NONPAYMENT,
    UNPOSTED_DEPOSIT,
    CutOff,
    Disconnected,
    NoticeMailed,
    Restored,
    Service,
    ServiceBlocked,
    Stage,
)
from tollbook.domain.core.dates import FIRST_DAY, ONE_DAY, add_days
from tollbook.domain.core.reasons import Reason, all_met
from tollbook.ledger.account import conditions
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.account.open_item import Item
from tollbook.ledger.account.record import Record
from tollbook.ledger.case import Case
from tollbook.ledger.course import Course
from tollbook.ledger.days import Days
from tollbook.ledger.judges.account import notices, protections
from tollbook.ledger.judges.account.unpaid import arrears, asked_for, unmet_demand
from tollbook.ledger.judges.deposit.cover import Cover
from tollbook.ledger.judges.deposit.schedule import schedules
from tollbook.tariffs.schema.disconnection import Ground
from tollbook.tariffs.schema.rule import cited

Act = CutOff | ServiceBlocked
Reasons = tuple[Reason, ...]


def cut_off_conditions(case: Case, act: Act, course: Callable[[Case], Days] = Course) -> Reasons:
    """Given the account as it stood just before."""
    stage: Stage = "termination" if isinstance(act, Disconnected) else "suspension"
    service: Service = act.service if isinstance(act, ServiceBlocked) else "basic"
    return CutOffInquiry(case, act.reason, act.on, stage, service, course).conditions(act.on)


class CutOffInquiry:
    """Its days must be asked in ascending order."""

    def __init__(
        self,
        case: Case,
        ground: str,
        day: date,
        stage: Stage,
        service: Service = "basic",
        course: Callable[[Case], Days] = Course,
    ) -> None:
        self.case, self.ground, self.stage, self.service = case, ground, stage, service
        self._day, self._course = day, course
        self.notices = [n for n in case.history.of(NoticeMailed) if n.reason == ground]
        if ground != NONPAYMENT and (restored := case.history.last(Restored, day)):
            self.notices = [notice for notice in self.notices if notice.on >= restored.on]

    @cached_property
    def _courses(self) -> list[Days]:
        """The account's own, then those of the others whose debts count."""
        case, rules = self.case, self._rules(self._day)
        reaches = self.ground == NONPAYMENT and rules and rules[0].reaches_other_accounts
        others = case.others_under_its_tariff(self._day) if reaches else []
        return [self._course(each) for each in (case, *(o.plus(self.notices) for o in others))]

    def earliest(self, after: date) -> date | None:
        """The first later day on which all conditions are met, if nothing more happens."""
        waiting, last = {after + ONE_DAY, *self.case.tariff.change_days()}, add_days(after, 3660)
        waiting.update(self._turning_days(after))
        while (after := min((d for d in waiting if d > after), default=date.max)) <= last:
            if all_met(self.conditions(after)):
                return after
            waiting.update(self._turning_days(after))
        return None

    def conditions(self, day: date) -> Reasons:
        case, grounds = self.case, self.case.tariff.terms(day).disconnection
        if self.ground == MOVE:
            return (Reason("A move is no disconnection: service and the deposit go on.", ""),)
        if self.ground not in grounds:
            text = (
                f"{self.ground!r} is not a ground in this tariff, which has: {', '.join(grounds)}."
            )
            return (Reason(text, "", met=False),)
        own, rules = grounds[self.ground], self._rules(day)
        if ended := case.account.disconnection(day):
            return (own.reason(False, f"Service was already disconnected on {ended.on}.", [ended]),)
        if day < case.opened.on:
            return (own.reason(False, f"The account was not opened until {case.opened.on}."),)
        if not rules:
            return (own.reason(False, f"It is no ground for {case.class_on(day)} service."),)
        return (
            *(each for r in rules for each in conditions.reasons(r, r.when, self._record(day))),
            *self._of_the_ground(rules, day),
            *protections.medical_conditions(case, self.ground, day),
            *(protections.day_condition(case, rule.barred, day) for rule in rules if rule.barred),
            *self._next_stage(rules, day),
        )

    def _first_stage(self, day: date) -> list[Ground]:
        return self.case.empowered(self.case.tariff.terms(day).disconnection.get(self.ground), day)

    def _rules(self, day: date) -> list[Ground]:
        case, rules = self.case, self._first_stage(day)
        last = (rule.termination for rule in rules) if self.stage == "termination" else ()
        return [*rules, *(each for rule in last for each in case.under(rule, day))]

    def _record(self, day: date) -> Record:
        return Record(self.case, day, lambda: self._courses[0].run_to(day).ledger)

    def _turning_days(self, day: date) -> Iterator[date]:
        case, rules = self.case, self._rules(day)
        ledgers = [c.run_to(day).ledger for c in self._courses] if self.ground == NONPAYMENT else []
        yield from protections.medical_days(case, self.ground, day)
        if any(rule.when for rule in rules) or not any(rule.notice for rule in rules):
            for ledger in ledgers or [self._courses[0].run_to(day).ledger]:
                yield from (d for i in ledger.bills for d in (i.due + ONE_DAY, i.late_day))
        if self.ground == UNPOSTED_DEPOSIT:
            yield from (due + ONE_DAY for each in schedules(case) for due, _ in each.installments)
        if plan := case.history.last(PaymentPlanAgreed, day):
            yield from (plan.due_date(n + 1) + ONE_DAY for n in range(plan.installments))
        for rule in rules:
            yield from (notices.notice_runs_out(case, rule, each) for each in self.notices)
            yield from conditions.turning_days(rule.when, self._record(day))
            for item in (None, *(item for ledger in ledgers for item in ledger.bills)):
                yield from notices.wait_ends(case, rule, day, item)
            if offer := rule.plan_offer:
                made = (*case.history.of(PaymentPlanOffered), *case.history.of(PaymentPlanAgreed))
                yield from (case.tariff.end(offer, each.on) for each in made)
        if barred := [rule.barred for rule in rules if rule.barred]:
            holidays = case.tariff.on(day).heading.holidays
            days = (add_days(day, n) for n in range(367))
            yield next((d for d in days if not any(b.why(d, holidays) for b in barred)), day)

    def _of_the_ground(self, rules: list[Ground], day: date) -> Reasons:
        if self.ground == NONPAYMENT:
            own, *others = (self._nonpayment(rules, c.run_to(day).ledger) for c in self._courses)
            return next(filter(all_met, (own, *others)), own)
        if self.ground != UNPOSTED_DEPOSIT:
            return self._best(rules, day, [(notice, None) for notice in self.notices], None)
        unmet = Cover.of(self.case).outstanding
        covering = [(each, None) for each in self.notices if asked_for(self.case, each, unmet)]
        return (
            *unmet_demand(self.case, rules[0], day, unmet),
            *self._best(rules, day, covering, None),
        )

    def _nonpayment(self, rules: list[Ground], ledger: Ledger) -> Reasons:
        day = ledger.day
        exposed = [item for item in ledger.bills if ledger.exposed(item, self.service)]
        covering = [
            (notice, item)
            for notice in self.notices
            for item in exposed
            if ledger.covered(item, notice.on, self.service)
        ]
        found = list(arrears(rules, ledger, exposed, self.service))
        if ledger.case.id != self.case.id and (reaches := rules[0].reaches_other_accounts):
            text = f"The debt is on {ledger.case.id}, another account of the same customer."
            found.insert(0, reaches.reason(True, text, on=day))
        return (*found, *self._best(rules, day, covering, exposed))

    def _best(
        self,
        rules: list[Ground],
        day: date,
        covering: Sequence[tuple[NoticeMailed, Item | None]],
        exposed: list[Item] | None,
    ) -> Reasons:
        """A termination that needs a notice may have another than the suspension had."""
        first = self._first_stage(day)
        last = rules[len(first) :]
        stages = (first, last) if any(rule.notice for rule in last) else (rules,)
        return tuple(r for each in stages for r in self._closest(each, day, covering, exposed))

    def _closest(
        self,
        rules: list[Ground],
        day: date,
        covering: Sequence[tuple[NoticeMailed, Item | None]],
        exposed: list[Item] | None,
    ) -> Reasons:
        """The conditions under whichever notice and bill come closest to meeting them."""
        needing = [rule for rule in rules if rule.notice]
        if needing and covering:
            attempts = [tuple(self._attempt(rules, day, *each)) for each in covering]
        else:
            first = self._no_notice(rules, needing, day)
            items: Sequence[Item | None] = exposed if exposed else [None]
            attempts = [(first, *self._attempt(rules, day, None, item)) for item in items]
        return min(attempts, key=lambda reasons: sum(not reason.met for reason in reasons))

    def _no_notice(self, rules: list[Ground], needing: list[Ground], day: date) -> Reason:
        if not needing:
            text = f"The tariff needs no notice on the ground of {self.ground}."
            return evolve(rules[0].reason(True, text, on=day), clause=cited(rules))
        text = (
            "No notice covers an unpaid amount: it must have been a ground when one was mailed."
            if self.notices
            else f"No notice of disconnection for {self.ground} has been mailed."
        )
        return evolve(needing[0].reason(False, text, self.notices, day), clause=cited(needing))

    def _attempt(
        self, rules: list[Ground], day: date, notice: NoticeMailed | None, item: Item | None
    ) -> Iterator[Reason]:
        case, record = self.case, evolve(self._record(day), bill=item.event if item else None)
        for rule in rules:
            if notice:
                yield from notices.notice_conditions(case, rule, day, notice, item)
            yield from notices.wait_conditions(case, rule, day, item)
            if notice:
                yield from notices.contact_conditions(case, rule, day, notice.on)
            elif rule.when and not any(each.notice for each in rules):
                yield from notices.contact_conditions(case, rule, day, _arose(rule, record))
            if rule.plan_offer:
                yield from protections.offer_conditions(rule.plan_offer, record)
        if notice:
            is_first = rules[0] is self._first_stage(day)[0]
            yield from notices.lapse_conditions(case, rules, day, notice, is_first_stage=is_first)

    def _next_stage(self, rules: list[Ground], day: date) -> Iterator[Reason]:
        if self.stage == "suspension" and self.service == "basic":
            text = "This answer is for a suspension. Ending service has further conditions."
            yield from (r.termination.reason(True, text, on=day) for r in rules if r.termination)


def _arose(rule: Ground, record: Record) -> date:
    """The day of the last thing that the ground counts."""
    tallies = (pair for each in (rule.when.each() if rule.when else ()) for pair in each.tallies())
    return max((mark.day for pair in tallies for mark in record.marks(*pair)), default=FIRST_DAY)
