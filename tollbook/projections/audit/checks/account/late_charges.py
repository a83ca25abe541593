"""Another system's late charges, set beside all that the account had earned by the same day.

No filing fixes how they are assessed, so each of these is lawful: bill by bill or on the whole
past-due balance, on any day once earned, rounded either way, and waived by a credit. The account is
judged as a whole, whichever bill a `fee` row names.

`late-charge-excess` is dated on the `fee` row, and its amount is the excess. It is found when the
account's fees pass all that it had earned by that day. It is also found when a fee on the whole
past-due balance is repeated before another late day, and no uncharged month has its size.

`late-charge-not-reversed` is dated on the resolution, and is found if the charges still stand 30
days later.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import ROUND_UP, Decimal
from functools import cached_property

from attrs import define

from tollbook.domain.account.credit_words import CREDIT_WORDS
from tollbook.domain.account.entries import CreditPosted, FeeAssessed, FeeCharged
from tollbook.domain.account.opening import BroughtForward
from tollbook.domain.core.dates import FIRST_DAY, ONE_DAY, add_days, add_months
from tollbook.domain.core.event import positions
from tollbook.domain.core.history import business_order
from tollbook.domain.core.money import CENT, ZERO, dollars, rounded, total
from tollbook.domain.core.reasons import Reason
from tollbook.domain.dispute.events import DisputeOpened, DisputeResolved
from tollbook.ledger.account.fees import late_charge_on
from tollbook.projections.audit.checks.account.fees import excess_finding, taken_back, waiver_of
from tollbook.projections.audit.checks.account.late_reasons import why_too_much
from tollbook.projections.audit.credits import (
    Audited,
    maybe_settled,
    speaks_of,
    still_owed,
)
from tollbook.projections.audit.finding import Finding, Result, Tested, Unchecked
from tollbook.projections.audit.lateness import recorded_late
from tollbook.projections.audit.past import with_arrears_twice_late
from tollbook.projections.audit.recorded import Earned, Recorded

EXCESS, KEPT = "late-charge-excess", "late-charge-not-reversed"
CODES = {
    EXCESS: "A late charge was too high, too early, repeated, or not allowed.",
    KEPT: "Late charges were kept on an amount that a dispute struck out.",
}

DAYS_TO_REVERSE = 30
"""Another system may take a late charge back as late as its next bill."""
WORDS = CREDIT_WORDS["late"]


def check(case: Audited, day: date) -> Iterator[Result]:
    if any(row.kind == "late" for row in case.history.of(FeeCharged)):
        yield from LateCharges(case, day).results


class _Room:
    """What has been earned and not charged, under each way of rounding."""

    def __init__(self) -> None:
        self._bill_by_bill = self._on_the_sum = ZERO

    @property
    def most(self) -> Decimal:
        return max(self._bill_by_bill, rounded(self._on_the_sum))

    def earn(self, earned: Earned) -> None:
        self._bill_by_bill += rounded(earned.exact)
        self._on_the_sum += earned.exact

    def spend(self, amount: Decimal) -> None:
        """A charge that leaves something for later may itself have been rounded up."""
        self._bill_by_bill = max(self._bill_by_bill - amount, ZERO)
        left = self._on_the_sum - amount
        self._on_the_sum = left + _UNDER_HALF_A_CENT if rounded(left) > 0 else ZERO


_UNDER_HALF_A_CENT = Decimal("0.004999")


@define
class _Reversal:
    """An amount that may be charged again, as far as a credit of these days gave it back."""

    amount: Decimal
    since: date
    until: date
    size: Decimal
    """Of a credit that need not say what it is for."""


@define
class _Excess:
    row: FeeCharged
    why: Reason
    allowed: Decimal
    corrected: Decimal
    base: Decimal
    sums: str
    credited: Decimal = ZERO

    def finding(self) -> Finding:
        row, back = self.row, self.corrected + self.credited
        what = f"late charge on bill {row.of}" if row.of else "late charge"
        return excess_finding(row, EXCESS, what, self.why, self.allowed, back, self.base, self.sums)


class LateCharges:
    """The account is one whole: whichever bill a fee names, it may be for the others too."""

    def __init__(self, case: Audited, day: date, excused: Sequence[FeeCharged] = ()) -> None:
        self._case, self._day = case, day
        self._fees = [
            row for row in case.history.of(FeeCharged) if row.kind == "late" and row not in excused
        ]
        self._recorded = Recorded(case).run_to(day)
        self._earned = [
            each
            for each in self._recorded.earned
            if not waiver_of(case, "late", each.bill, each.day)
        ]
        self._room, self._credits = _Room(), case.credits
        self._corrections = taken_back(case, "late")
        self._rows: list[FeeCharged] = []
        """Those judged so far."""
        self._lawful: list[tuple[FeeCharged, Decimal]] = []
        self._excesses: list[_Excess] = []
        self._reversals: list[_Reversal] = []
        self.results = list(self._judge())

    def standing(self) -> Iterator[tuple[date, Decimal]]:
        """By the day of each fee, its lawful part, less what a close or a credit took back."""
        left = self._corrections.copy()
        for row, allowed in self._lawful:
            left[row.on, row.of] -= (corrected := min(left[row.on, row.of], allowed))
            kept = allowed - corrected
            yield row.on, kept - self._credits.gave_back(kept, row.on, WORDS, sizes=[row.amount])

    def _judge(self) -> Iterator[Result]:
        """A credit goes first to what shows a later act lawful, and only then to restitution."""
        history, earned = self._case.history, self._earned[::-1]
        upheld = [each for each in history.of(DisputeResolved) if each.amount]
        for step in sorted([*self._fees, *upheld], key=business_order):
            while earned and earned[-1].day <= step.on:
                self._room.earn(earned.pop())
            if isinstance(step, FeeCharged):
                yield from self._charged(step)
                self._rows.append(step)
            elif isinstance(step, DisputeResolved) and self._rows:
                self._give_back(until=step.on - ONE_DAY)
                yield from self._upheld(step)
        self._give_back(until=date.max)
        yield from (each.finding() for each in self._excesses)

    def _charged(self, row: FeeCharged) -> Iterator[Result]:
        case, repeated = self._case, self._repeated(row)
        barred = repeated or waiver_of(case, "late", row.of, row.on)
        allowed = ZERO
        if not barred:
            self._reopen(row)
            self._room.spend(allowed := min(max(self._room.most, ZERO), row.amount))
        excess, why = row.amount - allowed, why_too_much(case, self._recorded, row, repeated)
        corrected = min(self._corrections[row.on, row.of], excess)
        self._corrections[row.on, row.of] -= corrected
        self._lawful.append((row, allowed))
        if excess and (forward := self._may_be_for_earlier_days(row, is_barred=bool(barred))):
            yield Unchecked(
                account=case.id,
                date=row.on,
                code=EXCESS,
                clause=why.clause,
                text=f"The {dollars(row.amount)} late charge may be for what fell due before the "
                f"records begin, on {forward.on}.",
                events=positions([row, forward]),
            )
            return
        yield Tested(EXCESS, row.on)
        if excess:
            self._excesses.append(_Excess(row, why, allowed, corrected, *self._sums(row, allowed)))
            for credit in case.history.of(CreditPosted):
                if credit.amount == row.amount and credit.on >= row.on:
                    self._reversals.append(_Reversal(allowed, credit.on, credit.on, row.amount))
                    break

    def _reopen(self, row: FeeCharged) -> None:
        """What was lawfully charged may be charged again, if it is credited or still can be."""
        for each in self._reversals:
            wanted = min(row.amount - self._room.most, each.amount)
            if wanted > 0 and each.since <= row.on:
                back = self._credits.gave_back(
                    wanted, each.since, WORDS, sizes=[each.size], until=each.until
                )
                back = wanted if self._day < each.until else back
                each.amount -= back
                self._room.earn(Earned(row.on, row.of, back, back))

    def _give_back(self, until: date) -> None:
        for each in self._excesses:
            row, excess = each.row, each.row.amount - each.allowed
            each.credited += self._credits.gave_back(
                excess - each.credited, row.on, WORDS, sizes=[row.amount, excess], until=until
            )

    def _upheld(self, upheld: DisputeResolved) -> Iterator[Result]:
        """Charges on what was struck out may be credited, or set against those not yet made."""
        if kept := max(-self._room.most, ZERO):
            self._room.spend(ZERO)
        amended = [each for each in self._earned if each.day == upheld.on and each.is_amended]
        struck = -min(total(rounded(e.exact) for e in amended), total(e.exact for e in amended))
        struck, deadline = rounded(struck, ROUND_UP), add_days(upheld.on, DAYS_TO_REVERSE)
        self._reversals.append(_Reversal(struck - kept, upheld.on, deadline, struck))
        return self._kept(upheld, kept)

    def _since_last_fee(self, row: FeeCharged, rows: Sequence[FeeCharged]) -> list[Earned]:
        last = rows[-1].on if rows else FIRST_DAY
        return [each for each in self._earned if last < each.day <= row.on]

    def _sums(self, row: FeeCharged, allowed: Decimal) -> tuple[Decimal, str]:
        """The base since the last fee, and how it comes to what was allowed."""
        fresh = self._since_last_fee(row, self._rows)
        base, earned = total(e.base for e in fresh), rounded(total(e.exact for e in fresh))
        if not allowed:
            return ZERO, "No late charge was allowed on that day"
        if not fresh:
            return ZERO, f"{dollars(allowed)} was earned and not yet charged"
        rule, overdue = fresh[-1].rule, f"{dollars(base)} overdue"
        is_a_percent = rule and rule.amount is None and not rule.members
        how = f"{rule.percent}% x {overdue}" if rule and is_a_percent else f"On {overdue}, {rule}"
        sums = f"{how} = {dollars(earned)}"
        if earlier := allowed - earned:
            sums += f", and {dollars(earlier)} from rounding and earlier months"
        return base, sums

    def _repeated(self, row: FeeCharged) -> FeeCharged | None:
        """The fee on the whole past-due balance, if this one is the same again for the same month.

        Older charges that were let go cannot explain it, unless one had its very size. Arrears
        brought forward can, since they may be of any number of bills.
        """
        rows, rule = list(self._rows), self._case.tariff.terms(row.on).late_charge
        twins: list[FeeCharged] = []
        while rows and (rows[-1].amount, rows[-1].of) == (row.amount, row.of):
            if self._since_last_fee(row, rows):
                break
            twins.append(rows.pop())
        if not (twins and rule):
            return None
        money = (e for e in self._case.history if e.effect < 0 and not isinstance(e, CreditPosted))
        last_paid = max((e.on for e in money if e.on <= row.on), default=FIRST_DAY)
        arrears = self._recorded.arrears[twins[-1].on]
        fees = total(each.amount for each in rows if each.on <= last_paid)
        least, most = (
            late_charge_on(self._case, row.on, each) for each in (arrears - fees, arrears)
        )
        fresh = [each for each in self._since_last_fee(row, rows) if each.base > 0]
        months = Counter(each.bill for each in fresh)
        if any(forward.ref in months for forward in self._case.history.of(BroughtForward)):
            return None
        alike = sum(rounded(each.exact) == row.amount for each in fresh)
        earned = sum(rounded(e.exact) == row.amount for e in self._earned if e.day <= row.on)
        charged = sum(each.amount == row.amount for each in self._rows)
        is_explained = max([alike, *months.values()]) > len(twins) or earned > charged
        return twins[0] if least - CENT <= row.amount <= most + CENT and not is_explained else None

    def _may_be_for_earlier_days(self, row: FeeCharged, is_barred: bool) -> BroughtForward | None:
        """In the first month, a fee may be for a bill that was paid before the records begin.

        Until two months after they were paid, it may be for arrears that were long due.
        """
        case, rule = self._case, self._case.tariff.terms(row.on).late_charge
        forward = case.history.last(BroughtForward, row.on)
        if not (forward and rule and forward.on > case.opened.on):
            return None
        if case.services.on(forward.on).service_class not in rule.classes:
            return None
        if not is_barred and _is_in_first_month(row, forward):
            return forward
        if not any(fee is row and part == row.amount for fee, part in self._with_a_past._lawful):
            return None
        past, then = self._with_a_past, add_months(row.on, -2) - ONE_DAY
        is_soon = (
            then < forward.on
            or any(each.bill == forward.ref and each.day > then for each in past._earned)
            or Recorded(past._case).run_to(then).ledger.open_bill(forward.ref)
        )
        return forward if is_soon else None

    @cached_property
    def _with_a_past(self) -> "LateCharges":
        (forward,) = self._case.history.of(BroughtForward)
        excused = [row for row in self._fees if _is_in_first_month(row, forward)]
        return LateCharges(Audited(with_arrears_twice_late(self._case)), self._day, excused)

    def _kept(self, upheld: DisputeResolved, amount: Decimal) -> Iterator[Result]:
        case, deadline = self._case, add_days(upheld.on, DAYS_TO_REVERSE)
        if self._day <= deadline:
            return
        yield Tested(KEPT, upheld.on)
        bill = case.history.answered(upheld, DisputeOpened, upheld.of).of
        posted = [fee for fee in case.history.answers_to(FeeAssessed, bill) if fee.on == upheld.on]
        in_time = any(not recorded_late(fee, deadline) for fee in posted)
        if in_time or waiver_of(case, "late", bill, upheld.on):
            return
        credited = self._credits.gave_back(amount, self._rows[0].on, WORDS, until=deadline)
        said = any(speaks_of(each, WORDS) for each in case.history.of(CreditPosted))
        if not (amount := amount - credited if said else amount):
            return
        back = self._credits.gave_back(amount, deadline, WORDS)
        back = min(back + self._corrections[upheld.on, bill], amount)
        finding = Finding(
            account=case.id,
            date=upheld.on,
            code=KEPT,
            clause=case.tariff.terms(upheld.on).disputes.clause,
            text=(
                f"Dispute {upheld.of} struck {dollars(upheld.amount)} from bill {bill}, and "
                f"{dollars(amount)} of late charges on that amount was not taken back."
            ),
            amount=amount,
            restitution=amount - back,
            events=positions([upheld, *self._rows]),
            base=upheld.amount,
            arithmetic=still_owed(
                f"Charged beyond what the rest of the bills had earned: {dollars(amount)}",
                amount,
                back,
            ),
        )
        yield maybe_settled(finding, credited) if credited and not said else finding


def _is_in_first_month(row: FeeCharged, forward: BroughtForward) -> bool:
    return not row.of and row.on <= add_months(forward.on, 1)
