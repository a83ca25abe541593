"""All that a clerk wants to know of an account, in one answer."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import TypeVar

from attrs import frozen

from tollbook.domain.core.errors import InvalidValue, MissingFigure
from tollbook.domain.core.money import total
from tollbook.domain.presubscription.aggregate import Presubscription
from tollbook.ledger.case import Case
from tollbook.projections.account.story import StoryLine, story
from tollbook.projections.audit.finding import Finding, Unchecked
from tollbook.projections.audit.summary import audit_account
from tollbook.projections.balance.owed import owed
from tollbook.projections.customer.liability import sub_account
from tollbook.projections.disconnection.eligibility import can_disconnect
from tollbook.projections.eligibility import Eligibility
from tollbook.projections.interest.statement import DepositStatement, deposit_statement
from tollbook.projections.presubscription.status import Pic, pic
from tollbook.projections.refund.eligibility import can_refund
from tollbook.projections.service_order.status import ServiceStatus, service_status

T = TypeVar("T")


@frozen(kw_only=True)
class Overview:
    """An account on a day: who it is, how it stands, and how it came to stand so."""

    account: str
    on: date
    customer: str
    name: str
    address: str
    tariff: str
    parent: str
    """For a sub-account, the account whose customer is liable for it."""
    billed_to: str
    """For a sub-account, the name on its bills."""
    service: ServiceStatus
    toll_carriers: tuple[Pic, ...]
    """One for each line that has a number; if none has, one for the account."""
    balance: Decimal
    past_due: Decimal
    fees: Decimal
    disputed: Decimal
    deposit_held: Decimal
    deposit: DepositStatement | None
    refund: Eligibility | None
    disconnection: Eligibility | None
    """For nonpayment."""
    missing: dict[str, str]
    """For each of the three above that is None, the figure that the carrier must supply."""
    findings: tuple[Finding, ...]
    unchecked: tuple[Unchecked, ...]
    story: tuple[StoryLine, ...]


def overview(case: Case, day: date) -> Overview:
    """A figure that the book lacks leaves out only the parts that need it."""
    if (audited := audit_account(case, day, None)) is None:
        raise InvalidValue(f"{case.id} was not opened until {case.opened.on}")
    reports = sorted(audited.reports, key=lambda each: (each.date, each.code))
    missing: dict[str, str] = {}

    def part(name: str, question: Callable[[Case, date], T]) -> T | None:
        try:
            return question(case, day)
        except MissingFigure as error:
            missing[name] = str(error)
            return None

    then, debt, sub = case.through(day), owed(case, day), sub_account(case, day)
    customer = case.records.customer(case.holder(day), max(day, case.opened.on))
    numbers = [line for line in Presubscription.of(then.history).lines if line]
    return Overview(
        account=case.id,
        on=day,
        customer=case.holder(day),
        name=customer.name,
        address=customer.address,
        tariff=case.tariff.id,
        parent=sub.parent if sub else "",
        billed_to=sub.name if sub else "",
        service=service_status(case, day),
        toll_carriers=tuple(pic(then, day, line) for line in numbers or [""]),
        balance=debt.balance,
        past_due=debt.past_due,
        fees=debt.fees,
        disputed=debt.disputed,
        deposit_held=total(event.deposit_effect for event in then.history),
        deposit=part("deposit", deposit_statement),
        refund=part("refund", can_refund),
        disconnection=part("disconnection", can_disconnect),
        missing=missing,
        findings=tuple(each for each in reports if isinstance(each, Finding)),
        unchecked=tuple(each for each in reports if isinstance(each, Unchecked)),
        story=story(case, day),
    )
