"""Conditions for giving money back, and for giving a debt or a fee up."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from tollbook.domain.account.bad_debt import WrittenOff
from tollbook.domain.account.entries import (
    CreditPosted,
    FeeAssessed,
    FeeCharged,
    OverpaymentRefunded,
)
from tollbook.domain.account.payouts import PayoutSent
from tollbook.domain.core.money import ZERO, dollars, total
from tollbook.domain.core.reasons import Reason
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.account.returned_payouts import returned_payouts
from tollbook.ledger.case import Case
from tollbook.ledger.course import Course


def write_off_conditions(case: Case, act: WrittenOff) -> Iterator[Reason]:
    owed = max(_balances(case, act.on))
    wanted = f"{dollars(act.amount)} is" if act.amount else "All is"
    text = f"{wanted} written off, of a balance of {dollars(owed)}."
    yield Reason(text, "", met=ZERO < owed >= (act.amount or owed))


def credit_conditions(case: Case, act: CreditPosted) -> Iterator[Reason]:
    """A credit for a fee cannot pass the fees of its kind."""
    if act.is_of_a_fee:
        course = Course(case).run_to(act.on)
        posted = (*case.history.of(FeeAssessed), *case.history.of(FeeCharged))
        charged = max(
            total(
                e.amount
                for e in fees
                if isinstance(e, FeeAssessed | FeeCharged) and e.kind == act.kind
            )
            for fees in (posted, course.required)
        )
        left = charged - total(
            e.amount for e in case.history.of(CreditPosted) if e.kind == act.kind
        )
        text = f"{dollars(act.amount)} is credited, of {dollars(left)} in {act.kind} charges."
        yield Reason(text, "", met=act.amount <= left)


def credit_balance(case: Case, day: date) -> Decimal:
    """The larger of what is posted and what will be once the day is closed."""
    return max(ZERO - min(_balances(case, day)), ZERO)


def refundable_credit(case: Case, day: date) -> Decimal:
    """Without the returned payouts that can be sent again. What charges left of one is in it."""
    returned = returned_payouts(case.history).values()
    return max(credit_balance(case, day) - total(x.owed for x in returned if x.is_whole), ZERO)


def to_send_again(case: Case) -> str:
    """A sentence for each returned payout that `refundable_credit` leaves out."""
    return "".join(
        f" Payout {name} of {dollars(each.owed)} came back and is not counted: send that one again."
        for name, each in returned_payouts(case.history).items()
        if each.is_whole
    )


def sending_conditions(case: Case, act: PayoutSent) -> Iterator[Reason]:
    """A returned payout goes out again whole, or not at all."""
    if returned := returned_payouts(case.history).get(act.of):
        text = f"Payout {act.of} of {dollars(act.amount)} is sent again"
        if not returned.is_whole:
            text += (
                f", but {dollars(act.amount - returned.owed)} of it has since gone to charges or "
                f"to another refund, and {dollars(returned.owed)} is still owed"
            )
            text += ": refund that as a credit balance" if returned.owed else ""
        yield Reason(f"{text}.", "", met=returned.is_whole)


def refund_conditions(case: Case, act: OverpaymentRefunded) -> Iterator[Reason]:
    credit, rules = refundable_credit(case, act.on), case.tariff.terms(act.on).disputes
    text = f"{dollars(act.amount)} is paid back, of a credit balance of {dollars(credit)}."
    text += to_send_again(case)
    yield (rules.repay_excess or rules).reason(act.amount <= credit, text, on=act.on)


def _balances(case: Case, day: date) -> tuple[Decimal, Decimal]:
    return Ledger.at(case, day).balance, Course(case).run_to(day).ledger.balance
