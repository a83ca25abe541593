"""Another system's federal universal service fee. The book caps that of its own bills.

A `bill` row is judged if it gives its `interstate` and `federal_usf` parts.
"""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.bills import Bill
from tollbook.domain.account.credit_words import CREDIT_WORDS
from tollbook.domain.carrier.usf import federal_factor
from tollbook.domain.core.event import positions
from tollbook.domain.core.money import dollars, percent_of
from tollbook.projections.audit.credits import Audited, still_owed
from tollbook.projections.audit.finding import Finding, Result, Tested, Unchecked
from tollbook.tariffs.schema.billing import Billing

CODE = "federal-usf-excess"
CODES = {CODE: "A bill's federal universal service fee was above the contribution factor."}


def check(case: Audited, _day: date) -> Iterator[Result]:
    for bill in case.history.of(Bill):
        if not (fee := bill.federal_usf):
            continue
        clause = case.tariff.on(bill.on).part(Billing).federal_usf_cap.clause
        factors = (federal_factor(tariff.facts, bill.on) for tariff in case.tariffs)
        factor, base = next(filter(None, factors), None), bill.interstate
        if factor is None or base is None:
            lacking = (
                "the quarter's federal-usf-factor" if factor is None else "its interstate part"
            )
            text = f"The federal fee on bill {bill.ref} cannot be judged without {lacking}."
            yield Unchecked(account=case.id, date=bill.on, code=CODE, clause=clause, text=text)
            continue
        yield Tested(CODE, bill.on)
        if (excess := fee - (most := percent_of(base, factor.percent))) > 0:
            back = case.credits.gave_back(excess, bill.on, CREDIT_WORDS["usf"])
            sums = f"{dollars(fee)} - {dollars(base)} x {factor.percent}% = {dollars(excess)}"
            yield Finding(
                account=case.id,
                date=bill.on,
                code=CODE,
                clause=clause,
                text=f"Bill {bill.ref} has a federal universal service fee of {dollars(fee)}, "
                f"and the quarter's factor allows {dollars(most)}.",
                amount=excess,
                restitution=excess - back,
                events=positions([bill, factor]),
                base=base,
                arithmetic=still_owed(sums, excess, back),
            )
