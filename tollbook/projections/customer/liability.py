"""Who is liable for an account's balance, and for how much a customer is liable in all."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.account.bad_debt import BadDebtPosted
from tollbook.domain.account.entries import FeeAssessed, FeeCharged, PaymentDishonored
from tollbook.domain.account.transfer import (
    DebtAssumed,
    SubAccountAssigned,
    TransferCompleted,
    TransferRequested,
)
from tollbook.domain.core.errors import NotFound
from tollbook.domain.core.event import Assessment, Event
from tollbook.domain.core.money import ZERO, dollars, total
from tollbook.domain.core.reasons import Reason
from tollbook.domain.customer.events import CustomerRegistered
from tollbook.ledger.account.ledger import Ledger
from tollbook.ledger.case import Case, Records
from tollbook.tariffs.schema.transfer import Transfer


@frozen(kw_only=True)
class Share:
    """Part of a balance. Each of its customers is liable for the whole of it."""

    account: str
    amount: Decimal
    customers: tuple[str, ...]
    transferred: date | None = None
    """The day of the transfer at which it was owed; None for what has arisen since the last."""


@frozen(kw_only=True)
class Liability:
    """Who answers for which part of an account's balance."""

    account: str
    on: date
    balance: Decimal
    shares: tuple[Share, ...]
    """They add up to the balance."""
    parent: str = ""
    billed_to: str = ""
    reasons: tuple[Reason, ...]


@frozen(kw_only=True)
class CustomerLiability:
    """All that one customer answers for, on accounts held now or earlier."""

    customer: str
    on: date
    total: Decimal
    joint: Decimal
    """The part of the total for which others are liable too."""
    shares: tuple[Share, ...]


def liability(case: Case, day: date) -> Liability:
    case = case.through(day)
    ledger = Ledger.at(case, day)
    parts: list[tuple[Decimal, tuple[str, ...], date]] = []
    reasons, earlier, since = list[Reason](), ZERO, date.min
    holder = case.opened.customer or case.id
    for transfer in case.history.of(TransferCompleted):
        left = max(_owed_at(ledger, transfer.on), earlier)
        holder = _answerable(case, holder, since, transfer.on)
        parts.append((left - earlier, (holder,), transfer.on))
        new = case.history.answered(transfer, TransferRequested, transfer.of).customer
        stays, joins, reason = _effect(case, transfer, holder, new, left)
        parts = [(a, _after(who, holder, new, stays, joins), on) for a, who, on in parts]
        reasons.append(reason)
        holder, earlier, since = new, left, transfer.on
    holder = _answerable(case, holder, since, date.max)
    sub = sub_account(case, day)
    if sub and (rule := case.tariff.on(sub.on).part(Transfer).sub_accounts):
        text = f"This is a sub-account of {sub.parent}, for which {holder} alone is liable."
        reasons.append(rule.reason(True, text, [sub], day))
    shares = [
        Share(account=case.id, amount=amount, customers=who, transferred=on)
        for amount, who, on in parts
        if amount
    ]
    return Liability(
        account=case.id,
        on=day,
        balance=ledger.balance,
        shares=(
            *shares,
            Share(account=case.id, amount=ledger.balance - earlier, customers=(holder,)),
        ),
        parent=sub.parent if sub else "",
        billed_to=sub.name if sub else "",
        reasons=tuple(reasons),
    )


def customer_liability(records: Records, customer: str, day: date) -> CustomerLiability:
    if not (held := records.subjects("customer", customer)):
        raise NotFound(f"the book has no customer {customer}")
    accounts = sorted({*held, *(sub for a in held for sub in records.subjects("parent", a))})
    shares = tuple(
        share
        for case in filter(None, map(records.find_case, accounts))
        if case.opened.on <= day
        for share in liability(case, day).shares
        if customer in share.customers
    )
    return CustomerLiability(
        customer=customer,
        on=day,
        total=total(share.amount for share in shares),
        joint=total(share.amount for share in shares if len(share.customers) > 1),
        shares=shares,
    )


def sub_account(case: Case, day: date) -> SubAccountAssigned | None:
    """What says where the bills go on a day. A transfer ends it."""
    sub = case.history.last(SubAccountAssigned, day)
    registered = case.history.last(CustomerRegistered, day)
    return sub if sub and registered and sub.on >= registered.on else None


def _answerable(case: Case, holder: str, since: date, until: date) -> str:
    """The holder of those days or, for a sub-account, the customer who asked for it."""
    for sub in reversed(case.history.of(SubAccountAssigned)):
        if since <= sub.on < until and (parent := case.records.find_case(sub.parent)):
            return parent.holder(sub.on)
    return holder


def _effect(
    case: Case, transfer: TransferCompleted, old: str, new: str, left: Decimal
) -> tuple[bool, bool, Reason]:
    """Whether the old holder stays liable, whether the new one becomes so, and why."""
    text = f"{dollars(left)} of what was owed at the transfer of {transfer.on} is unpaid"
    if rule := case.tariff.on(transfer.on).part(Transfer).joint_liability:
        text = f"{text}; {old} and {new} are each liable for it."
        return True, True, rule.reason(True, text, [transfer], transfer.on)
    assumed = case.history.answer_to(DebtAssumed, transfer.of) is not None
    who = f"{new} assumed it" if assumed else f"{new} did not assume it, so it stays with {old}"
    reading = "The tariff says nothing of joint liability."
    return not assumed, assumed, Reason(f"{text}; {who}.", "", True, reading, (transfer.position,))


def _after(who: tuple[str, ...], old: str, new: str, stays: bool, joins: bool) -> tuple[str, ...]:
    if old not in who:
        return who
    kept = (each for each in who if stays or each != old)
    return tuple(dict.fromkeys((*kept, *[new] * joins)))


def _owed_at(ledger: Ledger, day: date) -> Decimal:
    """What is still unpaid of the bills, charges and fees dated on or before an earlier day.

    Money goes to the oldest first, so what is unpaid beyond all that came later must be older.
    """
    later = [event for event in ledger.case.history if event.on > day]
    old_bills = total(item.unpaid for item in ledger.bills if item.event.on <= day)
    newer = [*(item for item in ledger.bills if item.event.on > day), *ledger.unbilled.values()]
    carried = total(item.unpaid for item in newer) - total(_service_charges(later))
    fees = dict(ledger.fees)
    for fee in later:
        if isinstance(fee, FeeCharged | FeeAssessed) and (fee.kind, fee.of) in fees:
            fees[fee.kind, fee.of] -= fee.amount
    old_fees = total(min(max(left, ZERO), ledger.fees[key]) for key, left in fees.items())
    return old_bills + max(carried, ZERO) + old_fees


def _service_charges(events: list[Event]) -> Iterator[Decimal]:
    for event in events:
        if isinstance(event, FeeCharged | FeeAssessed | PaymentDishonored | BadDebtPosted):
            continue
        if event.effect > 0 or (isinstance(event, Assessment) and event.correction):
            yield event.effect
