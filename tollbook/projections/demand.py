"""Whether a bill's due date may be moved: ahead by a demand, or back by agreement."""

from tollbook.domain.bill import Bill, PaymentDeferred, PaymentDemanded
from tollbook.domain.dates import add_days, within_months
from tollbook.domain.deposit import Deposit
from tollbook.domain.money import dollars, percent_of, total
from tollbook.domain.reasons import Reason
from tollbook.domain.standing import AT_CUSTOMERS_REQUEST
from tollbook.projections.case import Case


def demand_conditions(case: Case, demand: PaymentDemanded) -> list[Reason]:
    day, terms = demand.on, case.tariff.terms(demand.on)
    if (rule := terms.early_demand) is None:
        return [terms.due.reason(False, "The tariff allows no demand before the due date.")]
    for span in case.account.disconnections:
        recent = within_months(span.event.on, rule.disconnected_within_months, day)
        if recent and span.event.reason != AT_CUSTOMERS_REQUEST:
            text = f"Service was disconnected on {span.event.on}."
            return [rule.reason(True, text, [span.event], day)]
    bill = case.history.answered(demand, Bill, demand.of)
    deposit = Deposit.of(case.history.through(day))
    security = deposit.principal + total(guarantee.amount for guarantee in deposit.guarantees)
    threshold = percent_of(security, rule.percent_of_security)
    text = (
        f"Bill {bill.ref} is for {dollars(bill.amount)}; {rule.percent_of_security}% of the "
        f"deposit and guarantees is {dollars(threshold)}."
        if security
        else "There is no deposit or guarantee, and no recent disconnection."
    )
    return [rule.reason(bool(security) and bill.amount >= threshold, text, [bill], day)]


def deferral_conditions(case: Case, deferral: PaymentDeferred) -> list[Reason]:
    terms = case.tariff.terms(deferral.on)
    if terms.deferral is None:
        return [terms.due.reason(False, "The tariff provides for no deferred payment date.")]
    bill = case.history.answered(deferral, Bill, deferral.of)
    due = bill.due or add_days(bill.on, case.tariff.terms(bill.on).due.days)
    text = f"Bill {bill.ref} fell due on {due}, and the date agreed is {deferral.due}."
    return [terms.deferral.reason(deferral.due >= due, text, [bill], deferral.on)]
