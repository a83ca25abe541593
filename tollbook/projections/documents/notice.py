"""The notice of disconnection or suspension."""

from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import frozen

from tollbook.domain.account.standing import NONPAYMENT, ContactAttempted, CutOff, NoticeMailed
from tollbook.domain.core.errors import Forbidden, MissingFigure
from tollbook.domain.core.event import Event
from tollbook.domain.core.money import total
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.case import Case
from tollbook.ledger.judges.deposit.cover import Cover
from tollbook.projections.disconnection.arrears import Arrear, arrears_of, cure, ledgers_at_stake
from tollbook.projections.disconnection.eligibility import can_disconnect
from tollbook.projections.documents.parties import (
    Addressee,
    Paper,
    details_of,
    holder,
    missing_detail,
    sender,
)
from tollbook.tariffs.schema.documents import Details, Documents, NoticeRules
from tollbook.tariffs.schema.service_order import Orders
from tollbook.tariffs.schema.terms import Contact

Action = Literal["disconnection", "suspension"]

GROUNDS = {
    NONPAYMENT: "Charges for your service are past due.",
    "beyond-control": "Conditions beyond our control keep us from providing the service.",
    "casualty": "The facilities that serve you have been condemned or damaged beyond repair.",
    "credit": "We have found that you are unable to meet your obligations to pay.",
    "customer": "You asked us to end the service.",
    "deposit": "A security deposit that we required has not been made.",
    "false-information": "Information that we asked for was withheld or was false.",
    "fraud": "We have evidence that the service is being used fraudulently.",
    "government-order": "A court or another authority has barred us from providing the service.",
    "improper-application": "The service, or the use made of it, was not properly applied for.",
    "insolvency": "The holder of the account is insolvent or bankrupt.",
    "interference": "The way the service is used interferes with service to others.",
    "no-access": "We have been refused access to our facilities.",
    "no-facilities": "The facilities that the service needs are not available.",
    "other-debt": "Charges for another service of yours are past due.",
    "regulatory-change": "A change in law or regulation keeps us from providing the service.",
    "tampering": "Our facilities have been tampered with.",
    "unlawful-use": "We have evidence that the service is being used unlawfully.",
    "unsafe-equipment": "Equipment connected to the service is unsafe or harmful.",
    "violation": "The terms of service, or a law that governs the service, have been broken.",
}


@frozen(kw_only=True)
class NoticeDocument(Paper):
    """All that is printed on a notice of suspension or disconnection."""

    action: Action
    ground: str
    reason: str
    clause: str
    effective: date
    """The first day on which this notice allows service to be cut off."""
    arrears: tuple[Arrear, ...]
    to_pay: Decimal
    """The payment that clears the arrears, or the deposit that is still to be made."""
    balance: Decimal
    restoral: Decimal | None
    """The filed charge for restoring service after nonpayment."""
    reconnection: str
    commission: Contact | None
    non_deniable: bool
    payment_elsewhere: bool


def notice_number(notice: Event) -> str:
    return notice.ref or f"N{notice.position}"


def ground_in_words(documents: Documents, ground: str) -> str:
    return (GROUNDS | documents.grounds).get(ground, f"{ground.replace('-', ' ').capitalize()}.")


def notice_document(
    case: Case, notice: NoticeMailed, given: Details, action: Action
) -> NoticeDocument:
    """`case` is as known when the notice was recorded."""
    day, ground = notice.on, notice.reason
    case, edition = case.through(day), case.tariff.on(day)
    documents, details = edition.part(Documents), given.over(details_of(edition))
    rules, customer = documents.notice, holder(case, day)
    effective = _first_day(case, notice)
    _require_items(case, rules, customer, details, action)
    ledgers = ledgers_at_stake(case, day) if ground == NONPAYMENT else []
    arrears = tuple(arrear for ledger in ledgers for arrear in arrears_of(ledger))
    to_pay = Cover.of(case).outstanding if ground == "deposit" else total(map(cure, ledgers))
    restoral = edition.part(Orders).restoral if ground == NONPAYMENT else None
    return NoticeDocument(
        kind="notice",
        number=notice_number(notice),
        account=case.id,
        date=day,
        carrier=sender(edition, given),
        customer=customer,
        action=action,
        ground=ground,
        reason=ground_in_words(documents, ground),
        clause=edition.terms.disconnection[ground].clause,
        effective=effective,
        arrears=arrears,
        to_pay=to_pay,
        balance=Ledger.at(case, day).balance,
        restoral=restoral.amount if restoral else None,
        reconnection=details.reconnection,
        commission=edition.heading.commission if rules.commission else None,
        non_deniable=bool(rules.non_deniable and arrears),
        payment_elsewhere=bool(rules.payment_elsewhere),
    )


def _first_day(case: Case, notice: NoticeMailed) -> date:
    """Under this notice alone, supposing that the carrier makes any call that it owes."""

    def counts(event: Event) -> bool:
        if isinstance(event, NoticeMailed):
            return event is notice
        return not (isinstance(event, CutOff) and event.on == notice.on)

    events = [*filter(counts, case.history), ContactAttempted(on=notice.on, account=case.id)]
    answer = can_disconnect(case.having(events), notice.on, notice.reason)
    if answer.earliest is None or notice.reason not in case.tariff.terms(notice.on).disconnection:
        cause = next(reason for reason in answer.reasons if not reason.met)
        raise Forbidden(
            f"on what the book knew when it was recorded, the notice of {notice.on} to {case.id} "
            f"gives no right to cut off service: {cause}",
            reasons=answer.reasons,
        )
    return answer.earliest


def _require_items(
    case: Case, rules: NoticeRules, customer: Addressee, details: Details, action: Action
) -> None:
    items = {"name": customer.name, "address": customer.address, "line": customer.numbers}
    if rules.customer and (lacking := [column for column, value in items.items() if not value]):
        raise MissingFigure(
            f"a notice must show the customer's name, address and number ({rules.customer.clause}),"
            f" and {case.id} had no {' or '.join(lacking)} when this one was recorded: "
            "record what is lacking, then a new notice",
            kind="customer",
        )
    if rules.phone and not details.phone:
        why = f"a notice must show a toll-free number ({rules.phone.clause})"
        raise missing_detail(case, "phone", why)
    if rules.reconnection and action == "disconnection" and not details.reconnection:
        why = f"this notice must show the terms of reconnection ({rules.reconnection.clause})"
        raise missing_detail(case, "reconnection", why)
