"""The late marks, late charges and returned-check charges that a tariff requires."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tollbook.domain.account.bills import PaymentLate
from tollbook.domain.account.entries import (
    BANK_ERROR,
    CreditPosted,
    FeeAssessed,
    FeeCharged,
    FeeWaived,
    PaymentDishonored,
    PaymentReceived,
    tendered,
)
from tollbook.domain.account.protections import PaymentPlanAgreed
from tollbook.domain.account.routine import ROUTINE
from tollbook.domain.core.event import Assessment, Event
from tollbook.domain.core.money import ZERO, dollars, rounded, total
from tollbook.domain.core.reasons import Reason
from tollbook.ledger.account.allocation import FeeKey, fees_in_order
from tollbook.ledger.account.open_item import Overdue, spelled_out
from tollbook.ledger.case import Case
from tollbook.ledger.figures import Figures
from tollbook.tariffs.schema.amount import Amount
from tollbook.tariffs.schema.rule import cited

_DRAW_NOTHING = ROUTINE - {FeeCharged}


class Fees:
    """Remembers what it has charged, so that it can take it back."""

    def __init__(self, case: Case, notes: list[Reason]) -> None:
        self._case = case
        self._notes = notes
        self._charged: dict[tuple[str, str], Decimal] = {}
        """Less what credits have given up."""
        self._movable: dict[FeeKey, list[tuple[Decimal, list[FeeKey]]]] = {}
        """By fee: what each credit that did not name it gave up, and the fees next in turn."""
        self._waived: set[tuple[str, str]] = set()
        self.marked: set[str] = set()

    def resume(self, day: date, marked: Iterable[str]) -> None:
        """From the end of a day. It can then take back only what it charges afterwards."""
        waivers = self._case.history.of(FeeWaived)
        self._waived = {(each.kind, each.of) for each in waivers if each.on <= day}
        self.marked = set(marked)

    def of_day(
        self, day: date, overdue: Sequence[Overdue], undone: Sequence[Overdue], facts: list[Event]
    ) -> list[Assessment]:
        """`undone` is what had been overdue before an amendment had lateness judged again."""
        found: list[Assessment] = []
        if overdue or undone:
            found += self._marks(day, overdue)
            found += self._late_charges(day, overdue, undone)
        if not _DRAW_NOTHING.issuperset(map(type, facts)):
            found += self._drawn_by(facts)
        return found

    def _drawn_by(self, facts: list[Event]) -> Iterator[FeeAssessed]:
        for fact in facts:
            if isinstance(fact, PaymentDishonored):
                yield from self._returned_check(fact)
            elif isinstance(fact, FeeWaived):
                yield from self._waive(fact)
            elif isinstance(fact, FeeCharged):
                self._charged[fact.kind, fact.of] = (
                    self._charged.get((fact.kind, fact.of), ZERO) + fact.amount
                )
        for fact in facts:
            if isinstance(fact, CreditPosted) and fact.is_of_a_fee:
                yield from self._credited(fact)

    def _marks(self, day: date, overdue: Iterable[Overdue]) -> Iterator[PaymentLate]:
        case = self._case
        for each in overdue:
            if each.makes_bill_late and each.bill.ref not in self.marked:
                self.marked.add(each.bill.ref)
                yield PaymentLate(
                    on=day,
                    account=self._case.id,
                    kind="late",
                    of=each.bill.ref,
                    amount=each.unpaid.whole,
                    clause=cited(case.under(case.tariff.terms(each.bill.on).due, each.bill.on)),
                    text=f"Bill {each.bill.ref} is late as of {each.day}.",
                )

    def _late_charges(
        self, day: date, overdue: Iterable[Overdue], undone: Iterable[Overdue]
    ) -> Iterator[FeeAssessed]:
        changes: dict[str, list[tuple[Decimal, Overdue, Drawn]]] = {}
        for sign, group in ((-1, undone), (1, overdue)):
            for each in group:
                if (drawn := late_charge(self._case, each)) and (charge := rounded(drawn.exact)):
                    changes.setdefault(each.bill.ref, []).append((sign * charge, each, drawn))
        for bill, parts in changes.items():
            amount, (_, last, drawn) = total(part[0] for part in parts), parts[-1]
            if len(parts) == 1 and last.day == day:
                text = drawn.worked(last.bill)
            else:
                text = (
                    f"Late charges on bill {bill}, judged again on what counts as paid and "
                    f"billed: {dollars(amount)}."
                )
            yield from self._fee(day, "late", bill, amount, drawn.clause, text)

    def _returned_check(self, dishonor: PaymentDishonored) -> Iterator[FeeAssessed]:
        tariff, day = self._case.tariff, dishonor.on
        rule = tariff.terms(day).returned_check
        if rule is None or excuse(self._case, dishonor):
            return
        if (amount := returned_check_price(self._case, day, dishonor)) is None:
            text = (
                f"No charge is made for returned payment {dishonor.of}: {tariff.id} files no "
                f"amount, and no returned-check rate is supplied for {day}."
            )
            self._notes.append(rule.reason(False, text, [dishonor]))
        else:
            text = f"Payment {dishonor.of or 'before the records'} was returned: {dollars(amount)}."
            clause = cited(self._case.under(rule, day))
            yield from self._fee(day, "returned-check", dishonor.of, amount, clause, text)

    def _waive(self, waiver: FeeWaived) -> Iterator[FeeAssessed]:
        charged = self._charged.get((waiver.kind, waiver.of), ZERO)
        text = f"The carrier waived the {waiver.kind} charges on {waiver.of}."
        yield from self._fee(waiver.on, waiver.kind, waiver.of, -charged, "", text)
        self._waived.add((waiver.kind, waiver.of))

    def _credited(self, credit: CreditPosted) -> Iterator[FeeAssessed]:
        """No fee goes below nothing, even one that a later fact has removed."""
        in_turn = fees_in_order(self._charged, credit.kind, credit.of)
        if left := self._give_up(credit.amount, in_turn, credit.of):
            text = f"The credit of {credit.on} is {dollars(left)} more than the charges."
            yield FeeAssessed(
                on=credit.on,
                account=credit.account,
                kind=credit.kind,
                amount=left,
                clause="",
                text=text,
            )

    def _give_up(self, amount: Decimal, in_turn: list[FeeKey], named: str = "") -> Decimal:
        """Returns what the fees could not bear."""
        for n, key in enumerate(in_turn):
            self._charged[key] -= (given := min(amount, self._charged[key]))
            amount -= given
            if given and key[1] != named:
                self._movable.setdefault(key, []).append((given, in_turn[n + 1 :]))
        return amount

    def _move_credits(self, key: FeeKey, removed: Decimal) -> None:
        """A credit leaves a fee that is removed for the others that stood on its day."""
        for given, others in self._movable.pop(key, ()):
            wanted = min(given, max(removed - self._charged[key], ZERO))
            self._charged[key] += (moved := wanted - self._give_up(wanted, others))
            self._movable.setdefault(key, []).append((given - moved, others))

    def _fee(
        self, day: date, kind: str, of: str, amount: Decimal, clause: str, text: str
    ) -> Iterator[FeeAssessed]:
        self._move_credits((kind, of), -amount)
        charged = self._charged.get((kind, of), ZERO)
        if (amount := max(amount, -charged)) and (kind, of) not in self._waived:
            self._charged[kind, of] = charged + amount
            yield FeeAssessed(
                on=day,
                account=self._case.id,
                kind=kind,
                of=of,
                amount=amount,
                clause=clause,
                text=text,
            )


def excuse(case: Case, dishonor: PaymentDishonored) -> str:
    """Why a dishonor draws no returned-check charge, or nothing if it does."""
    returned = tendered(case.history, dishonor.of)
    rules = case.under(case.tariff.terms(dishonor.on).returned_check, dishonor.on)
    if dishonor.reason == BANK_ERROR:
        return "The bank was at fault."
    if isinstance(returned, PaymentReceived) and returned.is_by_card:
        return "The payment was by card."
    is_excused = any(rule.excuses(dishonor.reason) for rule in rules)
    return f"A return for {dishonor.reason} draws none." if is_excused else ""


def returned_check_price(
    case: Case, day: date, dishonor: PaymentDishonored | None
) -> Decimal | None:
    """None where the tariff files no figure and the carrier has supplied none."""
    if not (rules := case.empowered(case.tariff.terms(day).returned_check, day)):
        return ZERO
    figures = Figures(case, day, dishonor.amount if dishonor else ZERO)
    if rules[0].has_a_figure:
        own = rules[0].value(figures) or ZERO
    elif (supplied := case.tariff.rate("returned-check", day)) is None:
        return None
    else:
        own = supplied
    limit = figures.least(rules)
    return rounded(min(own, limit[0]) if limit else own)


def is_beyond_judging(case: Case, fee: FeeCharged) -> bool:
    """Another system's fee for which the book has no price. It stands as it was charged."""
    dishonor = case.history.answer_to(PaymentDishonored, fee.of)
    if fee.kind != "returned-check" or dishonor is None:
        return fee.kind == "returned-check" and not fee.of  # its return is before the records
    if case.tariff.terms(dishonor.on).returned_check is None or excuse(case, dishonor):
        return False
    waived = any(each.kind == fee.kind for each in case.history.answers_to(FeeWaived, fee.of))
    return not waived and returned_check_price(case, dishonor.on, dishonor) is None


