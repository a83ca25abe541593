"""Whether a bill's due date may be moved: ahead by a demand, or back by agreement."""

from tollbook import domain
from tollbook.domain.account.bills import Bill, PaymentDemanded
from tollbook.domain.account.standing import AT_CUSTOMERS_REQUEST
from tollbook.domain.core.dates import within_months
from tollbook.domain.core.money import dollars, percent_of, total
from tollbook.domain.core.reasons import Reason
from tollbook.ledger.case import Case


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
    deposit = domain.Deposit.of(case.history.through(day))
    security = deposit.principal + total(guarantee.amount for guarantee in deposit.guarantees)
    threshold = percent_of(security, rule.percent_of_security)
    text = (
        f"Bill {bill.ref} is for {dollars(bill.amount)}; {rule.percent_of_security}% of the "
        f"deposit and guarantees is {dollars(threshold)}."
        if security
        else "There is no deposit or guarantee, and no recent disconnection."
    )
    return [rule.reason(bool(security) and bill.amount >= threshold, text, [bill], day)]
