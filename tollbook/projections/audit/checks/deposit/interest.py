"""The interest that a deposit earned, set beside what was paid on it."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import date
from decimal import ROUND_DOWN, Decimal
from functools import cached_property
from itertools import pairwise

from attrs import evolve

from tollbook.domain.account.credit_words import CREDIT_WORDS
from tollbook.domain.account.entries import CreditPosted
from tollbook.domain.account.opening import BroughtForward, records_begin
from tollbook.domain.core.dates import ONE_DAY, add_days, add_months
from tollbook.domain.core.errors import MissingFigure
from tollbook.domain.core.event import Event, positions
from tollbook.domain.core.money import CENT, ZERO, dollars, rounded, total
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.deposit.events import DepositPosted
from tollbook.domain.deposit.holding import Holding, held_parts
from tollbook.ledger.case import Case
from tollbook.ledger.deposit.interest import (
    accruals,
    credited_yearly,
    entitlement,
    held_on,
    interest_due,
    interest_rules,
    last_anniversary,
)
from tollbook.projections.audit.checks.deposit.debt import debt, found_by, last_return
from tollbook.projections.audit.checks.deposit.first_year import (
    earned_through,
    paid_ahead,
    with_interest_since,
)
from tollbook.projections.audit.credits import Audited, maybe_settled, speaks_of, still_owed
from tollbook.projections.audit.finding import Finding, Report, Result, Tested, Unchecked
from tollbook.projections.audit.lateness import done_on, is_worked_out, recorded_late
from tollbook.tariffs.schema.rule import Rule, cited

SHORT = "deposit-interest-short"
YEARLY = "deposit-interest-unpaid"

DAYS_TO_PAY = 30
"""Interest may wait so long for a bill, after the day to which it is worked out."""
WORDS = CREDIT_WORDS["interest"]


class Interest:
    """One holding's, as far as the records prove it. Any method may raise MissingFigure."""

    def __init__(self, case: Audited, holding: Holding, day: date) -> None:
        self._case, self._holding, self._day = _provable(case), holding, day
        self._begins = max(holding.since, records_begin(case.history))
        self._credits = case.credits
        self._claimed = ZERO
        later = (e.on for e in case.history.of(DepositPosted) if e.on > self._last_held)
        end = next(later, date.max)
        self._payments = [
            (event, amount)
            for event in case.history
            if holding.since <= event.on < end and (amount := _interest_in(event))
        ]

    def claim(self, most: Decimal | None = None) -> Decimal:
        """What is unpaid on the day of the audit, and no other finding has claimed."""
        unpaid = max(self._earned(self._day) - self._paid(self._day) - self._claimed, ZERO)
        self._claimed += (amount := unpaid if most is None else min(most, unpaid))
        return amount

    def yearly(self, until: date) -> Iterator[Result]:
        """For the years that ran out before a day. Each runs from the last payment in full."""
        found: list[tuple[Finding, date]] = []
        start = last_paid = owed_through = self._begins
        behind, until = ZERO, min(until, self._last_held)
        while (deadline := add_days(due := add_months(start, 12), DAYS_TO_PAY)) < until:
            rule = credited_yearly(self._case, self._holding.since, due)
            days = {e.on for e, _ in self._payments if not recorded_late(e, deadline)}
            later = (day for day in sorted(days, reverse=True) if day > max(start, last_paid))
            if rule is None:
                start = due
            elif paid_on := next((d for d in later if self._is_paid_up(d, deadline, behind)), None):
                yield Tested(YEARLY, paid_on)
                start, last_paid = self._next_year_from(paid_on, start), paid_on
                if behind and self._is_paid_up(paid_on, deadline, ZERO):
                    behind = ZERO
                owed_through = paid_on if behind else owed_through
            elif not behind and (covered := self._paid_ahead_to(start, due, deadline)):
                start = covered
            else:
                yield Tested(YEARLY, deadline + ONE_DAY)
                unpaid = self._due(due) - self._paid(deadline, by=deadline) - behind
                if unpaid > self._rounding:
                    found.append((self._missed(start, due, unpaid, rule), due))
                    behind, owed_through = behind + unpaid, due
                start = due
        if found:
            owed_through = max(owed_through, self._last_yearly_payment())
            # A later payment in full leaves nothing owed, even if the rate has fallen since.
            since = (self._earned(e.on) for e, _ in self._payments if e.on > owed_through)
            yield from self._with_restitution(found, min([self._due(owed_through), *since]))

    def short(self) -> Iterator[Result]:
        """On the last return that another system made."""
        if (last := last_return(self._case, self._holding)) is None:
            return
        case, day, found = self._case, last.on, found_by(self._case, last)
        then = next(h for h in Deposit.of(found.history).holdings if h.since == self._holding.since)
        rule, ended = case.tariff.terms(day).deposit.interest, case.account.disconnection(day)
        if rule is None or any(lot.until is not None and lot.until > day for lot in then.lots):
            return
        kept = ZERO
        if then.principal and ended is None and not credited_yearly(case, then.since, day):
            then = evolve(then, lots=tuple(lot for lot in then.lots if lot.until))
        elif left := then.principal:
            # What was not paid out went to the unpaid balance, and the interest may have too.
            if ended is None or (kept := debt(found, ended.on, day) - left) < 0:
                return
            then = then.returning(left, max(ended.on, *(lot.since for lot in then.lots)))
        earned = accruals(case, then, day)
        credits = (each for each in self._payments if isinstance(each[0], CreditPosted))
        credited = total(amount for e, amount in credits if e.on <= add_days(day, DAYS_TO_PAY))
        paid = then.interest_paid + credited - self._for_earlier_days
        yield Tested(SHORT, day)
        if (short := entitlement(earned) - paid - kept) <= self._rounding:
            return
        to_balance = f" and {dollars(kept)} could go to the balance" if kept else ""
        sums = f"{dollars(entitlement(earned))} earned - {dollars(paid + kept)} = {dollars(short)}"
        since = min(day, add_months(then.since, 12))
        in_time = self._credits.gave_back(short, since, (), until=add_days(day, DAYS_TO_PAY))
        owed = ZERO if in_time else self.claim(short - self._credits.gave_back(short, day, ()))
        finding = Finding(
            account=case.id,
            date=day,
            code=SHORT,
            clause=cited(interest_rules(case, day)),
            text=(
                f"The deposit earned {dollars(entitlement(earned))}, of which {dollars(paid)} "
                f"was paid{to_balance}: {' + '.join(map(str, earned))}."
            ),
            amount=short,
            restitution=owed,
            events=self._shown(day, last),
            base=total(lot.amount for lot in then.lots),
            arithmetic=still_owed(sums, short, short - owed),
        )
        yield maybe_settled(finding, in_time) if in_time else finding

    def uncomputable(self, code: str, day: date, missing: MissingFigure) -> Unchecked:
        rule = self._case.tariff.terms(day).deposit.interest
        return Unchecked(
            account=self._case.id,
            date=day,
            code=code,
            clause=rule.clause if rule else "",
            text=f"The deposit's interest cannot be worked out: {missing}.",
            events=self._shown(day),
        )

    @cached_property
    def _last_held(self) -> date:
        return max(lot.until or self._day for lot in self._holding.lots)

    @cached_property
    def _rounding(self) -> Decimal:
        """Another system may have rounded each payment by itself, before the records too."""
        payments = sum(not is_worked_out(event) for event, _ in self._payments)
        payments += 2 if self._begins > self._holding.since else 0
        return rounded(payments * CENT / 2, ROUND_DOWN)

    @cached_property
    def _ahead(self) -> Decimal:
        """At most. How much really was, the records do not show."""
        if self._begins == self._holding.since:
            return ZERO
        return paid_ahead(self._case, self._holding, self._last_held)

    @cached_property
    def _for_earlier_days(self) -> Decimal:
        """What the first payment holds beyond what the records show earned, less what was ahead."""
        if self._begins == self._holding.since:
            return ZERO
        if not self._payments:
            return -self._ahead
        first = min((event for event, _ in self._payments), key=done_on)
        paid = total(
            a for e, a in self._payments if (e.on, done_on(e)) == (first.on, done_on(first))
        )
        days = first.on, min(first.on, add_months(self._holding.since, 12))
        return max(paid - max(map(self._earned, days)), ZERO) - self._ahead

    def _last_yearly_payment(self) -> date:
        """One that comes a year after the one before is for that year, and makes up no arrears."""
        days = sorted({event.on for event, _ in self._payments if event.on <= self._last_held})
        yearly = (b for a, b in pairwise(days) if add_days(b, DAYS_TO_PAY) >= add_months(a, 12))
        return max(yearly, default=date.min)

    def _earned(self, day: date) -> Decimal:
        return entitlement(accruals(self._case, held_on(self._holding, day), day))

    def _earned_by(self, last: date, paid_on: date) -> tuple[Decimal, Decimal]:
        """At the rate for the deposit's age then, and at that for its age when it was paid."""
        return self._earned(last), earned_through(self._case, self._holding, last, seen_on=paid_on)

    def _anniversaries(self, day: date) -> list[date]:
        """The last of each separately required part that is held and has had one."""
        parts = held_parts(held_on(self._holding, day))
        return [last for part in parts if (last := last_anniversary(part, day)) > part.since]

    def _to_anniversaries(self, day: date) -> Decimal:
        return interest_due(
            self._case, evolve(held_on(self._holding, day), interest_paid=ZERO), day
        )

    def _due(self, day: date) -> Decimal:
        """On the anniversary of one part, the others can wait for their own."""
        return self._to_anniversaries(day) if day in self._anniversaries(day) else self._earned(day)

    def _next_year_from(self, paid_on: date, settled: date) -> date:
        """A payment on one part's anniversary leaves the year of another running."""
        parts = held_parts(held_on(self._holding, paid_on))
        oldest = min((last_anniversary(part, paid_on) for part in parts), default=paid_on)
        is_whole = self._paid(paid_on) >= self._earned(add_days(paid_on, -DAYS_TO_PAY))
        return oldest if len(parts) > 1 and not is_whole and oldest > settled else paid_on

    def _paid(self, day: date, by: date = date.max) -> Decimal:
        """Dated through a day, and really done by another."""
        paid = total(a for e, a in self._payments if e.on <= day and not recorded_late(e, by))
        return max(paid - self._for_earlier_days, ZERO)

    def _is_paid_up(self, day: date, deadline: date, behind: Decimal) -> bool:
        """Whether a payment brought the interest up to date, but for what is known to be `behind`.

        That is to within DAYS_TO_PAY, or exactly to the last anniversary or the year's end.
        """
        paid, lately = self._paid(day, by=deadline) + behind, add_days(day, -DAYS_TO_PAY)
        yearly, year_end = self._to_anniversaries(day), date(day.year - 1, 12, 31)
        least = min(self._earned_by(lately, day))
        if any(each >= lately for each in self._anniversaries(day)):
            least = min(least, yearly)
        days = (year_end, year_end + ONE_DAY, *self._anniversaries(day))
        exactly = (yearly, *(amount for each in days for amount in self._earned_by(each, day)))
        is_exact = any(e and -CENT <= paid - e <= self._ahead + CENT for e in exactly)
        return paid >= least - self._rounding or is_exact

    def _paid_ahead_to(self, start: date, due: date, deadline: date) -> date | None:
        """The last day of a year on which nothing was owed, because too much had been paid."""
        first = max(add_days(start, DAYS_TO_PAY), add_months(self._holding.since, 12)) + ONE_DAY
        days = [add_days(first, n) for n in range((due - first).days)]
        paid = self._paid(start, by=deadline)
        covered = bisect_right(days, paid + self._rounding, key=self._earned) if paid else 0
        return days[covered - 1] if 0 < covered < len(days) else None

    def _missed(self, since: date, due: date, unpaid: Decimal, rule: Rule) -> Finding:
        deadline, earned = add_days(due, DAYS_TO_PAY), self._due(due)
        sums = " + ".join(map(str, accruals(self._case, held_on(self._holding, due), due)))
        return Finding(
            account=self._case.id,
            date=deadline + ONE_DAY,
            code=YEARLY,
            clause=rule.clause,
            text=(
                f"{dollars(unpaid)} of the interest for the year from {since} had been neither "
                f"paid nor credited by {deadline}."
            ),
            amount=unpaid,
            events=self._shown(deadline),
            base=held_on(self._holding, due).principal,
            arithmetic=f"{sums}: {dollars(earned)} due - {dollars(earned - unpaid)} paid or found "
            f"earlier = {dollars(unpaid)}",
        )

    def _with_restitution(
        self, found: list[tuple[Finding, date]], earned: Decimal
    ) -> Iterator[Report]:
        """What was paid later goes to the oldest year first.

        A credit of the very size names no cause, so one that came in time leaves the year open.
        """
        if (left := earned - self._paid(self._day)) <= self._rounding:
            left = ZERO
        for finding, due in reversed(found):
            amount, deadline = finding.amount or ZERO, finding.date - ONE_DAY
            since = add_months(due, -1)
            in_time = self._credits.gave_back(amount, since, (), until=deadline)
            back = in_time or self._credits.gave_back(amount, deadline, ())
            unpaid = min(amount, max(left, ZERO))
            left -= amount
            self._claimed += back
            if in_time:
                yield maybe_settled(finding, back)
            else:
                owed = self.claim(max(unpaid - back, ZERO))
                sums = still_owed(finding.arithmetic, amount, amount - owed)
                yield evolve(finding, restitution=owed, arithmetic=sums)

    def _shown(self, day: date, *others: Event) -> tuple[int, ...]:
        posted = self._case.history.of(DepositPosted)
        events = (*posted, *(event for event, _ in self._payments if not recorded_late(event, day)))
        return positions([*(event for event in events if event.on <= day), *others])


def _interest_in(event: Event) -> Decimal:
    """Another system may pay interest by a plain credit that says so."""
    if isinstance(event, CreditPosted):
        return event.amount if speaks_of(event, WORDS) else ZERO
    return event.interest_paid


def _provable(case: Case) -> Case:
    """Unless the records say so, nothing shows that interest was unpaid before they begin."""
    forward = case.history.last(BroughtForward, date.max)
    if forward is None or forward.interest_since:
        return case
    return with_interest_since(case, forward, forward.on)