class Drawn(NamedTuple):
    """A late charge, before it is rounded."""

    base: Decimal
    exact: Decimal
    rule: Amount
    """The one that governs."""
    clause: str

    def worked(self, bill: Event) -> str:
        base, charge = dollars(self.base), dollars(rounded(self.exact))
        if isinstance(bill, PaymentPlanAgreed):
            return f"{base} is missing on plan {bill.ref}, which draws {self.rule}: {charge}."
        is_whole = getattr(self.rule, "per", "") == "account"
        unpaid = (
            f"{base} overdue on the account" if is_whole else f"{base} unpaid on bill {bill.ref}"
        )
        if self.rule.amount is None and not self.rule.members:
            return f"{self.rule.in_words(unpaid)} is {charge}."
        return f"{unpaid} draws {self.rule}: {charge}."


def late_charge(case: Case, overdue: Overdue) -> Drawn | None:
    if overdue.makes_bill_late:
        return None
    terms, bill = case.tariff.terms(overdue.day), overdue.bill
    if isinstance(bill, PaymentPlanAgreed):
        plans = case.under(terms.protections.payment_plan, overdue.day)
        penalties = [rule.penalty for rule in plans if rule.penalty and plans[0].penalty]
        return _least(case, overdue, overdue.unpaid.whole, penalties, cited(plans))
    rules = case.empowered(terms.late_charge, bill.on)
    if not rules or not (overdue.is_first or all(rule.monthly for rule in rules)):
        return None
    base = overdue.unpaid.of(set.intersection(*(spelled_out(rule.parts) for rule in rules)))
    return _least(case, overdue, base, rules, cited(rules))


def _least(
    case: Case, overdue: Overdue, base: Decimal, amounts: Sequence[Amount], clause: str
) -> Drawn | None:
    """The first is the tariff's own, and the others only limit it."""
    figures = Figures(case, overdue.day, base, classed_on=overdue.bill.on)
    if not (base and amounts and amounts[0].value(figures) and (least := figures.least(amounts))):
        return None
    return Drawn(base, *least, clause)


def late_charge_on(case: Case, day: date, arrears: Decimal) -> Decimal:
    """What a sum would draw in one month."""
    rules = case.empowered(case.tariff.terms(day).late_charge, day)
    least = Figures(case, day, arrears).least(rules) if arrears > 0 else None
    return rounded(least[0]) if least else ZERO
