"""Fees that another system charged, set beside those that the tariff allowed by the same day."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from operator import attrgetter

from tollbook.domain.account.bills import Bill
from tollbook.domain.account.entries import (
    FeeAssessed,
    FeeCharged,
    FeeWaived,
    PaymentDishonored,
)
from tollbook.domain.core.dates import ONE_DAY, add_days
from tollbook.domain.core.event import Event, positions
from tollbook.domain.core.history import business_order
from tollbook.domain.core.money import ZERO, dollars, total
from tollbook.domain.core.reasons import Reason
from tollbook.domain.dispute.events import DisputeResolved
from tollbook.ledger.account.fees import excuse
from tollbook.ledger.course import Course
from tollbook.projections.audit.credits import unless_credited
from tollbook.projections.audit.finding import Finding, Report, Unchecked
from tollbook.projections.audit.replay import Audited

CODES = {
    "late-charge-excess": "A late charge was too high, too early, repeated, or not allowed.",
    "late-charge-not-reversed": "Late charges were kept on an amount that a dispute struck out.",
    "returned-check-excess": "A returned-check charge was too high, repeated, or not allowed.",
}
_EXCESS = {"late": "late-charge-excess", "returned-check": "returned-check-excess"}

DAYS_TO_REVERSE = 30
"""Another system may take a late charge back as late as its next bill."""


def check(case: Audited, day: date) -> Iterator[Report]:
    if not (rows := case.history.of(FeeCharged)):
        return
    course = case.as_found_by(max(rows, key=attrgetter("position"))).replay
    required: dict[tuple[str, str], list[FeeAssessed]] = {(r.kind, r.of): [] for r in rows}
    for fee in course.required:
        if isinstance(fee, FeeAssessed) and (fee.kind, fee.of) in required:
            required[fee.kind, fee.of].append(fee)
    for (kind, of), fees in required.items():
        yield from _Tally(case, course, kind, of, fees).reports()


class _Tally:
    """The fees of one kind on one bill or payment. What is found once is not counted again."""

    def __init__(
        self, case: Audited, course: Course, kind: str, of: str, required: list[FeeAssessed]
    ) -> None:
        self.case, self.kind, self.of, self.required = case, kind, of, required
        self.shields = [s for s in course.ledger.shields if s.dispute.opened.of == of]
        self.rows = [row for row in case.history.answers_to(FeeCharged, of) if row.kind == kind]
        self.posted = [f for f in case.history.answers_to(FeeAssessed, of) if f.kind == kind]
        self.lawful = ZERO
        self.mended: dict[date, Decimal] = {}
        """What the book has taken back, by day, and no finding has yet been set against."""
        for fee in self.posted:
            if fee.amount < 0:
                self.mended[fee.on] = self.mended.get(fee.on, ZERO) - fee.amount

    def reports(self) -> Iterator[Report]:
        outcomes = (shield.dispute.closed for shield in self.shields if self.kind == "late")
        upheld = [each for each in outcomes if isinstance(each, DisputeResolved) and each.amount]
        steps: list[FeeCharged | DisputeResolved] = [*self.rows, *upheld]
        for step in sorted(steps, key=business_order):
            allowed = total(fee.amount for fee in self.required if fee.on <= step.on)
            room = allowed - self.lawful
            if isinstance(step, FeeCharged):
                yield from self._charged(step, max(room, ZERO))
            elif room < 0 and not self._waiver(step.on):
                self.lawful = allowed
                yield from self._kept(step, -room)

    def _charged(self, row: FeeCharged, room: Decimal) -> Iterator[Report]:
        if row.amount > room:
            why = self._why_late(row) if self.kind == "late" else self._why_returned(row)
            what = "late charge on bill" if self.kind == "late" else "charge for returned payment"
            text = f"The {dollars(row.amount)} {what} {self.of}"
            events = tuple(sorted({row.position, *why.events}))
            if why.met:
                yield Unchecked(
                    account=row.account,
                    date=row.on,
                    code=_EXCESS[self.kind],
                    clause=why.clause,
                    text=f"{text} cannot be judged. {why.text}",
                    events=events,
                )
                return
            before = f" beyond the {dollars(self.lawful)} already charged" if self.lawful else ""
            allowed = dollars(room) if room else "nothing"
            yield Finding(
                account=row.account,
                date=row.on,
                code=_EXCESS[self.kind],
                clause=why.clause,
                text=f"{text} is too much: the tariff allowed {allowed}{before}. {why.text}",
                amount=row.amount - room,
                restitution=self._unmended(row.on, row.amount - room),
                events=events,
            )
        self.lawful += min(row.amount, room)

    def _kept(self, upheld: DisputeResolved, amount: Decimal) -> Iterator[Report]:
        deadline = add_days(upheld.on, DAYS_TO_REVERSE)
        reversals = (fee.recorded_at for fee in self.posted if fee.on == upheld.on)
        if self.case.day <= deadline or any(at and at.date() <= deadline for at in reversals):
            return
        finding = Finding(
            account=upheld.account,
            date=upheld.on,
            code="late-charge-not-reversed",
            clause=self.case.tariff.terms(upheld.on).disputes.clause,
            text=(
                f"Dispute {upheld.of} struck {dollars(upheld.amount)} from bill {self.of}, and "
                f"{dollars(amount)} of late charges on that amount was not taken back."
            ),
            amount=amount,
            restitution=self._unmended(upheld.on, amount),
            events=positions([upheld, *(row for row in self.rows if row.on <= upheld.on)]),
        )
        yield unless_credited(self.case, finding, upheld.on, "late")

    def _unmended(self, day: date, amount: Decimal) -> Decimal:
        mended = min(self.mended.get(day, ZERO), amount)
        self.mended[day] = self.mended.get(day, ZERO) - mended
        return amount - mended

    def _waiver(self, day: date) -> FeeWaived | None:
        waivers = self.case.history.answers_to(FeeWaived, self.of)
        return next((w for w in waivers if w.kind == self.kind and w.on <= day), None)

    def _why_late(self, row: FeeCharged) -> Reason:
        case, terms = self.case, self.case.tariff.terms(row.on)
        bill, rule = case.history.answered(row, Bill, row.of), terms.late_charge
        if rule is None:
            return terms.due.reason(False, "No late charge is filed.", [bill])
        if (service_class := case.services.on(bill.on).service_class) not in rule.classes:
            return rule.reason(False, f"None applies to {service_class} service.", [bill])
        if waiver := self._waiver(row.on):
            return rule.reason(False, f"It was waived on {waiver.on}.", [bill, waiver])
        for shield in self.shields:
            if amount := shield.amount(row.on - ONE_DAY):
                opened = shield.dispute.opened
                text = f"{dollars(amount)} of the bill was in dispute since {opened.on}."
                return shield.rules.reason(False, text, [bill, opened])
        last_day = case.tariff.due_dates(bill.on, bill.due)[1] - ONE_DAY
        if row.on <= last_day:
            return rule.reason(False, f"The bill could be paid until {last_day}.", [bill])
        base = "regulated amount" if rule.regulated_only else "amount"
        text = (
            f"The rate is {rule.percent}% of the {base} unpaid after {last_day}, "
            f"{'each month' if rule.monthly else 'once'}."
        )
        earlier: list[Event] = [each for each in self.rows if each.on < row.on]
        return rule.reason(False, text, [bill, *earlier])

    def _why_returned(self, row: FeeCharged) -> Reason:
        """It is met where the charge may be lawful, for all that the book knows."""
        tariff = self.case.tariff
        dishonor = self.case.history.answer_to(PaymentDishonored, row.of)
        if (rule := tariff.terms(dishonor.on if dishonor else row.on).returned_check) is None:
            return Reason("No returned-check charge is filed.", "", met=False)
        if dishonor is None or dishonor.on > row.on:
            return rule.reason(False, "The payment had not been returned.")
        if why := excuse(self.case, dishonor):
            return rule.reason(False, why, [dishonor])
        if waiver := self._waiver(row.on):
            return rule.reason(False, f"It was waived on {waiver.on}.", [dishonor, waiver])
        if rule.amount is None and tariff.rate("returned-check", dishonor.on) is None:
            text = f"No amount is filed, and no returned-check rate is supplied for {dishonor.on}."
            return rule.reason(True, text, [dishonor])
        return rule.reason(False, f"The payment came back on {dishonor.on}.", [dishonor])
