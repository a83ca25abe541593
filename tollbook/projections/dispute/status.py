"""Where an account's disputes stand on a day."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.account.bills import Bill
from tollbook.domain.core.money import ZERO, dollars
from tollbook.domain.core.reasons import Reason
from tollbook.domain.dispute.aggregate import Dispute
from tollbook.domain.dispute.events import DisputeResolved
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.account.shield import Shield, last_day_to_object
from tollbook.ledger.case import Case
from tollbook.ledger.course import Course
from tollbook.ledger.judges.dispute import referral_owed, unreturned_excess
from tollbook.tariffs.schema.terms import Contact


@frozen(kw_only=True)
class DisputeStatus:
    """One dispute on a day: what it shields, and what each side still owes the other."""

    ref: str
    bill: str
    amount: Decimal
    state: str
    """undocumented, open, withdrawn or resolved."""
    opened: date
    documented: date | None
    closed: date | None
    last_day_to_object: date | None
    shielded: Decimal
    """The most that it keeps from late charges and collection."""
    protects_service: bool
    undisputed_unpaid: Decimal
    """What is unpaid of the bill outside every shield."""
    undisputed_due: date | None
    credited: Decimal
    to_repay: Decimal
    referred: date | None
    """When the customer was told how to complain to the commission."""
    reasons: tuple[Reason, ...]


@frozen(kw_only=True)
class DisputeReport:
    """An account's disputes on a day, with the commission to which it may complain."""

    account: str
    on: date
    disputes: tuple[DisputeStatus, ...]
    commission: Contact | None


def dispute_report(case: Case, day: date) -> DisputeReport:
    ledger = Course(case.through(day)).run_to(day).ledger
    return DisputeReport(
        account=case.id,
        on=day,
        disputes=tuple(_status(ledger, shield) for shield in ledger.shields),
        commission=case.tariff.on(day).heading.commission,
    )


def _status(ledger: Ledger, shield: Shield) -> DisputeStatus:
    case, day, dispute = ledger.case, ledger.day, shield.dispute
    opened, closed = dispute.opened, dispute.closed
    bill = case.history.answered(opened, Bill, opened.of)
    item = next((each for each in ledger.bills if each.event.ref == bill.ref), None)
    lapse = ledger.lapse(shield, item) if item and shield.amount(day) else None
    rest = item.unpaid - item.shielded if item else ZERO
    resolved = closed if isinstance(closed, DisputeResolved) else None
    to_repay = unreturned_excess(case, resolved, day) if resolved else ZERO
    documented = opened if opened.documented else dispute.documented
    return DisputeStatus(
        ref=opened.ref,
        bill=bill.ref,
        amount=opened.amount,
        state=_state(dispute),
        opened=opened.on,
        documented=documented.on if documented else None,
        closed=closed.on if closed else None,
        last_day_to_object=last_day_to_object(case, bill, shield.rules),
        shielded=shield.amount(day),
        protects_service=bool(shield.amount(day)) and lapse is None,
        undisputed_unpaid=rest,
        undisputed_due=shield.rest_due(day, item.due) if item and rest and not closed else None,
        credited=resolved.amount if resolved else ZERO,
        to_repay=to_repay,
        referred=dispute.escalated.on if dispute.escalated else None,
        reasons=(*shield.conditions, *filter(None, [lapse]), *_steps(case, shield, to_repay, day)),
    )


def _state(dispute: Dispute) -> str:
    if dispute.closed:
        return "resolved" if isinstance(dispute.closed, DisputeResolved) else "withdrawn"
    return "open" if dispute.opened.documented or dispute.documented else "undocumented"


def _steps(case: Case, shield: Shield, to_repay: Decimal, day: date) -> Iterator[Reason]:
    dispute, rules = shield.dispute, shield.rules
    if rules.dated_from_documentation and _state(dispute) == "undocumented":
        text = "It shields nothing until the carrier has what it needs to investigate."
        yield rules.dated_from_documentation.reason(False, text, [dispute.opened], day)
    if rules.fallback and (asked := dispute.undisputed):
        text = f"On {asked.on}, {dollars(asked.amount)} of it was asked for in the meantime."
        yield rules.fallback.reason(True, text, [asked], day)
    if dispute.closed and to_repay:
        text = f"The customer has paid {dollars(to_repay)} too much, which is not yet returned."
        yield (rules.repay_excess or rules).reason(False, text, [dispute.closed], day)
    if owed := referral_owed(case, dispute):
        yield owed
        commission = case.tariff.on(day).heading.commission
        if not (commission and commission.address and commission.phones):
            text = "Supply the commission's address and telephone in the tariff's commission table."
            yield Reason(text, owed.clause, met=False)
