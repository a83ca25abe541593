"""Commands on an account whose events the book works out."""

from datetime import date

from attrs import evolve

from tollbook.application.commands.judging import judge
from tollbook.application.recording.attempt import Attempt
from tollbook.domain.account.aggregate import Account
from tollbook.domain.account.bills import BillIssued
from tollbook.domain.account.entries import CreditPosted, OverpaymentRefunded
from tollbook.domain.core.errors import (
    CannotHaveHappened,
    InvalidValue,
    MissingFigure,
    NotFound,
    nearest,
)
from tollbook.domain.presubscription.aggregate import Presubscription
from tollbook.domain.presubscription.events import PicChanged
from tollbook.domain.service_order.aggregate import ServiceOrder
from tollbook.domain.service_order.events import OrderCompleted
from tollbook.domain.voiding import voids
from tollbook.ledger.billing.call_credit import really_charged
from tollbook.ledger.case import Case
from tollbook.ledger.closing import closing
from tollbook.ledger.judges.account.money import refundable_credit, to_send_again
from tollbook.ledger.judges.service_order import MISUSE
from tollbook.projections.calls.billed import billed_calls
from tollbook.tariffs.prices import Prices


def credit_call(attempt: Attempt, account: str, call: str, reason: str, bill: str) -> CreditPosted:
    case = attempt.view.case(account)
    credit = _call_credit(case, attempt.day, call, reason, bill or None)
    return attempt.record(credit, judge, case.history)


def _call_credit(case: Case, day: date, ref: str, reason: str, bill: str | None) -> CreditPosted:
    found = [call for call in billed_calls(case.through(day), bill) if call.ref == ref]
    if not found:
        raise NotFound(f"no bill of {case.id} has carried a call {ref} by {day}")
    if len(found) > 1:
        bills = ", ".join(call.bill for call in found)
        raise InvalidValue(f"{case.id} has several calls {ref}, on {bills}; name the bill")
    (call,) = found
    billed = next(each.on for each in case.history.of(BillIssued) if each.ref == call.bill)
    _check_not_credited_on_a_voided_bill(case, billed, ref)
    period, amount = really_charged(case, billed, call.start.date(), ref, call.charge)
    if amount <= 0:
        raise InvalidValue(f"bill {call.bill} charged nothing for call {ref}")
    credit = CreditPosted(
        on=day,
        account=case.id,
        ref=f"{call.bill} {ref}",
        amount=amount,
        reason=f"Credit for the call to {call.to} of {call.start.date()}: {reason}",
        of=call.bill,
        call=ref,
        period=period,
    )
    earlier = case.history.find(CreditPosted, credit.ref)
    # One that release 1.0.0 recorded names no bill.
    return evolve(credit, of=earlier.of) if earlier else credit


def _check_not_credited_on_a_voided_bill(case: Case, billed: date, call: str) -> None:
    history = case.history
    for bill in (e for e in history.log if isinstance(e, BillIssued) and e.on == billed):
        credit = history.find(CreditPosted, f"{bill.ref} {call}")
        if credit and not history.find(BillIssued, bill.ref):
            raise CannotHaveHappened(f"call {call} was credited on {credit.on}, on bill {bill.ref}")


def forfeit_plan(attempt: Attempt, account: str, ref: str) -> OrderCompleted:
    case, day = attempt.view.case(account), attempt.day
    name = case.services.on(day).plan
    plan = case.tariff.on(day).part(Prices).plans.get(name)
    if not (plan and plan.forfeits_to):
        raise InvalidValue(
            f"the tariff names no plan to follow {name!r}; "
            f"place an order with reason={MISUSE!r} instead"
        )
    change = {"kind": "change-plan", "plan": plan.forfeits_to, "reason": MISUSE}
    placed = attempt.record(ServiceOrder.place(case.history, day, ref=ref, **change))
    return attempt.record(attempt.view.aggregate(ServiceOrder, account, placed.ref).complete(day))


def carry_out_pic_order(attempt: Attempt, account: str, order: str) -> PicChanged:
    state = attempt.view.aggregate(Presubscription, account)
    return attempt.record(state.carry_out(attempt.day, order), judge, state.history)


def refund_credit(attempt: Attempt, account: str, ref: str, reason: str) -> OverpaymentRefunded:
    """All of the credit balance, but for returned payouts."""
    state, day = attempt.view.aggregate(Account, account), attempt.day
    case = attempt.view.required_case(state.history).through(day)
    if earlier := ref and state.history.find(OverpaymentRefunded, ref):
        amount = earlier.amount
    elif not (amount := refundable_credit(case, day)):
        problem, advice = f"{account} has no credit balance on {day}", to_send_again(case)
        raise CannotHaveHappened(f"{problem} to refund.{advice}" if advice else problem)
    refund = state.refund_credit(day, amount=amount, ref=ref, reason=reason)
    return attempt.record(refund, judge, state.history)


def reissue(attempt: Attempt, account: str, ref: str, reason: str) -> BillIssued:
    """Voids a bill and closes the account, which issues it again on the facts now known."""
    view, history = attempt.view, attempt.view.case(account).history
    if (wrong := history.find(BillIssued, ref)) is None:
        issued = nearest(ref, (bill.ref for bill in history.of(BillIssued)))
        raise NotFound(f"the book has issued no bill {ref} to {account}{issued}")
    if attempt.day < history.of(BillIssued)[-1].on or attempt.day > view.now.date():
        raise InvalidValue(f"a bill is issued again on a day from {account}'s last bill to today")
    attempt.record_all(voids(wrong, reason, history), history=history)
    closed = closing(view.case(account), attempt.day)
    if closed.troubles:
        raise MissingFigure("; ".join(closed.troubles))
    again = (e for e in closed.events if isinstance(e, BillIssued) and e.on == wrong.on)
    if (bill := next(again, None)) is None:
        problem = f"on the facts now known {account} has no bill on {wrong.on}"
        raise CannotHaveHappened(f"{problem}; void {ref}, or let the next bill take it back")
    attempt.post(closed.events)
    return bill
