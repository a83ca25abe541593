"""Commands on an account whose events the book works out."""

from datetime import date

from tollbook.application.commands.judging import judge
from tollbook.application.recording.attempt import Attempt
from tollbook.domain.account.entries import CreditPosted
from tollbook.domain.core.errors import InvalidValue, NotFound
from tollbook.domain.presubscription.aggregate import Presubscription
from tollbook.domain.presubscription.events import PicChanged
from tollbook.domain.service_order.aggregate import ServiceOrder
from tollbook.domain.service_order.events import OrderCompleted
from tollbook.ledger.case import Case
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
    if call.charge <= 0:
        raise InvalidValue(f"bill {call.bill} charged nothing for call {ref}")
    return CreditPosted(
        on=day,
        account=case.id,
        ref=f"{call.bill} {ref}",
        amount=call.charge,
        reason=f"Credit for the call to {call.to} of {call.start.date()}: {reason}",
    )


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
