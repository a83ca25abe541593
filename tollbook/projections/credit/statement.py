"""The security on an account, the receipts that are owed for it, and how long records are kept."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import frozen

from tollbook.domain.credit import ReceiptIssued, ReceiptRequested
from tollbook.domain.dates import add_days, add_months
from tollbook.domain.deposit import Deposit, DepositPosted
from tollbook.domain.event import Event
from tollbook.domain.reasons import Reason
from tollbook.projections.case import Case
from tollbook.projections.credit.cover import Cover
from tollbook.tariffs.credit import Credit


@frozen(kw_only=True)
class SecurityStatement:
    account: str
    on: date
    principal: Decimal
    guaranteed: Decimal
    outstanding: Decimal
    """Required, and not yet posted."""
    receipt_due: date | None
    """The last day for the oldest receipt that is owed."""
    keep_records_until: date | None
    """None while a deposit is held, or where the tariff sets no period."""
    reasons: tuple[Reason, ...]


@frozen
class ReceiptDuty:
    cause: DepositPosted | ReceiptRequested
    due: date
    issued: ReceiptIssued | None
    reason: Reason


def security_statement(case: Case, day: date) -> SecurityStatement:
    case = case.through(day)
    cover, deposit = Cover.of(case), Deposit.of(case.history)
    owed = [duty for duty in receipt_duties(case) if duty.issued is None]
    until, keeping = _keeping(case, deposit, day)
    return SecurityStatement(
        account=case.id,
        on=day,
        principal=deposit.principal,
        guaranteed=cover.guaranteed,
        outstanding=cover.outstanding,
        receipt_due=min((duty.due for duty in owed), default=None),
        keep_records_until=until,
        reasons=(*(duty.reason for duty in owed), *keeping),
    )


def receipt_duties(case: Case) -> Iterator[ReceiptDuty]:
    """A receipt meets every duty that arose on or before its day."""
    history = case.history
    causes: list[DepositPosted | ReceiptRequested] = [
        *history.of(DepositPosted),
        *history.of(ReceiptRequested),
    ]
    for cause in causes:
        if (rule := case.tariff.on(cause.on).part(Credit).receipts) is None:
            continue
        is_deposit = isinstance(cause, DepositPosted)
        if is_deposit and not rule.with_each_deposit:
            continue
        due = cause.on if is_deposit else add_days(cause.on, rule.days_after_request or 0)
        issued = next((each for each in history.of(ReceiptIssued) if each.on >= cause.on), None)
        outcome = f"it was issued on {issued.on}" if issued else "none is recorded"
        what = "deposit" if is_deposit else "request"
        text = f"The {what} of {cause.on} calls for a receipt by {due}; {outcome}."
        met = issued is not None and issued.on <= due
        yield ReceiptDuty(cause, due, issued, rule.reason(met, text, [cause], cause.on))


def _keeping(case: Case, deposit: Deposit, day: date) -> tuple[date | None, list[Reason]]:
    rule = case.tariff.on(day).part(Credit).records
    if rule is None or not deposit.holdings:
        return None, []
    if deposit.held:
        return None, [rule.reason(True, "Records are kept while the deposit is held.", on=day)]
    if rule.months is None:
        return None, [rule.reason(True, "The tariff sets no period for keeping records.", on=day)]
    last: Event = next(
        e for e in reversed(deposit.movements) if e.deposit_effect < 0 or e.interest_paid
    )
    until = add_months(last.on, rule.months)
    text = f"The last of the deposit and its interest went back on {last.on}: keep until {until}."
    return until, [rule.reason(True, text, [last], day)]
