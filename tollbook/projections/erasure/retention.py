"""Why a customer's personal data must be kept for now."""

from collections.abc import Iterator
from datetime import date

from tollbook.domain.account.payouts import payouts_by_id
from tollbook.domain.account.transfer import TransferCompleted, TransferRefused, TransferRequested
from tollbook.domain.core.money import dollars
from tollbook.domain.core.reasons import Reason
from tollbook.domain.deposit.aggregate import Deposit
from tollbook.domain.presubscription.events import Choice
from tollbook.ledger.case import Case
from tollbook.ledger.closing import closing
from tollbook.ledger.judges.deposit.cover import Cover
from tollbook.ledger.presubscription.carriers import verification_kept
from tollbook.projections.account.payouts import payouts
from tollbook.projections.deposit.statement import security_statement
from tollbook.projections.erasure.tenure import Tenure
from tollbook.tariffs.schema.deposit import Credit


def grounds_to_keep(case: Case, tenure: Tenure, day: date) -> Iterator[Reason]:
    """Each is unmet. What the customer still owes, on any account, is asked apart."""
    if case.holder(day) == tenure.customer:
        yield from (Reason(text, "", met=False) for text in _as_holder(case, day))
    yield from (Reason(text, "", met=False) for text in _unfinished(case, tenure, day))
    yield from _deposit_records(case, tenure, day)
    yield from _verifications(case, tenure, day)


def _as_holder(case: Case, day: date) -> Iterator[str]:
    if not case.account.disconnection(day):
        yield f"{case.id} is not disconnected."
        return
    if principal := Deposit.of(case.history).principal:
        yield f"{case.id} has a deposit of {dollars(principal)}."
    if guaranteed := Cover.of(case).guaranteed:
        yield f"{case.id} has a guarantee of {dollars(guaranteed)} that is not released."
    closed = closing(case, day)
    if closed.troubles or any(event.effect or event.deposit_effect for event in closed.events):
        yield f"{case.id} has something yet to be billed or posted; run close-day."


def _unfinished(case: Case, tenure: Tenure, day: date) -> Iterator[str]:
    history, ordered = case.history, payouts_by_id(case.history)
    for payout in payouts(case, day):
        if payout.owed and tenure.covers(ordered[payout.id]):
            yield f"Payout {payout.id} of {case.id}, {dollars(payout.owed)}, is {payout.status}."
    for dispute in case.disputes:
        if dispute.is_open(day) and tenure.covers(dispute.opened):
            yield f"Dispute {dispute.opened.ref} of {case.id} is open."
    for request in history.of(TransferRequested):
        ends = (history.answer_to(end, request.ref) for end in (TransferCompleted, TransferRefused))
        is_live = not any(ends) and not case.account.disconnection(day)
        if request.customer == tenure.customer and is_live:
            yield f"Transfer {request.ref} of {case.id} is neither completed nor refused."


def _deposit_records(case: Case, tenure: Tenure, day: date) -> Iterator[Reason]:
    rule, deposit = case.tariff.on(day).part(Credit).records, Deposit.of(case.history)
    if rule is None or not (own := list(filter(tenure.covers, deposit.movements))):
        return
    passed_on = bool(Deposit.of(case.history.through(own[-1].on)).held)
    statement = security_statement(case, day if passed_on else own[-1].on)
    if passed_on and deposit.held:
        yield rule.reason(False, f"The records of {case.id}'s deposit are kept while it is held.")
    elif (until := statement.keep_records_until) and day <= until:
        yield rule.reason(False, f"The records of {case.id}'s deposit are kept until {until}.")


def _verifications(case: Case, tenure: Tenure, day: date) -> Iterator[Reason]:
    for choice in filter(tenure.covers, case.history.of(Choice)):
        if kept := verification_kept(case, choice):
            rule, until = kept
            if day <= until:
                text = f"The verification of {choice.label} of {case.id} is kept until {until}."
                yield rule.reason(False, text, [choice])
