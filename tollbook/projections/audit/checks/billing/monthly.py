"""Monthly charges that another system billed above the price of the account's service.

A bill's `amount` may hold taxes and calls that the log lacks, so only its `monthly` part is judged.
That may be for the month ahead, with what changed since the bill before, or for the months since
that bill. An excess is unchecked if the account names no plan or was brought forward, or if a first
bill may reach back to the opening. A month that is billed twice, on two bills, is not found.
"""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import count

from tollbook.domain.account.bills import Bill
from tollbook.domain.account.credit_words import CREDIT_WORDS
from tollbook.domain.account.tariff_plans import tariff_plans
from tollbook.domain.core.dates import ONE_DAY, add_days, add_months
from tollbook.domain.core.errors import InvalidValue, MissingFigure, NotFound
from tollbook.domain.core.event import positions
from tollbook.domain.core.money import ZERO, rounded, total
from tollbook.domain.presubscription.events import PicChanged
from tollbook.ledger.billing.draft import Draft, Month
from tollbook.ledger.billing.other_tariffs import other_plans
from tollbook.ledger.billing.recurring import minimum_period, recurring
from tollbook.ledger.case import Case
from tollbook.ledger.presubscription.lines import unplaced_carriers
from tollbook.ledger.service.monthly import monthly_charges, monthly_total
from tollbook.ledger.service.periods import Period
from tollbook.ledger.service.tariff_plans import service_under
from tollbook.projections.audit.checks.billing.excess import Billed
from tollbook.projections.audit.credits import Audited, Credits
from tollbook.projections.audit.doubt import unproven, unrecorded
from tollbook.projections.audit.finding import Result, Unchecked, tested

CODE = "monthly-overbilled"
CODES = {CODE: "Another system's monthly charges were above the price of the plan and its items."}

_WORDS = CREDIT_WORDS["monthly"]
_DRIFT_DAYS = 3
"""Bills that are a month and so many days apart are still for one month each."""


def check(case: Audited, day: date) -> Iterator[Result]:
    bills = case.history.of(Bill)
    if all(bill.monthly is None for bill in bills):
        return
    for previous, bill in zip((None, *bills), bills, strict=False):
        try:
            if bill.monthly is not None:
                yield from _judge(case, bill, bill.monthly, previous)
        except (MissingFigure, NotFound, InvalidValue) as error:
            text = f"The monthly charges of bill {bill.ref} cannot be priced: {error}."
            yield Unchecked(
                account=case.id,
                date=bill.on,
                code=CODE,
                clause="",
                text=text,
                events=positions([bill]),
            )


def _judge(case: Audited, bill: Bill, monthly: Decimal, previous: Bill | None) -> Iterator[Result]:
    service, day = case.services.on(bill.on), bill.on
    billed = Billed(
        on=day,
        what=f"The monthly charges of bill {bill.ref} were",
        amount=monthly,
        price=_most(case, previous.on if previous else add_months(day, -1), day),
        clauses=[each.offer.clause for each in monthly_charges(case.tariff, service, day)],
        events=positions([bill]),
    )
    doubt = unrecorded(case, date.min)
    if not service.plan:
        doubt = "But the log does not name the account's plan."
    elif case.history.of(PicChanged) and (unplaced := [*unplaced_carriers(case.through(day))]):
        doubt = unplaced[0].text
    elif (
        billed.excess
        and not previous
        and monthly <= _most(case, add_months(case.opened.on, -1), day)
    ):
        doubt = "But it is the first bill on record, and may be for all the time before it."
    finding = billed.finding(case.id, CODE, Credits(case) if doubt else case.credits, _WORDS)
    return unproven(tested(CODE, day, finding), doubt)


def _most(case: Case, previous: date, day: date) -> Decimal:
    """In advance, the month ahead and what the last bill did not foresee; in arrears, the past."""
    months = next(n for n in count(1) if add_months(day, -n) <= add_days(previous, _DRIFT_DAYS))
    periods = [Period(add_months(day, -n), add_months(day, 1 - n)) for n in range(months, 0, -1)]
    past = total(_cost(case, period, day) for period in periods)
    unforeseen = max(past - _cost(case, periods[0], previous), ZERO)
    ahead, service, ended = ZERO, case.services.on(day), case.account.disconnection(day)
    if service.started and not (ended and ended.on < day):
        days = day, add_months(day, 1) - ONE_DAY
        ahead = max(_whole_month(case, day, each) for each in days)
    elif ended and ended.on >= previous:
        past = max(past, total(line.amount for line in minimum_period(Draft(case, day))))
    return max(ahead + unforeseen, past)


def _whole_month(case: Case, day: date, priced_on: date) -> Decimal:
    """Of the service on a day, under each of the account's tariffs."""
    service = case.services.on(day)
    return monthly_total(case.tariff, service, priced_on) + total(
        monthly_total(case.other_tariffs[name], service_under(taken, service), priced_on)
        for name, taken in tariff_plans(case.history, day).items()
    )


def _cost(case: Case, period: Period, known_on: date) -> Decimal:
    """Each line rounded by itself, as a bill shows it."""
    month = Month(Draft(case, known_on), period)
    return total(rounded(line.amount) for line in (*recurring(month), *other_plans(month)))
